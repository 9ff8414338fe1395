// A shape is convex, so it covers one span of each row of samples. These find the spans from the shape's edges.

#pragma once

#include <array>
#include <cstdint>
#include <cstdlib>

#include "raster/tiles/shapes.h"

namespace scoria::raster {

// In each lane, the columns from `first` up to `end`, counted from the first square of the shape's bounds.
struct Spans {
  simd::Ints first;
  simd::Ints end;
};

// Sample `sample` of a pixel is inside where this + a * x + b * y is not negative.
inline simd::Ints value_at_sample(const EdgeLanes& edge, const SamplePattern& samples, uint32_t sample) {
  if (sample == 0) return edge.value;
  const simd::Ints sixteenths =
      simd::wrapping_dot(edge.a, simd::splat(samples.grid_x[sample] - samples.grid_x[0]), edge.b,
                         simd::splat(samples.grid_y[sample] - samples.grid_y[0]), edge.fraction);
  return simd::wrapping_multiply_add(sixteenths >> kSampleGridBits, simd::splat(1), edge.value);
}

// The edges of small triangles. A row crosses an edge at -(value + 1/2) / a, which is at least 1/2a from any whole
// column. Within a tile, the rounding errors of floats are a quarter of that at most.
template <uint32_t kSamples>
class SmallEdges {
 public:
  [[gnu::always_inline]] void set(const Shapes& shapes, const SamplePattern& samples) {
    // A level edge counts as a left one that is far outside the tile, on either side.
    constexpr float kLevelScale = -4 * kTilePixels;
    constexpr float kFarAway = 0x1p30F;
#pragma GCC unroll 3
    for (uint32_t index = 0; index < edges_.size(); ++index) {
      const EdgeLanes& source = shapes.edges[index];
      Edge& edge = edges_[index];
      edge.b = simd::to_floats(source.b);
      edge.scale = simd::select(source.a == 0, simd::splat(kLevelScale), -1.0F / simd::to_floats(source.a));
      edge.first_bias = simd::select(source.a, simd::splat(-kFarAway), simd::splat(1.0F));
      edge.end_bias = simd::select(source.a, simd::splat(1.0F), simd::splat(kFarAway));
      for (uint32_t sample = 0; sample < kSamples; ++sample) {
        edge.values[sample] = simd::to_floats(value_at_sample(source, samples, sample)) + 0.5F;
      }
    }
  }

  // Narrows the spans of eight rows of one triangle.
  [[gnu::always_inline]] Spans cut(const Spans& spans, size_t lane, uint32_t sample, simd::Ints rows) const {
    return cut(spans, sample, simd::to_floats(rows),
               [lane](const simd::Floats& all) { return simd::splat(all[lane]); });
  }

  // Narrows the spans of one row of all eight triangles.
  [[gnu::always_inline]] Spans cut_row(const Spans& spans, uint32_t row) const {
    return cut(spans, 0, simd::splat(kTileCoordinates[row]), [](const simd::Floats& all) { return all; });
  }

 private:
  template <typename Pick>
  [[gnu::always_inline]] Spans cut(const Spans& spans, uint32_t sample, simd::Floats rows, const Pick& pick) const {
    std::array<simd::Floats, 3> firsts;
    std::array<simd::Floats, 3> ends;
#pragma GCC unroll 3
    for (uint32_t index = 0; index < edges_.size(); ++index) {
      const Edge& edge = edges_[index];
      const simd::Floats value = simd::fma(pick(edge.b), rows, pick(edge.values[sample]));
      firsts[index] = simd::fma(value, pick(edge.scale), pick(edge.first_bias));
      ends[index] = simd::fma(value, pick(edge.scale), pick(edge.end_bias));
    }
    return {simd::max(spans.first, simd::truncate_to_ints(simd::max(simd::max(firsts[0], firsts[1]), firsts[2]))),
            simd::min(spans.end, simd::truncate_to_ints(simd::min(simd::min(ends[0], ends[1]), ends[2])))};
  }

  struct Edge {
    simd::Floats b;
    simd::Floats scale;
    // 1 for the end of the spans that the edge limits, which gives the next column. It puts the other out of reach.
    simd::Floats first_bias;
    simd::Floats end_bias;
    std::array<simd::Floats, kSamples> values;
  };

  std::array<Edge, 3> edges_;
};

// The edges of any one shape. A float estimates where a row crosses one, and the remainder corrects that.
template <uint32_t kSamples>
class ExactEdges {
 public:
  ExactEdges(const Shapes& shapes, uint32_t lane, const SamplePattern& samples) {
    for (const EdgeLanes& source : shapes.edges) {
      if (source.a[lane] == 0 && source.b[lane] == 0) continue;
      Edge& edge = edges_[count_++];
      edge.a = source.a[lane];
      edge.b = source.b[lane];
      edge.reciprocal = edge.a != 0 ? 1 / static_cast<float>(std::abs(edge.a)) : 0;
      for (uint32_t sample = 0; sample < kSamples; ++sample) {
        edge.values[sample] = value_at_sample(source, samples, sample)[lane];
      }
    }
  }

  // Narrows the spans of eight rows.
  [[gnu::always_inline]] Spans cut(Spans spans, size_t /*lane*/, uint32_t sample, simd::Ints rows) const {
    for (uint32_t index = 0; index < count_; ++index) {
      const Edge& edge = edges_[index];
      // Rows below the bounds may overflow.
      const simd::Ints value = simd::wrapping_multiply_add(simd::splat(edge.b), rows, simd::splat(edge.values[sample]));
      if (edge.a == 0) {
        spans.end &= value >= 0;
        continue;
      }
      constexpr float kFarAway = 2 * kTilePixels;
      const simd::Floats quotient = simd::to_floats(value) * edge.reciprocal;
      const simd::Ints nearest =
          simd::round_to_ints(simd::min(simd::max(quotient, simd::splat(-kFarAway)), simd::splat(kFarAway)));
      const simd::Ints floor =
          nearest + (simd::wrapping_multiply_add(nearest, simd::splat(-std::abs(edge.a)), value) >> 31);
      if (edge.a > 0) {
        spans.first = simd::max(spans.first, -floor);
      } else {
        spans.end = simd::min(spans.end, floor + 1);
      }
    }
    return spans;
  }

 private:
  struct Edge {
    int32_t a;
    int32_t b;
    float reciprocal;
    std::array<int32_t, kSamples> values;
  };

  uint32_t count_ = 0;
  std::array<Edge, kMaxEdges> edges_;
};

}  // namespace scoria::raster
