#include "raster/shading_rate.h"

namespace scoria::raster {
namespace {

// "Combining the Fragment Shading Rates" wants the largest rate that fits. In kShadingRates that is the first.
ShadingRate clamped(uint32_t width_bits, uint32_t height_bits, uint32_t samples) {
  for (const ShadingRate rate : kShadingRates) {
    const bool fits = width_bits_of(rate) <= width_bits && height_bits_of(rate) <= height_bits;
    if (fits && samples <= max_samples_at(rate)) return rate;
  }
  return 0;
}

uint32_t combine_bits(uint8_t combiner, uint32_t first, uint32_t second) {
  switch (combiner) {
    case VK_FRAGMENT_SHADING_RATE_COMBINER_OP_REPLACE_KHR: return second;
    case VK_FRAGMENT_SHADING_RATE_COMBINER_OP_MIN_KHR: return std::min(first, second);
    case VK_FRAGMENT_SHADING_RATE_COMBINER_OP_MAX_KHR: return std::max(first, second);
    case VK_FRAGMENT_SHADING_RATE_COMBINER_OP_MUL_KHR: return first + second;
    default: return first;
  }
}

}  // namespace

// The inputs of both combiners are clamped, as fragmentShadingRateClampCombinerInputs promises.
ShadingRate combined_rate(const GraphicsState& state, ShadingRate primitive, ShadingRate attachment) {
  const uint32_t samples = state.multisample.samples;
  const auto clamp = [&](ShadingRate rate) { return clamped(width_bits_of(rate), height_bits_of(rate), samples); };
  const auto combine = [&](uint8_t combiner, ShadingRate first, ShadingRate second) {
    return clamped(combine_bits(combiner, width_bits_of(first), width_bits_of(second)),
                   combine_bits(combiner, height_bits_of(first), height_bits_of(second)), samples);
  };
  const ShadingRateState& rates = state.shading_rate;
  return combine(rates.attachment_combiner, combine(rates.primitive_combiner, clamp(rates.rate), clamp(primitive)),
                 clamp(attachment));
}

}  // namespace scoria::raster
