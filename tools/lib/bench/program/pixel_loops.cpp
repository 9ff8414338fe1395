#include "bench/program/pixel_loops.h"

#include <immintrin.h>

#include <array>

namespace scoria::benchmark {
namespace {

using Floats = float __attribute__((vector_size(32)));
using Words = uint32_t __attribute__((vector_size(32)));
using Shorts = uint16_t __attribute__((vector_size(32)));

constexpr uint32_t kLanes = 8;
constexpr Floats kLaneIndices = {0, 1, 2, 3, 4, 5, 6, 7};

// Red and blue, then green and alpha, in sixteen bits each.
struct Pairs {
  Shorts even;
  Shorts odd;
};

Pairs split(__m256 texels) {
  const auto bytes = reinterpret_cast<Shorts>(texels);
  return {bytes & 0xFF, bytes >> 8};
}

Shorts in_both_halves(Words value) { return reinterpret_cast<Shorts>(value | value << 16); }

Shorts high_product(Shorts a, Shorts b) {
  return reinterpret_cast<Shorts>(_mm256_mulhi_epu16(reinterpret_cast<__m256i>(a), reinterpret_cast<__m256i>(b)));
}

Words clamp_and_round(Floats value, float highest) {
  const __m256 clamped = _mm256_min_ps(_mm256_max_ps(value, _mm256_setzero_ps()), _mm256_set1_ps(highest));
  return reinterpret_cast<Words>(_mm256_cvtps_epi32(clamped));
}

// Each lane's texel and its right neighbour, mixed into 8.8 bits.
[[gnu::always_inline]] inline Pairs filter_row(const uint32_t* row, const volatile uint32_t* indices, Shorts weight) {
  const auto two_lanes = [&](uint32_t lane) {
    const __m128 first = _mm_castsi128_ps(_mm_loadu_si64(row + indices[lane]));
    return _mm_loadh_pi(first, reinterpret_cast<const __m64*>(row + indices[lane + 1]));
  };
  const __m256 low = _mm256_set_m128(two_lanes(4), two_lanes(0));
  const __m256 high = _mm256_set_m128(two_lanes(6), two_lanes(2));
  const Pairs left = split(_mm256_shuffle_ps(low, high, 0x88));
  const Pairs right = split(_mm256_shuffle_ps(low, high, 0xDD));
  return {left.even * (256 - weight) + right.even * weight, left.odd * (256 - weight) + right.odd * weight};
}

}  // namespace

float sample_bilinearly(const uint32_t* image, float shift) {
  constexpr float kSteps = 256;
  constexpr float kEnd = (kLoopImageSize - 1) * kSteps;
  std::array<Floats, 4> sums{};
  for (uint32_t index = 0; index < kLoopImageSize * kLoopImageSize; index += kLanes) {
    const uint32_t row = index / kLoopImageSize;
    const Words x = clamp_and_round((kLaneIndices + static_cast<float>(index % kLoopImageSize)) * kSteps + shift, kEnd);
    const Words y = clamp_and_round(kLaneIndices * shift + static_cast<float>(row) * kSteps, kEnd);
    // Scalar registers get the lanes sooner through memory than out of the vector.
    const volatile Words texels = (y >> 8) * kLoopImageSize + (x >> 8);
    const auto* indices = reinterpret_cast<const volatile uint32_t*>(&texels);
    const Pairs top = filter_row(image, indices, in_both_halves(x & 0xFF));
    const Pairs bottom = filter_row(image + kLoopImageSize, indices, in_both_halves(x & 0xFF));
    const Shorts weight = in_both_halves(y & 0xFF) << 8;
    const auto add = [&](Floats& low, Floats& high, Shorts above, Shorts below) {
      const auto mixed = reinterpret_cast<Words>(above - high_product(above, weight) + high_product(below, weight));
      low += _mm256_cvtepi32_ps(reinterpret_cast<__m256i>(mixed & 0xFFFF)) * (1 / 65280.0F);
      high += _mm256_cvtepi32_ps(reinterpret_cast<__m256i>(mixed >> 16)) * (1 / 65280.0F);
    };
    add(sums[0], sums[2], top.even, bottom.even);
    add(sums[1], sums[3], top.odd, bottom.odd);
  }
  const Floats total = sums[0] + sums[1] + sums[2] + sums[3];
  float sum = 0;
  for (uint32_t lane = 0; lane < kLanes; ++lane) sum += total[lane];
  return sum;
}

void blend_over(uint32_t* image, float alpha) {
  Floats ramp = kLaneIndices / (kLoopImageSize * kLoopImageSize);
  for (uint32_t index = 0; index < kLoopImageSize * kLoopImageSize; index += kLanes) {
    ramp += static_cast<float>(kLanes) / (kLoopImageSize * kLoopImageSize);
    const auto channel = [&](float scale) { return clamp_and_round(ramp * (65280 * scale), 65280); };
    const Words source_alpha = channel(alpha);
    const Shorts weight = in_both_halves(source_alpha);
    auto* place = reinterpret_cast<__m256i*>(image + index);
    const auto old = reinterpret_cast<Shorts>(_mm256_loadu_si256(place));
    const auto mix = [&](Words low, Words high, Shorts destination) {
      const auto source = reinterpret_cast<Shorts>(low | high << 16);
      return destination - high_product(destination, weight) + high_product(source, weight) + 0x80;
    };
    const Shorts even = mix(channel(0.9F), channel(0.5F), old << 8);
    const Shorts odd = mix(channel(0.7F), source_alpha, old & 0xFF00);
    _mm256_storeu_si256(place, reinterpret_cast<__m256i>(even >> 8 | (odd & 0xFF00)));
  }
}

}  // namespace scoria::benchmark
