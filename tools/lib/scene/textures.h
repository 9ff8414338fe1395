#pragma once

#include <cstdint>
#include <vector>

#include "gpu/device.h"

namespace scoria::scene {

// A well-mixed function of its argument, for data that is the same on every run.
inline uint32_t scramble(uint32_t value) {
  constexpr uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
  uint64_t mixed = (value + 1) * kGoldenRatio;
  mixed = (mixed ^ mixed >> 29) * kGoldenRatio;
  return static_cast<uint32_t>(mixed >> 32);
}

// From 0 up to 1.
inline float scramble_to_unit(uint32_t value) { return static_cast<float>(scramble(value) >> 8) * 0x1p-24f; }

// RGBA8 pixels of veined paving stones, which tile without a seam.
std::vector<uint32_t> paving_pixels(uint32_t width, uint32_t height);

// The same, with all mip levels, in an RGBA8 or a BC1 format. `size` is a power of two. A sparse one is
// wholly resident.
gpu::Image make_paving_texture(gpu::Device& device, VkFormat format, uint32_t size, VkImageCreateFlags flags = 0);

VkSampler make_trilinear_sampler(gpu::Device& device);

}  // namespace scoria::scene
