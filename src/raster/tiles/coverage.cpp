#include "raster/tiles/coverage.h"

#include <algorithm>
#include <bit>

#include "raster/tiles/early_depth.h"
#include "raster/tiles/line_setup.h"

namespace scoria::raster {
namespace {

using simd::Floats;
using simd::Ints;

// A vector is half a square: two pixels wide and four high.
constexpr int32_t kHalfPixels = 2;
constexpr Ints kLaneX = {0, 1, 0, 1, 0, 1, 0, 1};
constexpr Ints kLaneY = {0, 0, 1, 1, 2, 2, 3, 3};

// Rows of wider shapes are first narrowed down, two squares to a lane.
constexpr int32_t kSpanPixels = kTilePixels / simd::kWidth;
constexpr int32_t kMinWidthForSpans = 4 * kSquarePixels;

enum class Outline { Whole, Triangle, Complex };

template <DepthStorage kStorage, bool kMultisampled>
class Rasteriser {
 public:
  Rasteriser(const Shapes& shapes, const CoverageContext& context, const SquareList& list)
      : shapes_(shapes), context_(context), depth_test_(context.depth), list_(list) {}

  uint32_t run() {
    uint32_t count = 0;
    for (uint32_t lanes = shapes_.present; lanes != 0; lanes &= lanes - 1) {
      const auto lane = static_cast<uint32_t>(std::countr_zero(lanes));
      if ((((shapes_.complex | shapes_.whole) >> lane) & 1) == 0) [[likely]] {
        count = cover<Outline::Triangle>(lane, count);
      } else {
        count = cover_unusual(lane, count);
      }
    }
    return count;
  }

 private:
  template <Outline kOutline>
  static constexpr uint32_t kEdgeCount = kOutline == Outline::Whole      ? 0
                                         : kOutline == Outline::Triangle ? 3
                                                                         : kMaxEdges;

  // One shape's values, in all lanes.
  template <Outline kOutline>
  struct Shape {
    PixelRect bounds;
    std::array<Ints, kEdgeCount<kOutline>> half_step;
    std::array<std::array<int32_t, kEdgeCount<kOutline>>, kMultisampled ? kMaxSamples : 0> sample_step;
    Floats x_from_origin;  // of the lanes' pixel corners in the tile's first square
    Floats y_from_origin;
    uint32_t lane;
  };

  [[gnu::noinline]] uint32_t cover_unusual(uint32_t lane, uint32_t count) {
    return (shapes_.complex >> lane & 1) != 0 ? cover<Outline::Complex>(lane, count)
                                              : cover<Outline::Whole>(lane, count);
  }

  template <Outline kOutline>
  [[gnu::always_inline]] uint32_t cover(uint32_t lane, uint32_t count) {
    constexpr uint32_t kEdges = kEdgeCount<kOutline>;
    const Shape<kOutline> shape = load_shape<kOutline>(lane);
    const int32_t left = shape.bounds.left & -kSquarePixels;
    const int32_t top = shape.bounds.top & -kSquarePixels;
    const uint32_t record = (context_.first_record + lane) << kPlaceRecordShift;
    const SquareList list = list_;

    std::array<Ints, kEdges> row_values;
#pragma GCC unroll 4
    for (uint32_t index = 0; index < kEdges; ++index) {
      const EdgeLanes& edge = shapes_.edges[index];
      row_values[index] = edge.value[lane] + (edge.a[lane] & -kLaneX) + edge.b[lane] * kLaneY;
    }
    for (int32_t y = top; y < shape.bounds.bottom; y += kSquarePixels) {
      std::array<Ints, kEdges> values = row_values;
      int32_t x = left;
      int32_t right = shape.bounds.right;
      if (kEdges != 0 && right - left > kMinWidthForSpans) narrow_row<kOutline>(lane, y - top, x, right, values);
      for (; x < right; x += kSquarePixels) {
        const bool any = cover_square(shape, x, y, values, list.masks + count * sample_count());
        list.places[count] = record | y << kPlaceYShift | x;
        count += any ? 1 : 0;
#pragma GCC unroll 4
        for (uint32_t index = 0; index < kEdges; ++index) values[index] += shape.half_step[index] * 2;
      }
#pragma GCC unroll 4
      for (uint32_t index = 0; index < kEdges; ++index) {
        row_values[index] += simd::splat(shapes_.edges[index].b[lane]) * kSquarePixels;
      }
    }
    return count;
  }

  uint32_t sample_count() const { return kMultisampled ? context_.setup.samples.count : 1; }

  template <Outline kOutline>
  [[gnu::always_inline]] Shape<kOutline> load_shape(uint32_t lane) const {
    const SamplePattern& samples = context_.setup.samples;
    Shape<kOutline> shape;
    shape.lane = lane;
    shape.bounds = shapes_.bounds.lane(lane);
    shape.x_from_origin = simd::to_floats(kLaneX + context_.setup.tile.x) - shapes_.origin_x[lane];
    shape.y_from_origin = simd::to_floats(kLaneY + context_.setup.tile.y) - shapes_.origin_y[lane];
#pragma GCC unroll 4
    for (uint32_t index = 0; index < kEdgeCount<kOutline>; ++index) {
      const EdgeLanes& edge = shapes_.edges[index];
      shape.half_step[index] = simd::splat(edge.a[lane]) * kHalfPixels;
      if constexpr (kMultisampled) {
        for (uint32_t sample = 0; sample < samples.count; ++sample) {
          const int32_t sixteenths = edge.a[lane] * (samples.grid_x[sample] - samples.grid_x[0]) +
                                     edge.b[lane] * (samples.grid_y[sample] - samples.grid_y[0]);
          shape.sample_step[sample][index] = (edge.fraction[lane] + sixteenths) >> kSampleGridBits;
        }
      }
    }
    return shape;
  }

  // Moves the ends of a row of squares past those that are outside an edge altogether.
  template <Outline kOutline>
  [[gnu::always_inline]] void narrow_row(uint32_t lane, int32_t rows_down, int32_t& left, int32_t& right,
                                         std::array<Ints, kEdgeCount<kOutline>>& values) const {
    constexpr int32_t kSampleReach = kMultisampled ? 1 : 0;
    const Ints span_x = simd::kLaneIndices * kSpanPixels - left;
    Ints outside{};
#pragma GCC unroll 4
    for (uint32_t index = 0; index < kEdgeCount<kOutline>; ++index) {
      const EdgeLanes& edge = shapes_.edges[index];
      const Ints a = simd::splat(edge.a[lane]);
      const Ints b = simd::splat(edge.b[lane]);
      const Ints best_x = (a > 0) & (kSpanPixels - 1 + 2 * kSampleReach);
      const Ints best_y = (b > 0) & (kSquarePixels - 1 + 2 * kSampleReach);
      outside |= edge.value[lane] + a * (span_x + best_x - kSampleReach) + b * (rows_down + best_y - kSampleReach);
    }
    const uint32_t spans = simd::lane_bits(~outside);
    const int32_t first = std::max(left, std::countr_zero(spans) * kSpanPixels);
    right = std::min(right, static_cast<int32_t>(std::bit_width(spans)) * kSpanPixels);
#pragma GCC unroll 4
    for (uint32_t index = 0; index < kEdgeCount<kOutline>; ++index) {
      values[index] += simd::splat(shapes_.edges[index].a[lane]) * (first - left);
    }
    left = first;
  }

  template <Outline kOutline>
  [[gnu::always_inline]] bool cover_square(const Shape<kOutline>& shape, int32_t x, int32_t y,
                                           const std::array<Ints, kEdgeCount<kOutline>>& values,
                                           uint16_t* masks) const {
    uint32_t any = 0;
    for (uint32_t sample = 0; sample < sample_count(); ++sample) {
      uint32_t mask = 0;
      if (!kMultisampled || (sample_mask_ >> sample & 1) != 0) {
        Ints first{};
        Ints second{};
#pragma GCC unroll 4
        for (uint32_t index = 0; index < kEdgeCount<kOutline>; ++index) {
          Ints value = values[index];
          if constexpr (kMultisampled) value += shape.sample_step[sample][index];
          first |= value;
          second |= value + shape.half_step[index];
        }
        mask = cover_half(shape, x, y, sample, first) | cover_half(shape, x + kHalfPixels, y, sample, second) << 8;
      }
      masks[sample] = static_cast<uint16_t>(mask);
      any |= mask;
    }
    return any != 0;
  }

  template <Outline kOutline>
  [[gnu::always_inline]] uint32_t cover_half(const Shape<kOutline>& shape, int32_t x, int32_t y, uint32_t sample,
                                             Ints outside) const {
    // These are multiples of a subpixel, so the sums are exact in any order.
    const SamplePattern& samples = context_.setup.samples;
    const Floats from_x = shape.x_from_origin + samples.x[sample] + simd::to_floats(simd::splat(x));
    const Floats from_y = shape.y_from_origin + samples.y[sample] + simd::to_floats(simd::splat(y));
    if constexpr (kOutline == Outline::Complex) {
      const PixelRect& bounds = shape.bounds;
      outside |= (kLaneX + (x - bounds.left)) | ((bounds.right - 1 - x) - kLaneX) | (kLaneY + (y - bounds.top)) |
                 ((bounds.bottom - 1 - y) - kLaneY);
      if (is_stippled_) outside |= stipple_gaps(value_at(shapes_.stipple_count, shape.lane, from_x, from_y));
    }
    if constexpr (kStorage == DepthStorage::None) {
      return simd::lane_bits(outside) ^ 0xFF;
    } else {
      const Floats depth = value_at(shapes_.depth, shape.lane, from_x, from_y);
      const Floats clamped = simd::min(simd::max(depth, simd::splat(shapes_.min_depth[shape.lane])),
                                       simd::splat(shapes_.max_depth[shape.lane]));
      std::byte* texels = window_.data + sample * window_.sample_pitch_bytes + y * window_.row_pitch_bytes +
                          x * (kSquarePixels * EarlyDepthTest<kStorage>::kTexelBytes);
      return simd::lane_bits(depth_test_.run(texels, clamped, outside));
    }
  }

  [[gnu::always_inline]] static Floats value_at(const PlaneLanes& plane, uint32_t lane, Floats x, Floats y) {
    return simd::fma(simd::splat(plane.gradient.x[lane]), x,
                     simd::fma(simd::splat(plane.gradient.y[lane]), y, simd::splat(plane.value[lane])));
  }

  Ints stipple_gaps(Floats count) const {
    const LineStipple& stipple = context_.setup.plan.state.rasterization.line_stipple;
    const Ints bit = simd::round_to_ints(simd::floor(count / static_cast<float>(stipple.factor))) & (kStippleBits - 1);
    return (simd::splat(int32_t{stipple.pattern}) >> bit & 1) == 0;
  }

  const Shapes& __restrict shapes_;
  const CoverageContext& __restrict context_;
  EarlyDepthTest<kStorage> depth_test_;
  SquareList list_;
  AttachmentWindow window_ = context_.depth_window;
  uint32_t sample_mask_ = context_.setup.plan.state.multisample.sample_mask;
  bool is_stippled_ =
      context_.setup.chunk.kind == PrimitiveKind::Line && context_.setup.plan.state.rasterization.line_stipple_enable;
};

template <DepthStorage kStorage>
uint32_t cover_with(const Shapes& shapes, const CoverageContext& context, const SquareList& list) {
  return context.setup.samples.count == 1 ? Rasteriser<kStorage, false>(shapes, context, list).run()
                                          : Rasteriser<kStorage, true>(shapes, context, list).run();
}

}  // namespace

uint32_t cover(const Shapes& shapes, const CoverageContext& context, const SquareList& list) {
  switch (context.depth.storage) {
    case DepthStorage::Unorm16: return cover_with<DepthStorage::Unorm16>(shapes, context, list);
    case DepthStorage::Unorm24: return cover_with<DepthStorage::Unorm24>(shapes, context, list);
    case DepthStorage::Float32: return cover_with<DepthStorage::Float32>(shapes, context, list);
    default: return cover_with<DepthStorage::None>(shapes, context, list);
  }
}

}  // namespace scoria::raster
