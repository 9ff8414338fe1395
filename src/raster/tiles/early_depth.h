#pragma once

#include <cstddef>
#include <cstdint>

#include "raster/draw_plan.h"
#include "raster/simd.h"

namespace scoria::raster {

// The rasteriser's depth test, for half a square at a time. It must decide as raster/fragment/depth_stencil.cpp does.
template <DepthStorage kStorage>
class EarlyDepthTest {
 public:
  static constexpr uint32_t kTexelBytes = kStorage == DepthStorage::Unorm16 ? 2 : 4;

  explicit EarlyDepthTest(const EarlyDepth& depth) : write_(depth.write) {
    // The bits of a VkCompareOp admit less, equal and greater. Two comparisons tell the three apart, as the outcomes
    // that differ from that of equal.
    const int32_t equal = (depth.compare & VK_COMPARE_OP_EQUAL) != 0 ? -1 : 0;
    if_equal_ = simd::splat(equal);
    less_differs_ = simd::splat((depth.compare & VK_COMPARE_OP_LESS) != 0 ? ~equal : equal);
    greater_differs_ = simd::splat((depth.compare & VK_COMPARE_OP_GREATER) != 0 ? ~equal : equal);
  }

  // Lanes are outside where their sign bit is set. Gives the lanes that are inside and pass, in the same way.
  [[gnu::always_inline]] simd::Ints run(std::byte* texels, simd::Floats depth, simd::Ints outside) const {
    const simd::Ints stored = load(texels);
    simd::Ints incoming;
    simd::Ints differs;
    if constexpr (kStorage == DepthStorage::Float32) {
      incoming = simd::bits_of(depth);
      const simd::Floats old = simd::from_bits(stored);
      differs = ((depth < old) & less_differs_) | ((depth > old) & greater_differs_);
    } else {
      incoming = simd::round_to_ints(depth * static_cast<float>(kMaxValue));
      differs = ((incoming < stored) & less_differs_) | ((incoming > stored) & greater_differs_);
    }
    const simd::Ints passed = (differs ^ if_equal_) & ~outside;
    if (write_) store(texels, simd::bits_of(simd::select(passed, simd::from_bits(incoming), simd::from_bits(stored))));
    return passed;
  }

 private:
  static constexpr int32_t kMaxValue = kStorage == DepthStorage::Unorm16 ? 0xFFFF : 0xFFFFFF;

  static simd::Ints load(const std::byte* texels) {
    if constexpr (kStorage == DepthStorage::Unorm16) {
      return simd::ints(_mm256_cvtepu16_epi32(_mm_loadu_si128(reinterpret_cast<const __m128i*>(texels))));
    }
    const simd::Ints words = simd::ints(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(texels)));
    return kStorage == DepthStorage::Unorm24 ? words & kMaxValue : words;
  }

  static void store(std::byte* texels, simd::Ints values) {
    const __m256i words = simd::raw(values);
    if constexpr (kStorage == DepthStorage::Unorm16) {
      _mm_storeu_si128(reinterpret_cast<__m128i*>(texels),
                       _mm_packus_epi32(_mm256_castsi256_si128(words), _mm256_extracti128_si256(words, 1)));
    } else {
      _mm256_storeu_si256(reinterpret_cast<__m256i*>(texels), words);
    }
  }

  simd::Ints if_equal_;
  simd::Ints less_differs_;
  simd::Ints greater_differs_;
  bool write_;
};

}  // namespace scoria::raster
