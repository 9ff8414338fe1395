// Eight spans are worked out at once, and become the masks of squares by shifts and a transposition. No sample is
// tested by itself. The spans are eight rows of one shape or, for tiny triangles, one row of eight shapes.

#include "raster/tiles/coverage.h"

#include <bit>

#include "raster/tiles/conservative.h"
#include "raster/tiles/line_setup.h"
#include "raster/tiles/spans.h"
#include "raster/tiles/square_plane.h"

namespace scoria::raster {
namespace {

using simd::Bytes;
using simd::Floats;
using simd::Ints;
using simd::Shorts;

// A block is two strips of eight squares.
constexpr int32_t kBlockHeight = simd::kWidth;
constexpr int32_t kBlockWidth = 32;
constexpr uint32_t kSquaresInStrip = kBlockWidth / kSquarePixels;

constexpr int32_t kTinyPixels = 2 * kSquarePixels;
// Fewer are quicker one by one.
constexpr int kMinTinyTriangles = 3;

// For each set of a strip's squares: its members in order, and the permutation of bytes that moves their masks to the
// front.
struct Compactions {
  std::array<std::array<uint8_t, kSquaresInStrip>, 1 << kSquaresInStrip> squares;
  std::array<std::array<uint8_t, 2 * kSquaresInStrip>, 1 << kSquaresInStrip> bytes;
};

alignas(64) constexpr Compactions kCompactions = [] {
  Compactions tables{};
  for (uint32_t set = 0; set < tables.squares.size(); ++set) {
    for (uint32_t square = 0, count = 0; square < kSquaresInStrip; ++square) {
      if ((set >> square & 1) == 0) continue;
      tables.squares[set][count] = square;
      tables.bytes[set][2 * count] = 2 * square;
      tables.bytes[set][2 * count++ + 1] = 2 * square + 1;
    }
  }
  return tables;
}();

// Exchanges the bits of the mask with those `distance` above them.
simd::Uints swap_bits(simd::Uints bits, uint32_t mask, uint32_t distance) {
  const simd::Uints different = (bits ^ bits >> distance) & mask;
  return bits ^ different ^ different << distance;
}

// The bits from `first`, which is not negative, up to `end`.
[[gnu::always_inline]] inline Ints bits_of(const Spans& spans) {
  const Ints ones = simd::splat(-1);
  return simd::shift_left(ones, spans.first) & ~simd::shift_left(ones, simd::max(spans.end, Ints{}));
}

// Each word has two squares, with a byte for each row. A mask has a byte for each pair of columns, so this transposes
// four by four pairs of bits.
template <typename Vector>
[[gnu::always_inline]] inline simd::Uints rows_to_masks(Vector rows) {
  return swap_bits(swap_bits(reinterpret_cast<simd::Uints>(rows), 0x00CC00CC, 6), 0x0000F0F0, 12);
}

// The masks of a block's squares, with a strip in each half.
[[gnu::always_inline]] inline Shorts masks_of(const Spans& spans) {
  constexpr Bytes kTransposition = {0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15,
                                    0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15};
  return reinterpret_cast<Shorts>(
      rows_to_masks(simd::permute_in_halves(reinterpret_cast<Bytes>(bits_of(spans)), kTransposition)));
}

[[gnu::always_inline]] inline Shorts compact(Shorts masks, const std::array<uint8_t, 2>& sets) {
  const auto bytes = reinterpret_cast<Bytes>(
      simd::load_halves(kCompactions.bytes[sets[0]].data(), kCompactions.bytes[sets[1]].data()));
  return reinterpret_cast<Shorts>(simd::permute_in_halves(reinterpret_cast<Bytes>(masks), bytes));
}

template <uint32_t kSamples>
class Rasteriser {
 public:
  Rasteriser(const Shapes& shapes, const SetupContext& context, uint32_t first_record)
      : shapes_(shapes), context_(context) {
    const RectLanes& bounds = shapes.bounds;
    const Ints left = bounds.left & -kSquarePixels;
    const Ints top = bounds.top & -kSquarePixels;
    bounds_ = {bounds.left - left, bounds.top - top, bounds.right - left, bounds.bottom - top};
    places_ = (simd::kLaneIndices + static_cast<int32_t>(first_record)) << kPlaceRecordShift |
              (top & kPlaceCoordinateMask) << kPlaceYShift | left;
    if (shapes.small != 0) small_edges_.set(shapes, context.samples);
  }

  uint32_t run(SquareList list) const {
    const uint32_t* const first = list.places;
    const uint32_t others = shapes_.present & ~tiny_lanes();
    if (kSamples == 1 && std::popcount(shapes_.present & ~others) >= kMinTinyTriangles) {
      list = cover_pairs(others, list);
    } else {
      list = cover_each(shapes_.present, list);
    }
    return static_cast<uint32_t>(list.places - first);
  }

 private:
  using SampleSpans = std::array<Spans, kSamples>;

  // The functions that take a list give its new end.

  // Tiny triangles lie within two by two squares.
  uint32_t tiny_lanes() const {
    return shapes_.small & simd::lane_bits(simd::max(bounds_.right, bounds_.bottom) <= kTinyPixels);
  }

  // The masks of the two squares of each lane's first strip or its second.
  [[gnu::always_inline]] simd::Uints tiny_strip(int32_t strip) const {
    const Spans columns{bounds_.left, bounds_.right & (bounds_.right <= kTinyPixels)};
    simd::Uints rows{};
#pragma GCC unroll 4
    for (int32_t row = 0; row < kSquarePixels; ++row) {
      rows |= reinterpret_cast<simd::Uints>(bits_of(small_edges_.cut_row(columns, strip * kSquarePixels + row)))
              << 8 * row;
    }
    const auto bit_of = [&](Ints row) { return (row - strip * kSquarePixels) * 8; };
    const Ints within_bounds = bits_of({simd::max(bit_of(bounds_.top), Ints{}), bit_of(bounds_.bottom)});
    const Ints present = (simd::splat(static_cast<int32_t>(shapes_.present)) >> simd::kLaneIndices & 1) != 0;
    return rows_to_masks(rows & reinterpret_cast<simd::Uints>(within_bounds & present));
  }

  // Two tiny triangles have eight squares, which are listed as a strip's are. Pairs with one of `others` are not.
  SquareList cover_pairs(uint32_t others, SquareList list) const {
    constexpr int32_t kDown = kSquarePixels << kPlaceYShift;
    constexpr Ints kSquares = {0, kSquarePixels, kDown, kDown + kSquarePixels,
                               0, kSquarePixels, kDown, kDown + kSquarePixels};
    constexpr Ints kFirstPair = {0, 0, 0, 0, 1, 1, 1, 1};
    const simd::Uints upper = tiny_strip(0);
    const simd::Uints lower = tiny_strip(1);
    const std::array<Shorts, 2> all = {
        reinterpret_cast<Shorts>(__builtin_shufflevector(upper, lower, 0, 8, 1, 9, 2, 10, 3, 11)),
        reinterpret_cast<Shorts>(__builtin_shufflevector(upper, lower, 4, 12, 5, 13, 6, 14, 7, 15))};
#pragma GCC unroll 2
    for (int32_t four = 0; four < 2; ++four) {
      const std::array<uint8_t, 2> sets = simd::nonzero_lanes_of_halves(all[four]);
      const Shorts masks = compact(all[four], sets);
#pragma GCC unroll 2
      for (int32_t half = 0; half < 2; ++half) {
        const int32_t first_lane = 4 * four + 2 * half;
        if (const uint32_t pair = 3U << first_lane; (others & pair) != 0) [[unlikely]] {
          list = cover_each(shapes_.present & pair, list);
          continue;
        }
        const Ints places = simd::permute(places_, kFirstPair + first_lane) + kSquares;
        simd::store(list.places, simd::permute(places, simd::load_widened(kCompactions.squares[sets[half]].data())));
        simd::store(list.masks, half == 0 ? simd::half_of<0>(masks) : simd::half_of<1>(masks));
        const size_t count = std::popcount(sets[half]);
        list = {list.places + count, list.masks + count};
      }
    }
    return list;
  }

  [[gnu::noinline]] SquareList cover_each(uint32_t lanes, SquareList list) const {
    for (; lanes != 0; lanes &= lanes - 1) {
      const auto lane = static_cast<uint32_t>(std::countr_zero(lanes));
      list = (shapes_.small >> lane & 1) != 0 ? cover(small_edges_, lane, list) : cover_exactly(lane, list);
    }
    return list;
  }

  [[gnu::noinline]] SquareList cover_exactly(uint32_t lane, SquareList list) const {
    const PixelRect bounds = bounds_.lane(lane);
    const bool cuts_squares = (bounds.left | bounds.top | bounds.right | bounds.bottom) % kSquarePixels != 0;
    constexpr uint32_t kAllSamples = (1U << kSamples) - 1;
    if ((shapes_.whole >> lane & 1) != 0 && !cuts_squares && (kSamples == 1 || (~sample_mask_ & kAllSamples) == 0)) {
      return add_full_squares(places_[lane], bounds.right, bounds.bottom, list);
    }
    return cover(ExactEdges<kSamples>(shapes_, lane, context_.samples), lane, list);
  }

  static SquareList add_full_squares(int32_t place, int32_t width, int32_t height, SquareList list) {
    for (int32_t y = 0; y < height; y += kSquarePixels) {
      for (int32_t x = 0; x < width; x += kBlockWidth) {
        simd::store(list.places, simd::kLaneIndices * kSquarePixels + (place + (y << kPlaceYShift) + x));
#pragma GCC unroll 8
        for (uint32_t index = 0; index < kSamples; ++index)
          simd::store(list.masks + index * kSquaresInStrip, ~simd::Uints4{});
        const size_t count = std::min(width - x, kBlockWidth) / kSquarePixels;
        list = {list.places + count, list.masks + count * kSamples};
      }
    }
    return list;
  }

  template <typename Edges>
  [[gnu::always_inline]] SquareList cover(const Edges& edges, size_t lane, SquareList list) const {
    int32_t y = 0;
    do {
      const Ints rows = simd::kLaneIndices + y;
      const Spans within_bounds{simd::splat(bounds_.left[lane]),
                                bounds_.right[lane] & (rows >= bounds_.top[lane]) & (rows < bounds_.bottom[lane])};
      SampleSpans spans;
#pragma GCC unroll 8
      for (uint32_t sample = 0; sample < kSamples; ++sample) {
        spans[sample] = edges.cut(within_bounds, lane, sample, rows);
        if (kSamples > 1 && (sample_mask_ >> sample & 1) == 0) [[unlikely]] {
          spans[sample].end = Ints{};
        }
      }
      const int32_t place = places_[lane] + (y << kPlaceYShift);
      list = add_block(spans, place, list);
      if (bounds_.right[lane] > kBlockWidth) [[unlikely]] {
        for (Spans& each : spans) each = {simd::max(each.first - kBlockWidth, Ints{}), each.end - kBlockWidth};
        list = add_block(spans, place + kBlockWidth, list);
      }
      y += kBlockHeight;
    } while (y < bounds_.bottom[lane]);
    return list;
  }

  [[gnu::always_inline]] static SquareList add_block(const SampleSpans& spans, int32_t place, SquareList list) {
    std::array<Shorts, kSamples> masks;
    Shorts any{};
#pragma GCC unroll 8
    for (uint32_t sample = 0; sample < kSamples; ++sample) any |= masks[sample] = masks_of(spans[sample]);
    const std::array<uint8_t, 2> sets = simd::nonzero_lanes_of_halves(any);
#pragma GCC unroll 8
    for (Shorts& mask : masks) mask = compact(mask, sets);
    // Perfect shuffles put the masks of each square side by side.
#pragma GCC unroll 3
    for (uint32_t together = 1; together < kSamples; together *= 2) {
      const std::array<Shorts, kSamples> apart = masks;
#pragma GCC unroll 4
      for (uint32_t index = 0; index < kSamples / 2; ++index) {
        const std::array<Shorts, 2> zipped = simd::zip_in_halves(apart[index], apart[index + kSamples / 2]);
        masks[2 * index] = zipped[0];
        masks[2 * index + 1] = zipped[1];
      }
    }
    list = add_strip<0>(masks, sets[0], place, list);
    return add_strip<1>(masks, sets[1], place + (kSquarePixels << kPlaceYShift), list);
  }

  template <uint32_t kHalf>
  [[gnu::always_inline]] static SquareList add_strip(const std::array<Shorts, kSamples>& masks, uint32_t set,
                                                     int32_t place, SquareList list) {
    simd::store(list.places, simd::load_widened(kCompactions.squares[set].data()) * kSquarePixels + place);
#pragma GCC unroll 8
    for (uint32_t index = 0; index < kSamples; ++index) {
      simd::store(list.masks + index * kSquaresInStrip, simd::half_of<kHalf>(masks[index]));
    }
    const size_t count = std::popcount(set);
    return {list.places + count, list.masks + count * kSamples};
  }

  const Shapes& shapes_;
  const SetupContext& context_;
  uint32_t sample_mask_ = context_.plan.state.multisample.sample_mask;
  RectLanes bounds_;  // from their first square
  Ints places_;       // of that square
  SmallEdges<kSamples> small_edges_;
};

uint32_t cover_samples(const Shapes& shapes, const SetupContext& context, uint32_t first_record,
                       const SquareList& list) {
  switch (context.samples.count) {
    case 1: return Rasteriser<1>(shapes, context, first_record).run(list);
    case 2: return Rasteriser<2>(shapes, context, first_record).run(list);
    case 4: return Rasteriser<4>(shapes, context, first_record).run(list);
    default: return Rasteriser<kMaxSamples>(shapes, context, first_record).run(list);
  }
}

void remove_stipple_gaps(const Shapes& shapes, const SetupContext& context, uint32_t first_record,
                         const SquareList& list, uint32_t count) {
  const LineStipple& stipple = context.plan.state.rasterization.line_stipple;
  const auto drawn = [&](Floats counts) {
    const Ints bit = simd::round_to_ints(simd::floor(counts / static_cast<float>(stipple.factor))) & (kStippleBits - 1);
    return simd::lane_bits((simd::splat(int32_t{stipple.pattern}) >> bit & 1) != 0);
  };
  const SquarePlanes planes(shapes, shapes.stipple_count, context);
  const uint32_t samples = context.samples.count;
  for (uint32_t square = 0; square < count; ++square) {
    const uint32_t place = list.places[square];
    const SquarePlane plane =
        planes.in_square((place >> kPlaceRecordShift) - first_record, place & kPlaceCoordinateMask,
                         place >> kPlaceYShift & kPlaceCoordinateMask);
    for (uint32_t sample = 0; sample < samples; ++sample) {
      const auto [left, right] = samples > 1 ? planes.at_sample(plane, sample) : plane.values();
      list.masks[square * samples + sample] &= drawn(left) | drawn(right) << 8;
    }
  }
}

}  // namespace

uint32_t cover(const Shapes& shapes, const SetupContext& context, uint32_t first_record, const SquareList& list) {
  const uint32_t count = context.plan.is_conservative() ? cover_outlines(shapes, context, first_record, list)
                                                        : cover_samples(shapes, context, first_record, list);
  if (context.chunk.kind == PrimitiveKind::Line && context.plan.state.rasterization.line_stipple_enable) {
    remove_stipple_gaps(shapes, context, first_record, list, count);
  }
  return count;
}

}  // namespace scoria::raster
