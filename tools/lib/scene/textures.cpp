#include "scene/textures.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "gpu/sparse.h"

namespace scoria::scene {
namespace {

using Rgba8 = std::array<uint8_t, 4>;

struct Bc1Block {
  uint16_t light;
  uint16_t dark;
  uint32_t choices;
};

Rgba8 unpack(uint32_t pixel) { return std::bit_cast<Rgba8>(pixel); }

// Runs from 1 to 0 and back in each unit.
float zigzag(float phase) { return std::abs(2 * (phase - std::floor(phase)) - 1); }

uint32_t paving_pixel(float u, float v, float grain) {
  constexpr float kStonesAcross = 4;
  constexpr float kJointStart = 0.95f;
  const auto column = static_cast<uint32_t>(u * kStonesAcross);
  const auto row = static_cast<uint32_t>(v * kStonesAcross);
  const float stone = scramble_to_unit(row * 16 + column);
  const float vein = zigzag(9 * u + 5 * v + 7 * stone + 0.7f * zigzag(11 * v - 3 * u) + 0.3f * zigzag(29 * u));
  const bool joint = std::max(zigzag(u * kStonesAcross), zigzag(v * kStonesAcross)) > kJointStart;
  const float base = (column + row) % 2 ? 0.86f : 0.62f;
  const float level = 255 * (joint ? 0.3f : base + 0.08f * stone - 0.12f * vein * vein * vein + 0.04f * grain);
  return std::bit_cast<uint32_t>(Rgba8{static_cast<uint8_t>(level), static_cast<uint8_t>(0.97f * level),
                                       static_cast<uint8_t>(0.92f * level), 255});
}

std::vector<uint32_t> halve(const std::vector<uint32_t>& pixels, uint32_t size) {
  std::vector<uint32_t> half(pixels.size() / 4);
  for (uint32_t i = 0; i < half.size(); ++i) {
    const uint32_t corner = i / (size / 2) * 2 * size + i % (size / 2) * 2;
    Rgba8 mean;
    for (size_t channel = 0; channel < mean.size(); ++channel) {
      uint32_t sum = 2;
      for (const uint32_t step : {0u, 1u, size, size + 1}) sum += unpack(pixels[corner + step])[channel];
      mean[channel] = sum / 4;
    }
    half[i] = std::bit_cast<uint32_t>(mean);
  }
  return half;
}

uint16_t to_rgb565(Rgba8 color) { return (color[0] >> 3) << 11 | (color[1] >> 2) << 5 | color[2] >> 3; }

// Good enough for nearly grey pixels: the ends are the lightest and the darkest.
Bc1Block encode_bc1(const std::array<Rgba8, 16>& pixels) {
  constexpr uint32_t kChoiceFromDarkToLight[] = {1, 3, 2, 0};
  const auto [dark, light] = std::minmax_element(pixels.begin(), pixels.end());
  Bc1Block block{to_rgb565(*light), to_rgb565(*dark), 0};
  if (block.light <= block.dark) return block;
  const int range = (*light)[0] - (*dark)[0] + 1;
  for (size_t i = 0; i < pixels.size(); ++i) {
    block.choices |= kChoiceFromDarkToLight[4 * (pixels[i][0] - (*dark)[0]) / range] << 2 * i;
  }
  return block;
}

std::vector<Bc1Block> compress(const std::vector<uint32_t>& pixels, uint32_t size) {
  std::vector<Bc1Block> blocks;
  for (uint32_t top = 0; top < size; top += 4) {
    for (uint32_t left = 0; left < size; left += 4) {
      std::array<Rgba8, 16> block;
      for (uint32_t i = 0; i < block.size(); ++i) {
        block[i] = unpack(pixels[(top + i / 4) % size * size + (left + i % 4) % size]);
      }
      blocks.push_back(encode_bc1(block));
    }
  }
  return blocks;
}

}  // namespace

std::vector<uint32_t> paving_pixels(uint32_t width, uint32_t height) {
  std::vector<uint32_t> pixels(size_t{width} * height);
  for (uint32_t y = 0, i = 0; y < height; ++y) {
    for (uint32_t x = 0; x < width; ++x, ++i) {
      pixels[i] = paving_pixel(static_cast<float>(x) / width, static_cast<float>(y) / height, scramble_to_unit(i));
    }
  }
  return pixels;
}

gpu::Image make_paving_texture(gpu::Device& device, VkFormat format, uint32_t size, VkImageCreateFlags flags) {
  const bool compressed = format >= VK_FORMAT_BC1_RGB_UNORM_BLOCK && format <= VK_FORMAT_BC1_RGBA_SRGB_BLOCK;
  const gpu::Image texture = device.image({.format = format,
                                           .width = size,
                                           .height = size,
                                           .levels = static_cast<uint32_t>(std::bit_width(size)),
                                           .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                                           .flags = flags});
  if ((flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT) != 0) gpu::make_resident(device, texture);
  std::vector<uint32_t> pixels = paving_pixels(size, size);
  for (uint32_t level = 0; size > 0; ++level, size /= 2) {
    if (compressed) {
      device.write(texture, compress(pixels, size), {level});
    } else {
      device.write(texture, pixels, {level});
    }
    pixels = halve(pixels, size);
  }
  return texture;
}

VkSampler make_trilinear_sampler(gpu::Device& device) {
  return device.sampler({VK_FILTER_LINEAR, VK_SAMPLER_MIPMAP_MODE_LINEAR, VK_SAMPLER_ADDRESS_MODE_REPEAT});
}

}  // namespace scoria::scene
