#include "transfer/surface_ops.h"

#include <cstring>
#include <random>
#include <vector>

#include "catch.h"
#include "format/image.h"

namespace scoria::transfer {
namespace {

using format::Box;
using format::Surface;
using format::Tiling;

constexpr uint32_t kSize = 21;
constexpr VkFormat kFormats[] = {VK_FORMAT_R8_UINT, VK_FORMAT_R16_UINT, VK_FORMAT_R32_UINT, VK_FORMAT_R32G32_UINT,
                                 VK_FORMAT_R32G32B32A32_UINT};

// Two layers of random bytes.
struct Noise {
  Noise(std::mt19937& random, VkFormat format, Tiling tiling) {
    format::Image image({.format = format, .extent = {kSize, kSize, 1}, .layers = 2, .tiling = tiling});
    bytes.resize(image.size_bytes());
    for (std::byte& byte : bytes) byte = static_cast<std::byte>(random());
    image.bind(bytes.data());
    surface = image.surface(0, 0);
  }

  // The bytes as they would be with each block of the box replaced by block_for(x, y), counted from its corner.
  template <typename BlockFor>
  std::vector<std::byte> with(const Box& box, const BlockFor& block_for) const {
    std::vector<std::byte> result = bytes;
    for (uint32_t y = 0; y < box.height; ++y) {
      for (uint32_t x = 0; x < box.width; ++x) {
        const auto offset = surface.block(box.x + x, box.y + y, box.slice) - bytes.data();
        std::memcpy(result.data() + offset, block_for(x, y), surface.format->block_bytes);
      }
    }
    return result;
  }

  std::vector<std::byte> bytes;
  Surface surface;
};

uint32_t below(std::mt19937& random, uint32_t limit) { return static_cast<uint32_t>(random() % limit); }

Box place(std::mt19937& random, uint32_t width, uint32_t height) {
  return {below(random, kSize - width + 1), below(random, kSize - height + 1), below(random, 2), width, height};
}

}  // namespace

TEST_CASE("a copy between any tilings writes its box and nothing else") {
  std::mt19937 random(1);
  for (const VkFormat format : kFormats) {
    for (uint32_t round = 0; round < 120; ++round) {
      const Noise source(random, format, static_cast<Tiling>(round % 2));
      const Noise target(random, format, static_cast<Tiling>(round / 2 % 2));
      const Box from = place(random, 1 + below(random, kSize), 1 + below(random, kSize));
      const Box to = round % 3 == 0 ? from : place(random, from.width, from.height);
      const auto expected = target.with(
          to, [&](uint32_t x, uint32_t y) { return source.surface.block(from.x + x, from.y + y, from.slice); });
      copy_surface(source.surface, from, target.surface, {to.x, to.y, to.slice});
      CAPTURE(format, round);
      REQUIRE((target.bytes == expected));
    }
  }
}

TEST_CASE("a fill writes its box and nothing else") {
  std::mt19937 random(2);
  texture::PackedTexel texel;
  for (std::byte& byte : texel.bytes) byte = static_cast<std::byte>(random());
  const auto check_fills = [&](VkFormat format, Tiling tiling) {
    for (uint32_t round = 0; round < 30; ++round) {
      const Noise target(random, format, tiling);
      const Box box = place(random, 1 + below(random, kSize), 1 + below(random, kSize));
      const auto expected = target.with(box, [&](uint32_t, uint32_t) { return texel.bytes.data(); });
      fill_surface(target.surface, box, texel);
      CAPTURE(format, round);
      REQUIRE((target.bytes == expected));
    }
  };
  for (const VkFormat format : kFormats) check_fills(format, Tiling::Tiled);
  for (const VkFormat format : {VK_FORMAT_R8G8B8_UINT, VK_FORMAT_R32_UINT, VK_FORMAT_R32G32B32_UINT}) {
    check_fills(format, Tiling::Linear);
  }
}

}  // namespace scoria::transfer
