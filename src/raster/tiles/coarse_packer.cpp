#include "raster/tiles/coarse_packer.h"

#include <algorithm>
#include <span>
#include <utility>

#include "base/bits.h"
#include "raster/shading_rate.h"

namespace scoria::raster {
namespace {

constexpr uint32_t kPositionMask = (1U << kPlaceRecordShift) - 1;

uint32_t x_of(uint32_t place) { return place & kPlaceCoordinateMask; }
uint32_t y_of(uint32_t place) { return place >> kPlaceYShift & kPlaceCoordinateMask; }

// Of a square's mask, the pixels of each fragment of a coarse quad that starts that far above and left of the square.
constexpr std::array<uint32_t, kPixelsInQuad> fragment_masks(ShadingRate rate, uint32_t left, uint32_t top) {
  std::array<uint32_t, kPixelsInQuad> masks{};
  for (uint32_t y = 0; y < kSquarePixels; ++y) {
    for (uint32_t x = 0; x < kSquarePixels; ++x) {
      const uint32_t column = (left + x) >> width_bits_of(rate);
      const uint32_t row = (top + y) >> height_bits_of(rate);
      if (column < 2 && row < 2) masks[2 * row + column] |= 1U << bit_in_square(x, y);
    }
  }
  return masks;
}

// By rate, and by which of two by two squares it is.
constexpr auto kFragmentMasks = [] {
  std::array<std::array<std::array<uint32_t, kPixelsInQuad>, 4>, kShadingRateCodes> masks{};
  for (const ShadingRate rate : kShadingRates) {
    for (uint32_t square = 0; square < 4; ++square) {
      masks[rate][square] = fragment_masks(rate, square % 2 * kSquarePixels, square / 2 * kSquarePixels);
    }
  }
  return masks;
}();

}  // namespace

// Lists the coarse quads of one rate.
template <uint32_t kSamples>
class CoarsePacker::Run {
 public:
  Run(CoarsePacker& packer, const Work& work, ShadingRate rate)
      : packer_(packer),
        work_(work),
        rate_(rate),
        within_(((2U << height_bits_of(rate)) - 1) << kPlaceYShift | ((2U << width_bits_of(rate)) - 1)),
        quads_each_(work.plan.quads_in_subgroup),
        is_ordered_(work.plan.is_order_dependent) {}

  void pack() {
    // Where fragments are one pixel wide or high, a square has a second coarse quad.
    const uint32_t second_x = width_bits_of(rate_) == 0 ? 2 : 0;
    const uint32_t second_y = height_bits_of(rate_) == 0 ? 2 : 0;
    const SquareList squares = work_.squares;
    for (uint32_t square = 0, end = work_.count; square < end; ++square) {
      if (packer_.rates_[square] != rate_) continue;
      // Each of the two may close a subgroup, and so does shade().
      if (count_ > kCapacity - 3 * quads_each_) shade();
      const uint16_t* masks = squares.masks + square * kSamples;
      add(squares.places[square], masks, 0);
      if (second_x + second_y == 0) continue;
      add(squares.places[square] + (second_y << kPlaceYShift | second_x), masks, bit_in_square(second_x, second_y));
    }
    shade();
  }

 private:
  // Adds the pixels of a square from that place on, which is that bit of its masks.
  [[gnu::always_inline]] void add(uint32_t place, const uint16_t* masks, uint32_t first_bit) {
    const uint32_t offset = place & within_;
    const auto own = simd::load<simd::Uints4>(&kFragmentMasks[rate_][x_of(offset) / kSquarePixels + y_of(offset) / 2]);
    std::array<simd::Uints4, kSamples> covered;
    simd::Uints4 any{};
    for (uint32_t sample = 0; sample < kSamples; ++sample) {
      any |= covered[sample] = own & static_cast<uint32_t>(masks[sample] >> first_bit);
    }
    if (simd::is_zero(any)) return;

    const uint32_t start = place - offset;
    uint16_t& latest = packer_.latest_[x_of(start) / 2 + y_of(start) / 2 * kQuadsInRow];
    const uint32_t earlier = latest < count_ ? packer_.places_[latest] : UINT32_MAX;
    if (earlier == start) {
      for (uint32_t sample = 0; sample < kSamples; ++sample) masks_of(latest, sample) |= covered[sample];
      return;
    }
    if (is_ordered_ && ((earlier ^ start) & kPositionMask) == 0 && (latest ^ count_) < quads_each_) close_subgroup();
    latest = static_cast<uint16_t>(count_);
    for (uint32_t sample = 0; sample < kSamples; ++sample) masks_of(count_, sample) = covered[sample];
    packer_.places_[count_++] = start;
  }

  simd::Uints4& masks_of(size_t quad, size_t sample) const {
    const size_t in_subgroup = quad & (quads_each_ - 1);
    return packer_.masks_[(quad - in_subgroup) * kSamples + sample * quads_each_ + in_subgroup];
  }

  void close_subgroup() {
    for (; (count_ & (quads_each_ - 1)) != 0; ++count_) {
      packer_.places_[count_] = packer_.places_[count_ - 1];
      for (uint32_t sample = 0; sample < kSamples; ++sample) masks_of(count_, sample) = simd::Uints4{};
    }
  }

  void shade() {
    if (count_ == 0) return;
    close_subgroup();
    const auto subgroup_count = static_cast<uint32_t>(std::exchange(count_, 0) / quads_each_);
    work_.shade({LaneFill::Quads, packer_.places_.data(), packer_.masks_.data(), subgroup_count, 0, rate_});
  }

  CoarsePacker& packer_;
  const Work& work_;
  const ShadingRate rate_;
  const uint32_t within_;    // the bits of a place that say where in its coarse quad it lies
  const size_t quads_each_;  // in a subgroup
  const bool is_ordered_;
  size_t count_ = 0;
};

// Primitives of different rates may overlap, so they keep their order.
void CoarsePacker::pack(const Work& work) {
  const DrawPlan& plan = work.plan;
  if (plan.state.shading_rate.primitive_combiner == VK_FRAGMENT_SHADING_RATE_COMBINER_OP_KEEP_KHR) {
    return pack_at_primitive_rate(work, 0);
  }
  const auto rate_of = [&](uint32_t square) -> ShadingRate {
    const std::byte* record =
        work.records + (work.squares.places[square] >> kPlaceRecordShift) * plan.records.stride_bytes;
    return reinterpret_cast<const RecordDetails*>(record + sizeof(RecordHead))->shading_rate;
  };
  for (uint32_t first = 0, end = 0; first < work.count; first = end) {
    const ShadingRate rate = rate_of(first);
    while (end < work.count && rate_of(end) == rate) ++end;
    Work part = work;
    part.squares = {work.squares.places + first, work.squares.masks + first * plan.samples.count};
    part.count = end - first;
    pack_at_primitive_rate(part, rate);
  }
}

// Squares of different rates then lie in different texels of the attachment, so their order is free.
void CoarsePacker::pack_at_primitive_rate(const Work& work, ShadingRate primitive_rate) {
  const uint32_t rates = find_rates(work, primitive_rate);
  for_each_bit(rates & ~1U, [&](ShadingRate rate) {
    switch (work.plan.samples.count) {
      case 1: return Run<1>(*this, work, rate).pack();
      case 2: return Run<2>(*this, work, rate).pack();
      case 4: return Run<4>(*this, work, rate).pack();
      default: return Run<kMaxSamples>(*this, work, rate).pack();
    }
  });
  if ((rates & 1) != 0) pack_pixels(work);
}

// Sets the rate of each square, and gives a bit for each rate that occurs.
uint32_t CoarsePacker::find_rates(const Work& work, ShadingRate primitive_rate) {
  const DrawPlan& plan = work.plan;
  if (plan.rate_attachment == nullptr) {
    const ShadingRate rate = combined_rate(plan.state, primitive_rate, 0);
    std::fill_n(rates_.begin(), work.count, rate);
    return 1U << rate;
  }
  uint32_t texels = 0;
  for (uint32_t square = 0; square < work.count; ++square) {
    const uint32_t place = work.squares.places[square];
    rates_[square] =
        rate_at(*plan.rate_attachment, work.tile.x + x_of(place), work.tile.y + y_of(place), work.tile.layer);
    texels |= 1U << rates_[square];
  }
  std::array<ShadingRate, kShadingRateCodes> by_texel{};
  uint32_t rates = 0;
  for_each_bit(texels, [&](uint32_t texel) {
    by_texel[texel] = combined_rate(plan.state, primitive_rate, static_cast<ShadingRate>(texel));
    rates |= 1U << by_texel[texel];
  });
  for (ShadingRate& rate : std::span(rates_).first(work.count)) rate = by_texel[rate];
  return rates;
}

// Overwrites the squares of the other rates.
void CoarsePacker::pack_pixels(const Work& work) {
  const SquareList& squares = work.squares;
  const uint32_t samples = work.plan.samples.count;
  uint32_t kept = 0;
  for (uint32_t square = 0; square < work.count; ++square) {
    if (rates_[square] != 0) continue;
    squares.places[kept] = squares.places[square];
    for (uint32_t sample = 0; sample < samples; ++sample) {
      squares.masks[kept * samples + sample] = squares.masks[square * samples + sample];
    }
    ++kept;
  }
  pixel_packer_.pack(work.plan, squares, kept, work.shade);
}

}  // namespace scoria::raster
