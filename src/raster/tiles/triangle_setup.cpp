#include "raster/tiles/triangle_setup.h"

#include <utility>

#include "base/bits.h"

namespace scoria::raster {
namespace {

using simd::Ints;

// HalfPlane::right_of and set_edges, for eight small triangles at once.
void set_small_edges(Shapes& shapes, const Triangles& triangles, const RectLanes& bounds,
                     const SamplePattern& samples) {
  const Ints flip = triangles.double_area() < 0;
  const Ints x = ((bounds.left & -kSquarePixels) << kSubpixelBits) + samples.grid_x[0] * kSubpixelsPerSampleStep;
  const Ints y = ((bounds.top & -kSquarePixels) << kSubpixelBits) + samples.grid_y[0] * kSubpixelsPerSampleStep;
#pragma GCC unroll 3
  for (uint32_t from = 0; from < 3; ++from) {
    const uint32_t to = (from + 1) % 3;
    const Ints a = ((triangles.y[from] - triangles.y[to]) ^ flip) - flip;
    const Ints b = ((triangles.x[to] - triangles.x[from]) ^ flip) - flip;
    const Ints is_top_or_left = (a > 0) | ((a == 0) & (b > 0));
    // It overflows for large triangles, whose lanes are set again.
    const Ints value = simd::wrapping_dot(a, x - triangles.x[from], b, y - triangles.y[from], ~is_top_or_left);
    shapes.edges[from] = {a, b, value >> kSubpixelBits,
                          (value & (kSubpixelsPerPixel - 1)) >> (kSubpixelBits - kSampleGridBits)};
  }
}

void set_large_edges(Shapes& shapes, uint32_t lane, const Primitive& triangle, const SetupContext& context) {
  std::array<const WindowPosition*, 3> corners{};
  for (uint32_t corner = 0; corner < 3; ++corner) corners[corner] = context.chunk.position(triangle.vertex[corner]);
  const bool is_clockwise =
      (context.plan.state.rasterization.front_face == VK_FRONT_FACE_CLOCKWISE) == ((triangle.flags & kBackFacing) == 0);
  if (!is_clockwise) std::swap(corners[1], corners[2]);
  const auto side = [&](uint32_t from, uint32_t to) {
    return HalfPlane::right_of(corners[from]->x, corners[from]->y, corners[to]->x, corners[to]->y);
  };
  set_edges(shapes, lane, context, std::array{side(0, 1), side(1, 2), side(2, 0)});
}

[[gnu::always_inline]] inline void set_planes(Shapes& shapes, const Triangles& triangles,
                                              const PrimitiveLanes& primitives, const DrawPlan& plan) {
  shapes.origin_x = simd::to_floats(triangles.x[0]) * (1.0F / kSubpixelsPerPixel);
  shapes.origin_y = simd::to_floats(triangles.y[0]) * (1.0F / kSubpixelsPerPixel);
  shapes.weights = triangles.weight_gradients();
  shapes.inverse_w = triangles.inverse_w;
  shapes.depth = {triangles.z[0], triangles.depth_gradient(shapes.weights)};
  if (plan.state.rasterization.depth_bias_enable)
    shapes.depth.value += triangles.depth_bias(plan, shapes.depth.gradient);
  shapes.min_depth = simd::splat(plan.viewports[0].min_depth);
  shapes.max_depth = simd::splat(plan.viewports[0].max_depth);
  if (plan.viewports.size() == 1) return;
  for (uint32_t lane = 0; lane < simd::kWidth; ++lane) {
    shapes.min_depth[lane] = plan.viewports[primitives[lane]->viewport].min_depth;
    shapes.max_depth[lane] = plan.viewports[primitives[lane]->viewport].max_depth;
  }
}

}  // namespace

void set_triangle_planes(Shapes& shapes, const PrimitiveLanes& primitives, const SetupContext& context) {
  set_planes(shapes, Triangles(context.chunk.vertices, primitives), primitives, context.plan);
}

void set_up_triangles(Shapes& shapes, const PrimitiveLanes& primitives, const SetupContext& context) {
  const Tile& tile = context.tile;
  const Triangles triangles(context.chunk.vertices, primitives);
  const RectLanes bounds = triangles.pixel_bounds(context.samples)
                               .intersection(triangle_scissors(context.chunk.scissors, primitives))
                               .intersection(RectLanes::splat(tile.pixels()));
  shapes.present &= simd::lane_bits(bounds.has_pixels());
  if (shapes.present == 0) return;
  shapes.whole = 0;
  shapes.bounds = {bounds.left - tile.x, bounds.top - tile.y, bounds.right - tile.x, bounds.bottom - tile.y};

  const RectLanes extent = triangles.extent();
  const uint32_t large =
      simd::lane_bits(simd::max(extent.right - extent.left, extent.bottom - extent.top) > kSmallTriangleSubpixels);
  shapes.small = shapes.present & ~large;
  if (shapes.small != 0) set_small_edges(shapes, triangles, bounds, context.samples);
  set_planes(shapes, triangles, primitives, context.plan);
  for_each_bit(shapes.present & large,
               [&](uint32_t lane) { set_large_edges(shapes, lane, *primitives[lane], context); });
}

}  // namespace scoria::raster
