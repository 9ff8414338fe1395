#include "raster/tiles/lane_packer.h"

#include <bit>

#include "compiler/ir/function.h"
#include "platform/simd/simd.h"

namespace scoria::raster {
namespace {

// Fewer squares of one primitive do not pay for a call of their own.
constexpr uint32_t kMinSquaresForOwnCall = 12;
constexpr uint32_t kQuadsInSquare = kPixelsInSquare / kPixelsInQuad;
constexpr uint32_t kAllQuads = (1U << kQuadsInSquare) - 1;

// A value for each quad of a square.
using Quads = simd::Uints4;
constexpr Quads kQuadPlaces = {0, 2 << kPlaceYShift, 2, 2 << kPlaceYShift | 2};
constexpr Quads kQuadShifts = {0, 4, 8, 12};

// For each set of quads, the permutation that moves them to the front.
alignas(16) constexpr auto kCompactions = [] {
  std::array<std::array<uint32_t, kQuadsInSquare>, kAllQuads + 1> permutations{};
  for (uint32_t set = 0; set <= kAllQuads; ++set) {
    for (uint32_t quad = 0, count = 0; quad < kQuadsInSquare; ++quad) {
      if ((set >> quad & 1) != 0) permutations[set][count++] = quad;
    }
  }
  return permutations;
}();

void store_compacted(uint32_t* target, Quads values, uint32_t set) {
  simd::store(target, simd::permute(values, simd::load<Quads>(kCompactions[set].data())));
}

bool covers_every_quad(uint32_t pixels) {
  const uint32_t pairs = pixels | pixels >> 2;
  return ((pairs | pairs >> 1) & 0x1111) == 0x1111;
}

}  // namespace

template <uint32_t kSamples, bool kOrdered>
class LanePacker::Run {
 public:
  Run(LanePacker& packer, const DrawPlan& plan, const SquareList& squares, FunctionRef<void(const PackedLanes&)> shade)
      : quad_places_(packer.places_.data()),
        quad_masks_(packer.masks_.data()),
        plan_(plan),
        squares_(squares),
        shade_(shade) {}

  void pack(uint32_t count) {
    uint32_t next = 0;
    while (next < count) {
      const uint32_t large = plan_.may_fill_with_squares ? find_large_primitive(next, count) : count;
      add_quads(next, large);
      next = large < count ? add_large_primitive(large, count) : count;
    }
    shade_quads();
  }

 private:
  uint32_t record_at(uint32_t square) const { return squares_.places[square] >> kPlaceRecordShift; }

  uint32_t pixels_at(uint32_t square) const {
    uint32_t pixels = 0;
    for (uint32_t sample = 0; sample < kSamples; ++sample) pixels |= squares_.masks[square * kSamples + sample];
    return pixels;
  }

  uint32_t find_large_primitive(uint32_t first, uint32_t end) const {
    for (uint32_t square = first; square + kMinSquaresForOwnCall <= end; ++square) {
      if (record_at(square) == record_at(square + kMinSquaresForOwnCall - 1)) return square;
    }
    return end;
  }

  // Returns the end of the primitive's squares. They never overlap each other, so they may be shaded in any order.
  uint32_t add_large_primitive(uint32_t first, uint32_t end) {
    const uint32_t record = record_at(first);
    uint32_t kept = first;
    uint32_t square = first;
    for (; square < end && record_at(square) == record; ++square) {
      const uint32_t pixels = pixels_at(square);
      if (covers_every_quad(pixels)) {
        squares_.places[kept] = squares_.places[square];
        for (uint32_t sample = 0; sample < kSamples; ++sample) {
          squares_.masks[kept * kSamples + sample] = squares_.masks[square * kSamples + sample];
        }
        ++kept;
      } else if (pixels != 0) {
        add_quads(square, square + 1);
      }
    }
    if (kept == first) return square;
    // API order puts the quads of earlier primitives first. After hidden-surface removal nothing overlaps, and they can
    // wait to fill more lanes.
    if (!(plan_.hides_earlier && plan_.may_be_hidden)) shade_quads();
    shade_({LaneFill::Squares, squares_.places + first, squares_.masks + first * kSamples, kept - first, record});
    return square;
  }

  void add_quads(uint32_t first, uint32_t end) {
    constexpr uint32_t kSlack = 2 * ir::kMaxLanes / kPixelsInQuad + kQuadsInSquare;
    uint32_t count = quad_count_;
    for (uint32_t square = first; square < end; ++square) {
      if (count > kCapacity - kSlack) [[unlikely]] {
        quad_count_ = count;
        shade_quads();
        count = 0;
      }
      Quads masks{};
#pragma GCC unroll 8
      for (uint32_t sample = 0; sample < kSamples; ++sample) {
        const Quads all = Quads{} + squares_.masks[square * kSamples + sample];
        masks |= (all >> kQuadShifts & 0xF) << (sample * kPixelsInQuad);
      }
      const Quads places = kQuadPlaces + squares_.places[square];
      if (kOrdered && overlaps_open_subgroup(places, masks, count)) count = close_subgroup(count);
      const uint32_t set = simd::lane_bits(reinterpret_cast<Quads>(masks == 0)) ^ kAllQuads;
      store_compacted(quad_places_ + count, places, set);
      store_compacted(quad_masks_ + count, masks, set);
      count += std::popcount(set);
    }
    quad_count_ = count;
  }

  // Whether the subgroup that is being filled has one of these samples already.
  bool overlaps_open_subgroup(Quads places, Quads masks, uint32_t count) const {
    constexpr uint32_t kPosition = (1U << kPlaceRecordShift) - 1;
    Quads shared{};
    for (uint32_t quad = count & -plan_.quads_in_subgroup; quad < count; ++quad) {
      shared |= masks & quad_masks_[quad] & reinterpret_cast<Quads>(((places ^ quad_places_[quad]) & kPosition) == 0);
    }
    return !simd::is_zero(shared);
  }

  uint32_t close_subgroup(uint32_t count) {
    for (; (count & (plan_.quads_in_subgroup - 1)) != 0; ++count) {
      quad_places_[count] = quad_places_[count - 1];
      quad_masks_[count] = 0;
    }
    return count;
  }

  void shade_quads() {
    if (quad_count_ == 0) return;
    shade_({LaneFill::Quads, quad_places_, quad_masks_, close_subgroup(quad_count_) / plan_.quads_in_subgroup, 0});
    quad_count_ = 0;
  }

  uint32_t* quad_places_;
  uint32_t* quad_masks_;
  uint32_t quad_count_ = 0;
  const DrawPlan& plan_;
  SquareList squares_;
  FunctionRef<void(const PackedLanes&)> shade_;
};

void LanePacker::pack(const DrawPlan& plan, const SquareList& squares, uint32_t count,
                      FunctionRef<void(const PackedLanes&)> shade) {
  const auto run = [&]<uint32_t kSamples>() {
    if (plan.is_order_dependent) {
      Run<kSamples, true>(*this, plan, squares, shade).pack(count);
    } else {
      Run<kSamples, false>(*this, plan, squares, shade).pack(count);
    }
  };
  switch (plan.samples.count) {
    case 1: run.operator()<1>(); break;
    case 2: run.operator()<2>(); break;
    case 4: run.operator()<4>(); break;
    default: run.operator()<kMaxSamples>(); break;
  }
}

}  // namespace scoria::raster
