#include "format/format.h"

#include <algorithm>
#include <initializer_list>
#include <string_view>

#include "vulkan_additions.h"

namespace scoria::format {
namespace {

using enum Numeric;

constexpr VkFormat after(VkFormat format, uint32_t steps) { return static_cast<VkFormat>(format + steps); }

// Channels as a format's name spells them, from the least significant bit up. X is padding.
constexpr Info channels(std::string_view layout) {
  Info info{.kind = Kind::Plain, .aspects = VK_IMAGE_ASPECT_COLOR_BIT};
  uint32_t position = 0;
  while (!layout.empty()) {
    const size_t channel = std::string_view("RGBA").find(layout.front());
    uint32_t bits = 0;
    for (layout.remove_prefix(1); !layout.empty() && layout.front() <= '9'; layout.remove_prefix(1)) {
      bits = bits * 10 + static_cast<uint32_t>(layout.front() - '0');
    }
    if (channel != std::string_view::npos && info.channels[channel].bits == 0) {
      info.channels[channel] = {static_cast<uint8_t>(position), static_cast<uint8_t>(bits)};
    }
    position += bits;
  }
  info.block_bytes = static_cast<uint8_t>(position / 8);
  return info;
}

// The same from the most significant bit down.
constexpr Info packed(std::string_view layout) {
  Info info = channels(layout);
  for (Channel& channel : info.channels) {
    if (channel.bits == 0) continue;
    channel.first_bit = static_cast<uint8_t>(info.block_bytes * 8 - channel.first_bit - channel.bits);
  }
  return info;
}

constexpr Info of_kind(Kind kind, Info info) {
  info.kind = kind;
  return info;
}

constexpr Info of_aspect(VkImageAspectFlags aspects, Info info) {
  info.aspects = static_cast<uint8_t>(aspects);
  return info;
}

constexpr Info interleaved(std::string_view layout) {
  Info info = of_kind(Kind::Interleaved422, channels(layout));
  info.block_width = 2;
  info.chroma_shift_x = 1;
  return info;
}

struct Subsampling {
  uint8_t shift_x;
  uint8_t shift_y;
};
constexpr Subsampling k420 = {1, 1};
constexpr Subsampling k422 = {1, 0};
constexpr Subsampling k444 = {0, 0};

// VkFormat values are consecutive within the core and within each extension. Ids pack these runs together.
struct Run {
  VkFormat first;
  VkFormat last;
};
constexpr Run kRuns[] = {
    {VK_FORMAT_UNDEFINED, VK_FORMAT_ASTC_12x12_SRGB_BLOCK},
    {VK_FORMAT_G8B8G8R8_422_UNORM, VK_FORMAT_G16_B16_R16_3PLANE_444_UNORM},
    {VK_FORMAT_G8_B8R8_2PLANE_444_UNORM, VK_FORMAT_G16_B16R16_2PLANE_444_UNORM},
    {VK_FORMAT_A4R4G4B4_UNORM_PACK16, VK_FORMAT_A4B4G4R4_UNORM_PACK16},
    {VK_FORMAT_A1B5G5R5_UNORM_PACK16, VK_FORMAT_A8_UNORM},
};

constexpr uint32_t length_of(const Run& run) { return static_cast<uint32_t>(run.last - run.first) + 1; }

constexpr Id index_of(VkFormat format) {
  uint32_t start = 0;
  for (const Run& run : kRuns) {
    if (format >= run.first && format <= run.last) return static_cast<Id>(start + (format - run.first));
    start += length_of(run);
  }
  return 0;
}

constexpr uint32_t kIdCount = [] {
  uint32_t count = 0;
  for (const Run& run : kRuns) count += length_of(run);
  return count;
}();
static_assert(kIdCount <= 256);

class Table {
 public:
  constexpr Table() {
    add_color_formats();
    add_depth_stencil_formats();
    add_compressed_formats();
    add_ycbcr_formats();
  }

  std::array<Info, kIdCount> entries{};

 private:
  constexpr const Info& at(VkFormat format) const { return entries[index_of(format)]; }

  // Formats that differ only in their numeric type have consecutive numbers.
  constexpr void add(VkFormat first, Info info, std::initializer_list<Numeric> numerics = {Unorm}) {
    info.format = first;
    for (const Numeric numeric : numerics) {
      info.id = index_of(info.format);
      info.numeric = numeric;
      if (info.kind != Kind::Planar) info.planes[0] = info.format;
      entries[info.id] = info;
      info.format = after(info.format, 1);
    }
  }

  constexpr void add_color_formats() {
    add(VK_FORMAT_R4G4_UNORM_PACK8, packed("R4G4"));
    add(VK_FORMAT_R4G4B4A4_UNORM_PACK16, packed("R4G4B4A4"));
    add(VK_FORMAT_B4G4R4A4_UNORM_PACK16, packed("B4G4R4A4"));
    add(VK_FORMAT_A4R4G4B4_UNORM_PACK16, packed("A4R4G4B4"));
    add(VK_FORMAT_A4B4G4R4_UNORM_PACK16, packed("A4B4G4R4"));
    add(VK_FORMAT_R5G6B5_UNORM_PACK16, packed("R5G6B5"));
    add(VK_FORMAT_B5G6R5_UNORM_PACK16, packed("B5G6R5"));
    add(VK_FORMAT_R5G5B5A1_UNORM_PACK16, packed("R5G5B5A1"));
    add(VK_FORMAT_B5G5R5A1_UNORM_PACK16, packed("B5G5R5A1"));
    add(VK_FORMAT_A1R5G5B5_UNORM_PACK16, packed("A1R5G5B5"));
    add(VK_FORMAT_A1B5G5R5_UNORM_PACK16, packed("A1B5G5R5"));
    add(VK_FORMAT_A8_UNORM, channels("A8"));

    const auto numerics_8 = {Unorm, Snorm, Uscaled, Sscaled, Uint, Sint, Srgb};
    add(VK_FORMAT_R8_UNORM, channels("R8"), numerics_8);
    add(VK_FORMAT_R8G8_UNORM, channels("R8G8"), numerics_8);
    add(VK_FORMAT_R8G8B8_UNORM, channels("R8G8B8"), numerics_8);
    add(VK_FORMAT_B8G8R8_UNORM, channels("B8G8R8"), numerics_8);
    add(VK_FORMAT_R8G8B8A8_UNORM, channels("R8G8B8A8"), numerics_8);
    add(VK_FORMAT_B8G8R8A8_UNORM, channels("B8G8R8A8"), numerics_8);
    add(VK_FORMAT_A8B8G8R8_UNORM_PACK32, packed("A8B8G8R8"), numerics_8);

    const auto numerics_10 = {Unorm, Snorm, Uscaled, Sscaled, Uint, Sint};
    add(VK_FORMAT_A2R10G10B10_UNORM_PACK32, packed("A2R10G10B10"), numerics_10);
    add(VK_FORMAT_A2B10G10R10_UNORM_PACK32, packed("A2B10G10R10"), numerics_10);

    const auto numerics_16 = {Unorm, Snorm, Uscaled, Sscaled, Uint, Sint, Sfloat};
    add(VK_FORMAT_R16_UNORM, channels("R16"), numerics_16);
    add(VK_FORMAT_R16G16_UNORM, channels("R16G16"), numerics_16);
    add(VK_FORMAT_R16G16B16_UNORM, channels("R16G16B16"), numerics_16);
    add(VK_FORMAT_R16G16B16A16_UNORM, channels("R16G16B16A16"), numerics_16);

    const auto numerics_wide = {Uint, Sint, Sfloat};
    add(VK_FORMAT_R32_UINT, channels("R32"), numerics_wide);
    add(VK_FORMAT_R32G32_UINT, channels("R32G32"), numerics_wide);
    add(VK_FORMAT_R32G32B32_UINT, channels("R32G32B32"), numerics_wide);
    add(VK_FORMAT_R32G32B32A32_UINT, channels("R32G32B32A32"), numerics_wide);
    add(VK_FORMAT_R64_UINT, channels("R64"), numerics_wide);
    add(VK_FORMAT_R64G64_UINT, channels("R64G64"), numerics_wide);
    add(VK_FORMAT_R64G64B64_UINT, channels("R64G64B64"), numerics_wide);
    add(VK_FORMAT_R64G64B64A64_UINT, channels("R64G64B64A64"), numerics_wide);

    add(VK_FORMAT_B10G11R11_UFLOAT_PACK32, packed("B10G11R11"), {Ufloat});
    add(VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, of_kind(Kind::SharedExponent, packed("X5B9G9R9")), {Ufloat});
  }

  constexpr void add_with_stencil(VkFormat format, VkFormat depth) {
    Info info = of_kind(Kind::Planar, of_aspect(VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT, at(depth)));
    info.block_bytes += 1;
    info.plane_count = 2;
    info.planes = {depth, VK_FORMAT_S8_UINT};
    add(format, info, {info.numeric});
  }

  constexpr void add_depth_stencil_formats() {
    add(VK_FORMAT_D16_UNORM, of_aspect(VK_IMAGE_ASPECT_DEPTH_BIT, channels("R16")));
    add(VK_FORMAT_X8_D24_UNORM_PACK32, of_aspect(VK_IMAGE_ASPECT_DEPTH_BIT, packed("X8R24")));
    add(VK_FORMAT_D32_SFLOAT, of_aspect(VK_IMAGE_ASPECT_DEPTH_BIT, channels("R32")), {Sfloat});
    add(VK_FORMAT_S8_UINT, of_aspect(VK_IMAGE_ASPECT_STENCIL_BIT, channels("R8")), {Uint});
    add_with_stencil(VK_FORMAT_D16_UNORM_S8_UINT, VK_FORMAT_D16_UNORM);
    add_with_stencil(VK_FORMAT_D24_UNORM_S8_UINT, VK_FORMAT_X8_D24_UNORM_PACK32);
    add_with_stencil(VK_FORMAT_D32_SFLOAT_S8_UINT, VK_FORMAT_D32_SFLOAT);
  }

  // Compressed formats come in pairs, as do the formats they decode to.
  using Pair = std::array<VkFormat, 2>;

  constexpr void add_compressed(VkFormat first, Codec codec, uint8_t block_bytes, Pair decoded, uint8_t width = 4,
                                uint8_t height = 4) {
    for (uint32_t i = 0; i < 2; ++i) {
      Info info = of_kind(Kind::Compressed, at(decoded[i]));
      info.codec = codec;
      info.block_bytes = block_bytes;
      info.block_width = width;
      info.block_height = height;
      info.decoded = decoded[i];
      if (codec == Codec::Bc1 || codec == Codec::Bc6h || codec == Codec::Etc2) info.channels[3] = {};
      const Numeric unsigned_halves = codec == Codec::Astc ? Unorm : Ufloat;
      add(after(first, i), info, {info.numeric == Sfloat && i == 0 ? unsigned_halves : info.numeric});
    }
  }

  constexpr void add_compressed_formats() {
    const Pair rgba = {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_SRGB};
    const Pair half = {VK_FORMAT_R16G16B16A16_SFLOAT, VK_FORMAT_R16G16B16A16_SFLOAT};
    add_compressed(VK_FORMAT_BC1_RGB_UNORM_BLOCK, Codec::Bc1, 8, rgba);
    add_compressed(VK_FORMAT_BC1_RGBA_UNORM_BLOCK, Codec::Bc1Alpha, 8, rgba);
    add_compressed(VK_FORMAT_BC2_UNORM_BLOCK, Codec::Bc2, 16, rgba);
    add_compressed(VK_FORMAT_BC3_UNORM_BLOCK, Codec::Bc3, 16, rgba);
    add_compressed(VK_FORMAT_BC4_UNORM_BLOCK, Codec::Bc4, 8, {VK_FORMAT_R8_UNORM, VK_FORMAT_R8_SNORM});
    add_compressed(VK_FORMAT_BC5_UNORM_BLOCK, Codec::Bc5, 16, {VK_FORMAT_R8G8_UNORM, VK_FORMAT_R8G8_SNORM});
    add_compressed(VK_FORMAT_BC6H_UFLOAT_BLOCK, Codec::Bc6h, 16, half);
    add_compressed(VK_FORMAT_BC7_UNORM_BLOCK, Codec::Bc7, 16, rgba);
    add_compressed(VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK, Codec::Etc2, 8, rgba);
    add_compressed(VK_FORMAT_ETC2_R8G8B8A1_UNORM_BLOCK, Codec::Etc2Alpha1, 8, rgba);
    add_compressed(VK_FORMAT_ETC2_R8G8B8A8_UNORM_BLOCK, Codec::Etc2Alpha8, 16, rgba);
    add_compressed(VK_FORMAT_EAC_R11_UNORM_BLOCK, Codec::EacR, 8, {VK_FORMAT_R16_UNORM, VK_FORMAT_R16_SNORM});
    add_compressed(VK_FORMAT_EAC_R11G11_UNORM_BLOCK, Codec::EacRg, 16,
                   {VK_FORMAT_R16G16_UNORM, VK_FORMAT_R16G16_SNORM});

    const uint8_t astc_sizes[][2] = {{4, 4}, {5, 4},  {5, 5},  {6, 5},  {6, 6},   {8, 5},   {8, 6},
                                     {8, 8}, {10, 5}, {10, 6}, {10, 8}, {10, 10}, {12, 10}, {12, 12}};
    VkFormat format = VK_FORMAT_ASTC_4x4_UNORM_BLOCK;
    for (const auto& size : astc_sizes) {
      add_compressed(format, Codec::Astc, 16, {half[0], rgba[1]}, size[0], size[1]);
      format = after(format, 2);
    }
  }

  constexpr void add_planar(VkFormat format, Subsampling subsampling, std::array<VkFormat, kMaxPlanes> planes) {
    Info info = of_kind(Kind::Planar, at(planes[0]));
    info.block_bytes *= 3;
    info.plane_count = planes[2] == VK_FORMAT_UNDEFINED ? 2 : 3;
    info.planes = planes;
    info.chroma_shift_x = subsampling.shift_x;
    info.chroma_shift_y = subsampling.shift_y;
    info.channels[1] = info.channels[2] = info.channels[0];
    add(format, info);
  }

  // Each bit depth has the same planar formats in the same order, from `first` on, and one that was added later.
  constexpr void add_planar_family(VkFormat first, VkFormat two_plane_444, VkFormat single, VkFormat pair) {
    add_planar(first, k420, {single, single, single});
    add_planar(after(first, 1), k420, {single, pair});
    add_planar(after(first, 2), k422, {single, single, single});
    add_planar(after(first, 3), k422, {single, pair});
    add_planar(after(first, 4), k444, {single, single, single});
    add_planar(two_plane_444, k444, {single, pair});
  }

  constexpr void add_ycbcr_formats() {
    add(VK_FORMAT_R10X6_UNORM_PACK16, channels("X6R10"));
    add(VK_FORMAT_R10X6G10X6_UNORM_2PACK16, channels("X6R10X6G10"));
    add(VK_FORMAT_R10X6G10X6B10X6A10X6_UNORM_4PACK16, channels("X6R10X6G10X6B10X6A10"));
    add(VK_FORMAT_R12X4_UNORM_PACK16, channels("X4R12"));
    add(VK_FORMAT_R12X4G12X4_UNORM_2PACK16, channels("X4R12X4G12"));
    add(VK_FORMAT_R12X4G12X4B12X4A12X4_UNORM_4PACK16, channels("X4R12X4G12X4B12X4A12"));

    add(VK_FORMAT_G8B8G8R8_422_UNORM, interleaved("G8B8G8R8"));
    add(VK_FORMAT_B8G8R8G8_422_UNORM, interleaved("B8G8R8G8"));
    add(VK_FORMAT_G10X6B10X6G10X6R10X6_422_UNORM_4PACK16, interleaved("X6G10X6B10X6G10X6R10"));
    add(VK_FORMAT_B10X6G10X6R10X6G10X6_422_UNORM_4PACK16, interleaved("X6B10X6G10X6R10X6G10"));
    add(VK_FORMAT_G12X4B12X4G12X4R12X4_422_UNORM_4PACK16, interleaved("X4G12X4B12X4G12X4R12"));
    add(VK_FORMAT_B12X4G12X4R12X4G12X4_422_UNORM_4PACK16, interleaved("X4B12X4G12X4R12X4G12"));
    add(VK_FORMAT_G16B16G16R16_422_UNORM, interleaved("G16B16G16R16"));
    add(VK_FORMAT_B16G16R16G16_422_UNORM, interleaved("B16G16R16G16"));

    add_planar_family(VK_FORMAT_G8_B8_R8_3PLANE_420_UNORM, VK_FORMAT_G8_B8R8_2PLANE_444_UNORM, VK_FORMAT_R8_UNORM,
                      VK_FORMAT_R8G8_UNORM);
    add_planar_family(VK_FORMAT_G10X6_B10X6_R10X6_3PLANE_420_UNORM_3PACK16,
                      VK_FORMAT_G10X6_B10X6R10X6_2PLANE_444_UNORM_3PACK16, VK_FORMAT_R10X6_UNORM_PACK16,
                      VK_FORMAT_R10X6G10X6_UNORM_2PACK16);
    add_planar_family(VK_FORMAT_G12X4_B12X4_R12X4_3PLANE_420_UNORM_3PACK16,
                      VK_FORMAT_G12X4_B12X4R12X4_2PLANE_444_UNORM_3PACK16, VK_FORMAT_R12X4_UNORM_PACK16,
                      VK_FORMAT_R12X4G12X4_UNORM_2PACK16);
    add_planar_family(VK_FORMAT_G16_B16_R16_3PLANE_420_UNORM, VK_FORMAT_G16_B16R16_2PLANE_444_UNORM,
                      VK_FORMAT_R16_UNORM, VK_FORMAT_R16G16_UNORM);
  }
};

constexpr std::array<Info, kIdCount> kFormats = Table().entries;
static_assert(std::all_of(kFormats.begin() + 1, kFormats.end(), [](const Info& entry) { return entry.is_defined(); }));

}  // namespace

const Info& info(VkFormat format) { return kFormats[index_of(format)]; }

const Info& info_of_id(Id id) { return kFormats[id < kIdCount ? id : 0]; }

uint32_t id_count() { return kIdCount; }

}  // namespace scoria::format
