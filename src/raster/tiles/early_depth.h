#pragma once

#include <cstddef>
#include <cstdint>

#include "platform/simd/simd.h"
#include "raster/draw_plan.h"

namespace scoria::raster {

// The rasteriser's depth test, for half a square at a time. It must decide as raster/fragment/depth_stencil.cpp does.
template <DepthStorage kStorage>
class EarlyDepthTest {
 public:
  static constexpr uint32_t kTexelBytes = kStorage == DepthStorage::Unorm16 ? 2 : 4;

  explicit EarlyDepthTest(const EarlyDepth& depth) : write_(depth.write) {
    // A VkCompareOp is three bits: pass if less, if equal, if greater. The test starts from the outcome for equal, and
    // flips it in the lanes that are less or greater if their outcome differs. That needs only two comparisons.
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
      return simd::load_widened(reinterpret_cast<const uint16_t*>(texels));
    }
    const auto words = simd::load<simd::Ints>(texels);
    return kStorage == DepthStorage::Unorm24 ? words & kMaxValue : words;
  }

  static void store(std::byte* texels, simd::Ints values) {
    if constexpr (kStorage == DepthStorage::Unorm16) {
      simd::store_narrowed(reinterpret_cast<uint16_t*>(texels), values);
    } else {
      simd::store(texels, values);
    }
  }

  simd::Ints if_equal_;
  simd::Ints less_differs_;
  simd::Ints greater_differs_;
  bool write_;
};

}  // namespace scoria::raster
