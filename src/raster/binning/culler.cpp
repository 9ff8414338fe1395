#include "raster/binning/culler.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "base/bits.h"
#include "raster/tiles/line_setup.h"

namespace scoria::raster {
namespace {

using simd::Ints;

PrimitiveLanes lanes_from(std::span<const Primitive> primitives, size_t first) {
  PrimitiveLanes lanes;
#pragma GCC unroll 8
  for (size_t lane = 0; lane < lanes.size(); ++lane) {
    lanes[lane] = &primitives[std::min(first + lane, primitives.size() - 1)];
  }
  return lanes;
}

uint32_t present_lanes(size_t remaining) { return (1U << std::min<size_t>(remaining, simd::kWidth)) - 1; }

struct Facing {
  uint32_t back;  // a bit for each lane
  uint32_t kept;
};

Facing facing_of(const RasterizationState& state, simd::Floats double_area) {
  const uint32_t front =
      simd::lane_bits(state.front_face == VK_FRONT_FACE_CLOCKWISE ? double_area > 0 : double_area < 0);
  const uint32_t kept = ((state.cull_mode & VK_CULL_MODE_FRONT_BIT) != 0 ? 0 : front) |
                        ((state.cull_mode & VK_CULL_MODE_BACK_BIT) != 0 ? 0 : ~front);
  return {~front, kept};
}

// Each lane holds the bytes of a TileRect.
Ints pack_tiles(const RectLanes& pixels) {
  return pixels.left >> kTileBits | pixels.top >> kTileBits << 8 | (pixels.right - 1) >> kTileBits << 16 |
         (pixels.bottom - 1) >> kTileBits << 24;
}

}  // namespace

uint32_t Culler::cull(const QueuedCommand& command, const PixelRect& area, const PrimitiveBatch& batch) {
  plan_ = command.plan;
  batch_ = &batch;
  count_ = 0;
  kind_ = batch.kind;
  const VkPolygonMode mode = plan_->state.rasterization.polygon_mode;
  const bool outlines = batch.kind == PrimitiveKind::Triangle && mode != VK_POLYGON_MODE_FILL;
  if (outlines) kind_ = mode == VK_POLYGON_MODE_LINE ? PrimitiveKind::Line : PrimitiveKind::Point;
  set_scissors(command.geometry.draw->bindings.scissors, area);
  if (plan_->is_conservative()) {
    corners_.clear();
    first_corners_.assign(1, 0);
  }
  if (outlines) {
    make_room(3 * batch.primitives.size());
    return outline_triangles();
  }
  make_room(batch.primitives.size());
  if (batch.kind == PrimitiveKind::Triangle) {
    if (plan_->is_conservative()) return cull_polygons();
    cull_triangles();
  } else {
    for (const Primitive& primitive : batch.primitives) {
      batch.kind == PrimitiveKind::Line ? add_line(primitive, 0) : add_point(primitive, 0);
    }
  }
  return static_cast<uint32_t>(batch.primitives.size() - count_);
}

// As on GPUs, wide lines end at the viewport and large points do not.
void Culler::set_scissors(const VkRect2D* scissors, const PixelRect& area) {
  for (size_t index = 0; index < plan_->viewports.size(); ++index) {
    const PixelRect& limit = kind_ == PrimitiveKind::Point ? area : plan_->viewports[index].pixels;
    scissors_[index] = PixelRect::of(scissors[index]).intersection(limit);
  }
}

void Culler::make_room(size_t count) {
  // Triangles are written before it is known whether they stay.
  const size_t size = count + 1;
  if (primitives_.size() >= size) return;
  primitives_.resize(size);
  tiles_.resize(size + simd::kWidth);
  extras_.resize(size);
}

void Culler::cull_triangles() {
  const DrawPlan& plan = *plan_;
  const std::span<const Primitive> all = batch_->primitives;
  const auto vertices = reinterpret_cast<uintptr_t>(batch_->vertices);
  Primitive* const kept_primitives = primitives_.data();
  TileRect* const kept_tiles = tiles_.data();
  size_t count = 0;
  for (size_t first = 0; first < all.size(); first += simd::kWidth) {
    const PrimitiveLanes lanes = lanes_from(all, first);
    const Triangles triangles(vertices, lanes);
    const simd::Floats area = triangles.double_area();
    const RectLanes pixels = triangles.pixel_bounds(plan.samples).intersection(triangle_scissors(scissors(), lanes));
    const Facing facing = facing_of(plan.state.rasterization, area);
    const uint32_t kept =
        facing.kept & simd::lane_bits(pixels.has_pixels() & (area != 0)) & present_lanes(all.size() - first);
    if (kept == 0) continue;
    const auto tiles = std::bit_cast<std::array<TileRect, simd::kWidth>>(pack_tiles(pixels));
#pragma GCC unroll 8
    for (uint32_t lane = 0; lane < simd::kWidth; ++lane) {
      kept_primitives[count] = *lanes[lane];
      kept_primitives[count].flags = (facing.back >> lane & 1) * kBackFacing;
      kept_tiles[count] = tiles[lane];
      count += kept >> lane & 1;
    }
  }
  count_ = count;
}

uint32_t Culler::outline_triangles() {
  const std::span<const Primitive> all = batch_->primitives;
  const RasterizationState& state = plan_->state.rasterization;
  uint32_t culled = 0;
  for (size_t first = 0; first < all.size(); first += simd::kWidth) {
    const PrimitiveLanes lanes = lanes_from(all, first);
    const Triangles triangles(reinterpret_cast<uintptr_t>(batch_->vertices), lanes);
    const Facing facing = facing_of(state, triangles.double_area());
    const simd::Floats bias = state.depth_bias_enable
                                  ? triangles.depth_bias(*plan_, triangles.depth_gradient(triangles.weight_gradients()))
                                  : simd::Floats{};
    for_each_bit(present_lanes(all.size() - first), [&](uint32_t lane) {
      const size_t count_before = count_;
      if ((facing.kept >> lane & 1) != 0) outline(*lanes[lane], (facing.back >> lane & 1) != 0, bias[lane]);
      culled += count_ == count_before ? 1 : 0;
    });
  }
  return culled;
}

void Culler::outline(const Primitive& triangle, bool is_back, float depth_bias) {
  for (uint32_t corner = 0; corner < 3; ++corner) {
    if ((triangle.flags & (kHiddenEdge << corner)) != 0) continue;
    Primitive part = triangle;
    part.vertex[0] = triangle.vertex[corner];
    part.vertex[1] = triangle.vertex[(corner + 1) % 3];
    part.flags = (is_back ? kBackFacing : 0) | (corner != 0 ? kContinuesStrip : 0);
    kind_ == PrimitiveKind::Line ? add_line(part, depth_bias) : add_point(part, depth_bias);
  }
}

void Culler::add_line(const Primitive& line, float depth_bias) {
  const RasterizationState& state = plan_->state.rasterization;
  if ((line.flags & kContinuesStrip) == 0) stipple_count_ = 0;
  add_around(line, 1, line_width_of(state), {.depth_bias = depth_bias, .stipple_count = stipple_count_});
  if (!state.line_stipple_enable) return;
  const float length = stipple_length(state, position(line.vertex[0]), position(line.vertex[1]));
  stipple_count_ = std::fmod(stipple_count_ + length, kStippleBits * static_cast<float>(state.line_stipple.factor));
}

void Culler::add_point(const Primitive& point, float depth_bias) {
  float size = 1;
  if (batch_->point_size_offset != 0) {
    std::memcpy(&size, batch_->vertices + point.vertex[0] + batch_->point_size_offset, sizeof(size));
  }
  size = size > kMinPointSize ? std::min(size, kMaxPointSize) : kMinPointSize;
  add_around(point, 0, size, {.depth_bias = depth_bias, .point_size = size});
}

void Culler::add_around(const Primitive& primitive, uint32_t last_corner, float diameter, const PrimitiveExtra& extra) {
  const PixelRect pixels = plan_->is_conservative() ? keep_rectangle(primitive, diameter)
                                                    : pixels_around(position(primitive.vertex[0]),
                                                                    position(primitive.vertex[last_corner]), diameter)
                                                          .intersection(scissors_[primitive.viewport]);
  if (pixels.is_empty()) return;
  Primitive& kept = primitives_[count_];
  kept = primitive;
  kept.vertex[1] = primitive.vertex[last_corner];
  kept.vertex[2] = primitive.vertex[0];
  tiles_[count_] = TileRect::covering(pixels);
  extras_[count_] = extra;
  ++count_;
}

WindowPosition Culler::position(uint32_t offset) const {
  WindowPosition position;
  std::memcpy(&position, batch_->vertices + offset, sizeof(position));
  return position;
}

}  // namespace scoria::raster
