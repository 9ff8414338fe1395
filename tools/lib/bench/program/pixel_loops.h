// Hand-written AVX2 loops for the two things that frames spend most time on. They show what the machine can do.

#pragma once

#include <cstdint>

namespace scoria::benchmark {

inline constexpr uint32_t kLoopImageSize = 256;  // RGBA8 and square, so that it stays in the second-level cache

// One bilinear sample for each texel, from float coordinates of its own to four floats. Returns their sum.
// The image has a row and a texel of padding after it.
float sample_bilinearly(const uint32_t* image, float shift);

// Blends four floats for each texel over the image, by their alpha.
void blend_over(uint32_t* image, float alpha);

}  // namespace scoria::benchmark
