#include "raster/tiles/lane_packer.h"

#include <algorithm>
#include <bit>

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

// Gives sample 0 to the pixels that have any sample, and drops the others.
Quads pixels_of(Quads samples) {
  samples |= samples >> 4 * kPixelsInQuad;
  samples |= samples >> 2 * kPixelsInQuad;
  return (samples | samples >> kPixelsInQuad) & 0xF;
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
      : packer_(packer),
        quad_places_(packer.places_.data()),
        quad_masks_(packer.masks_.data()),
        plan_(plan),
        squares_(squares),
        shade_(shade) {}

  void pack(uint32_t count) {
    uint32_t next = 0;
    while (next < count) {
      const uint32_t large = plan_.may_fill_with_squares ? find_large_primitive(next, count) : count;
      add_quads(squares_, next, large);
      next = large < count ? add_large_primitive(large, count) : count;
    }
    shade_quads();
  }

 private:
  static constexpr uint32_t kSquaresInRun = sizeof(simd::Shorts) / sizeof(uint16_t) / kSamples;

  uint32_t record_at(uint32_t square) const { return squares_.places[square] >> kPlaceRecordShift; }

  uint32_t pixels_at(uint32_t square) const {
    uint32_t pixels = 0;
#pragma GCC unroll 8
    for (uint32_t sample = 0; sample < kSamples; ++sample) pixels |= squares_.masks[square * kSamples + sample];
    return pixels;
  }

  uint32_t find_large_primitive(uint32_t first, uint32_t end) const {
    // The last loads may run past the end, but stay within the list's room.
    for (uint32_t square = first; square + kMinSquaresForOwnCall <= end; square += simd::kWidth) {
      const auto records = [&](uint32_t from) {
        return simd::load<simd::Uints>(squares_.places + from) >> kPlaceRecordShift;
      };
      const uint32_t in_list = (1U << std::min(end - (square + kMinSquaresForOwnCall - 1), simd::kWidth)) - 1;
      const uint32_t starts = simd::lane_bits(records(square) == records(square + kMinSquaresForOwnCall - 1)) & in_list;
      if (starts != 0) return square + std::countr_zero(starts);
    }
    return end;
  }

  // Whether the next kSquaresInRun squares have all their samples.
  bool is_full_run(uint32_t square) const {
    return simd::is_zero(~simd::load<simd::Shorts>(squares_.masks + square * kSamples));
  }

  void copy_square(uint32_t square, const SquareList& target, uint32_t position) const {
    const auto masks = simd::load<std::array<uint16_t, kSamples>>(squares_.masks + square * kSamples);
    target.places[position] = squares_.places[square];
    simd::store(target.masks + position * kSamples, masks);
  }

  // Returns the end of the primitive's squares. They never overlap each other, so they may be shaded in any order.
  uint32_t add_large_primitive(uint32_t first, uint32_t end) {
    const uint32_t record = record_at(first);
    uint32_t kept = first;
    uint32_t square = first;
    for (; square + kSquaresInRun <= end && record_at(square + kSquaresInRun - 1) == record && is_full_run(square);
         square += kSquaresInRun) {
      kept += kSquaresInRun;
    }
    // Each square is written to both lists, and stays in one. A branch would be mispredicted all along the edges.
    const SquareList ragged{packer_.ragged_places_.data(), packer_.ragged_masks_.data()};
    uint32_t ragged_count = 0;
    for (; square < end && record_at(square) == record; ++square) {
      const uint32_t pixels = pixels_at(square);
      const uint32_t stays = covers_every_quad(pixels) ? 1 : 0;
      copy_square(square, ragged, ragged_count);
      copy_square(square, squares_, kept);
      kept += stays;
      ragged_count += (pixels != 0 ? 1 : 0) - stays;
    }
    // A subgroup has one square or two.
    const uint32_t pair_shift = plan_.squares_in_subgroup - 1;
    if (((kept - first) & pair_shift) != 0) copy_square(--kept, ragged, ragged_count++);
    add_quads(ragged, 0, ragged_count);
    if (kept == first) return square;
    // API order puts the quads of earlier primitives first. After hidden-surface removal nothing overlaps, and they can
    // wait to fill more lanes.
    if (!(plan_.hides_earlier && plan_.may_be_hidden)) shade_quads();
    shade_({LaneFill::Squares, squares_.places + first, squares_.masks + first * kSamples, (kept - first) >> pair_shift,
            record});
    return square;
  }

  void add_quads(SquareList squares, uint32_t first, uint32_t end) {
    constexpr uint32_t kSlack = 2 * ir::kMaxLanes / kPixelsInQuad + kQuadsInSquare;
    uint32_t* const quad_places = quad_places_;
    uint32_t* const quad_masks = quad_masks_;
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
        const Quads all = Quads{} + squares.masks[square * kSamples + sample];
        masks |= (all >> kQuadShifts & 0xF) << (sample * kPixelsInQuad);
      }
      const uint32_t place = squares.places[square];
      const uint32_t set = simd::lane_bits(reinterpret_cast<Quads>(masks == 0)) ^ kAllQuads;
      if constexpr (kOrdered) count = claim(place, masks, count, std::popcount(set));
      store_compacted(quad_places + count, kQuadPlaces + place, set);
      store_compacted(quad_masks + count, masks, set);
      count += std::popcount(set);
    }
    quad_count_ = count;
  }

  // Gives the position for a square's quads: `count`, or the next subgroup if the one that is being filled may have
  // one of these samples already.
  uint32_t claim(uint32_t place, Quads samples, uint32_t count, uint32_t quads) {
    const auto subgroup_of = [&](uint32_t end) {
      return packer_.shaded_subgroups_ + ((end + plan_.quads_in_subgroup - 1) >> subgroup_shift_);
    };
    if (kSamples > 1 && plan_.interlocks) samples = pixels_of(samples);
    Claim& claim = packer_.claims_[square_index_of(place)];
    Quads taken = claim.samples & (claim.subgroup == subgroup_of(count + 1) ? ~0U : 0U);
    if (!simd::is_zero(taken & samples)) [[unlikely]] {
      count = close_subgroup(count);
      taken = Quads{};
    }
    claim = {taken | samples, subgroup_of(count + quads)};
    return count;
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
    const uint32_t subgroup_count = close_subgroup(quad_count_) >> subgroup_shift_;
    packer_.shaded_subgroups_ += subgroup_count;
    quad_count_ = 0;
    shade_({LaneFill::Quads, quad_places_, quad_masks_, subgroup_count, 0});
  }

  LanePacker& packer_;
  uint32_t* quad_places_;
  uint32_t* quad_masks_;
  uint32_t quad_count_ = 0;
  const DrawPlan& plan_;
  uint32_t subgroup_shift_ = std::countr_zero(plan_.quads_in_subgroup);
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
