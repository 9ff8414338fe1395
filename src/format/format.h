#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>

namespace scoria::format {

// A format in eight bits, for state keys. 0 is VK_FORMAT_UNDEFINED and any format that is not in the table.
using Id = uint8_t;

// Srgb applies to red, green and blue; its alpha is Unorm.
enum class Numeric : uint8_t { Unorm, Snorm, Uscaled, Sscaled, Uint, Sint, Ufloat, Sfloat, Srgb };

enum class Kind : uint8_t {
  Undefined,
  Plain,           // each channel has bits of its own
  SharedExponent,  // E5B9G9R9
  Compressed,
  Interleaved422,  // two texels of a block share red and blue; the first one's green is `channels[1]`
  Planar,          // YCbCr in two or three planes, or depth in plane 0 with stencil in plane 1
};

enum class Codec : uint8_t {
  None,
  Bc1,
  Bc1Alpha,
  Bc2,
  Bc3,
  Bc4,
  Bc5,
  Bc6h,
  Bc7,
  Etc2,
  Etc2Alpha1,
  Etc2Alpha8,
  EacR,
  EacRg,
  Astc,
};

// Counted from the least significant bit of the block's first byte.
struct Channel {
  uint8_t first_bit = 0;
  uint8_t bits = 0;  // 0: absent
};

inline constexpr uint32_t kMaxPlanes = 3;

struct Info {
  VkFormat format = VK_FORMAT_UNDEFINED;
  Id id = 0;
  Kind kind = Kind::Undefined;
  Numeric numeric = Numeric::Unorm;
  Codec codec = Codec::None;
  uint8_t block_bytes = 0;  // of all planes together
  uint8_t block_width = 1;
  uint8_t block_height = 1;
  uint8_t aspects = 0;  // VK_IMAGE_ASPECT_COLOR_BIT, or the depth and stencil bits
  uint8_t plane_count = 1;
  uint8_t chroma_shift_x = 0;  // log2 of the subsampling of red and blue
  uint8_t chroma_shift_y = 0;
  std::array<Channel, 4> channels{};          // red, green, blue, alpha; depth or stencil alone is red
  std::array<VkFormat, kMaxPlanes> planes{};  // the format itself, unless it is Planar
  VkFormat decoded = VK_FORMAT_UNDEFINED;     // the Plain format that a Compressed one decodes to

  constexpr bool is_defined() const { return kind != Kind::Undefined; }
  constexpr bool is_compressed() const { return kind == Kind::Compressed; }
  constexpr bool is_color() const { return (aspects & VK_IMAGE_ASPECT_COLOR_BIT) != 0; }
  constexpr bool has_depth() const { return (aspects & VK_IMAGE_ASPECT_DEPTH_BIT) != 0; }
  constexpr bool has_stencil() const { return (aspects & VK_IMAGE_ASPECT_STENCIL_BIT) != 0; }
  constexpr bool has_alpha() const { return channels[3].bits != 0; }
  constexpr bool is_integer() const { return numeric == Numeric::Uint || numeric == Numeric::Sint; }
  constexpr bool is_float() const { return numeric == Numeric::Ufloat || numeric == Numeric::Sfloat; }
  constexpr bool is_64_bit() const { return channels[0].bits == 64; }
  constexpr bool needs_ycbcr_conversion() const {
    return is_color() && (kind == Kind::Planar || kind == Kind::Interleaved422);
  }
};

// A format that is not in the table gives the entry of VK_FORMAT_UNDEFINED.
const Info& info(VkFormat format);
const Info& info_of_id(Id id);
inline Id id_of(VkFormat format) { return info(format).id; }

// Ids run from 0 to this, exclusive.
uint32_t id_count();

// The plane that holds one aspect.
constexpr uint32_t plane_of(const Info& format, VkImageAspectFlags aspect) {
  if (aspect == VK_IMAGE_ASPECT_PLANE_2_BIT) return 2;
  const bool second =
      aspect == VK_IMAGE_ASPECT_PLANE_1_BIT || (aspect == VK_IMAGE_ASPECT_STENCIL_BIT && format.has_depth());
  return second ? 1 : 0;
}

// How one aspect is stored: D24_UNORM_S8_UINT has X8_D24_UNORM_PACK32 and S8_UINT.
inline const Info& aspect_format(const Info& format, VkImageAspectFlags aspect) {
  return info(format.planes[plane_of(format, aspect)]);
}

}  // namespace scoria::format
