#include <algorithm>
#include <vector>

#include "catch.h"
#include "format/image.h"

namespace scoria::format {
namespace {

// Marks the bytes of every block of a surface, and says whether all were free.
bool claim(const Surface& surface, const std::byte* start, std::vector<bool>& is_taken) {
  bool were_free = true;
  for (uint32_t i = 0; i < surface.width * surface.height * surface.slices * surface.samples; ++i) {
    const uint32_t picture = i / surface.width / surface.height;
    const std::byte* block = surface.block(i % surface.width, i / surface.width % surface.height,
                                           picture / surface.samples, picture % surface.samples);
    for (uint32_t byte = 0; byte < surface.format->block_bytes; ++byte) {
      were_free &= !is_taken.at(block - start + byte);
      is_taken.at(block - start + byte) = true;
    }
  }
  return were_free;
}

}  // namespace

TEST_CASE("the table has the sizes and channels that format names spell") {
  CHECK(info(VK_FORMAT_R16G16B16_SFLOAT).block_bytes == 6);
  CHECK(info(VK_FORMAT_R64G64B64A64_SFLOAT).channels[3].first_bit == 192);
  CHECK(info(VK_FORMAT_B8G8R8A8_SRGB).channels[0].first_bit == 16);
  CHECK(info(VK_FORMAT_A2R10G10B10_SINT_PACK32).channels[0].first_bit == 20);
  CHECK(info(VK_FORMAT_A2R10G10B10_SINT_PACK32).numeric == Numeric::Sint);
  CHECK(info(VK_FORMAT_R10X6G10X6_UNORM_2PACK16).channels[1].first_bit == 22);
  CHECK(info(VK_FORMAT_ASTC_10x6_SRGB_BLOCK).block_height == 6);
  CHECK(info(VK_FORMAT_G16_B16R16_2PLANE_422_UNORM).planes[1] == VK_FORMAT_R16G16_UNORM);
  CHECK(aspect_format(info(VK_FORMAT_D24_UNORM_S8_UINT), VK_IMAGE_ASPECT_STENCIL_BIT).format == VK_FORMAT_S8_UINT);
  CHECK_FALSE(info(VK_FORMAT_PVRTC1_2BPP_UNORM_BLOCK_IMG).is_defined());
  for (uint32_t id = 0; id < id_count(); ++id) REQUIRE(id_of(info_of_id(static_cast<Id>(id)).format) == id);
}

TEST_CASE("the rows of a linear texture follow each other with no gap") {
  const Image image({.format = VK_FORMAT_R8G8B8A8_UNORM, .extent = {256, 256, 1}, .tiling = Tiling::Linear});
  CHECK(image.surface(0, 0).row_pitch_bytes == 1024);
}

TEST_CASE("a tiled square holds its quads column by column") {
  const uint32_t expected[4][6] = {
      {0, 1, 8, 9, 16, 17}, {2, 3, 10, 11, 18, 19}, {4, 5, 12, 13, 20, 21}, {6, 7, 14, 15, 22, 23}};
  for (uint32_t y = 0; y < 8; ++y) {
    for (uint32_t x = 0; x < 6; ++x) {
      CHECK(column_offset_bytes(Tiling::Tiled, 4, x) + row_offset_bytes(Tiling::Tiled, 4, y, 100U) ==
            expected[y % 4][x] * 4 + y / 4 * 400);
    }
  }
}

TEST_CASE("no two blocks of an image share a byte, and all are inside it") {
  const ImageShape shapes[] = {
      {VK_FORMAT_R8G8B8A8_UNORM, VK_IMAGE_TYPE_2D, {65, 9, 1}, 7, 2, 1, Tiling::Tiled},
      {VK_FORMAT_R8G8B8_UNORM, VK_IMAGE_TYPE_3D, {5, 7, 6}, 3},
      {VK_FORMAT_D32_SFLOAT_S8_UINT, VK_IMAGE_TYPE_2D, {7, 5, 1}, 1, 3, 4, Tiling::Tiled},
      {VK_FORMAT_G8_B8_R8_3PLANE_420_UNORM, VK_IMAGE_TYPE_2D, {18, 6, 1}, 1, 2},
      {VK_FORMAT_ASTC_6x5_UNORM_BLOCK, VK_IMAGE_TYPE_2D, {20, 11, 1}, 5, 2, 1, Tiling::Linear, false, true},
  };
  for (const ImageShape& shape : shapes) {
    Image image(shape);
    std::vector<std::byte> memory(image.size_bytes());
    std::vector<bool> is_taken(memory.size());
    image.bind(memory.data());
    for (uint32_t i = 0; i < image.plane_count() * shape.levels; ++i) {
      CAPTURE(shape.format, i);
      CHECK(claim(image.surface(i / shape.levels, i % shape.levels), memory.data(), is_taken));
    }
  }
}

TEST_CASE("a wider image never needs less memory") {
  for (const VkFormat format : {VK_FORMAT_R8_UNORM, VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R32G32B32A32_SFLOAT}) {
    for (const Tiling tiling : {Tiling::Linear, Tiling::Tiled}) {
      std::vector<uint64_t> sizes;
      for (uint32_t width = 1; width < 1200; ++width) {
        sizes.push_back(Image({.format = format, .extent = {width, 64, 1}, .tiling = tiling}).size_bytes());
      }
      CHECK(std::ranges::is_sorted(sizes));
    }
  }
}

TEST_CASE("the largest picture is addressable, and two of them are not") {
  ImageShape shape = {VK_FORMAT_R32G32B32A32_SFLOAT, VK_IMAGE_TYPE_2D, {16384, 16384, 1}};
  CHECK(Image(shape).is_addressable());
  shape.layers = 2;
  CHECK_FALSE(Image(shape).is_addressable());
}

}  // namespace scoria::format
