#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstddef>
#include <cstdint>

#include "format/format.h"
#include "format/surface.h"

// The bytes that generated code reads. All zeros is a null descriptor: it reads as zero and ignores writes.
namespace scoria::texture {

// All that changes the code of an access to an image or texel buffer. It has no padding: compare and hash its bytes.
struct ImageKey {
  uint64_t format : 8 = 0;  // format::Id of what is in memory; 0 for a null descriptor
  uint64_t is_tiled : 1 = 0;
  uint64_t has_levels : 1 = 0;  // more than one
  uint64_t has_min_lod : 1 = 0;
  uint64_t swizzle : 12 = 0;   // a VkComponentSwizzle in three bits for each of red to alpha; identity is always 0
  uint64_t is_opaque : 1 = 0;  // a compressed format without alpha, decoded to one with it: alpha reads as 1
  uint64_t is_unorm_in_floats : 1 = 0;  // a UNORM format that decodes to floats, as ASTC does
  uint64_t has_ycbcr : 1 = 0;
  uint64_t ycbcr_model : 3 = 0;
  uint64_t ycbcr_narrow_range : 1 = 0;
  uint64_t chroma_midpoint_x : 1 = 0;
  uint64_t chroma_midpoint_y : 1 = 0;
  uint64_t chroma_linear : 1 = 0;
  uint64_t sparse_tiling : 3 = 0;    // a format::Tiling, or 0 if that is not sparse
  uint64_t may_be_unbound : 1 = 0;   // an image or a buffer with sparse residency
  uint64_t slice_in_page : 5 = 0;    // where a 3D view of a Sparse3D image starts, after `base`
  uint64_t reads_residency : 1 = 0;  // never in a descriptor: a texel reads as 1 if it is unbound, and otherwise as 0
  uint64_t has_inverted_alpha : 1 = 0;  // see format::inverts_decoded_alpha
  uint64_t unused : 20 = 0;

  format::Tiling tiling() const {
    if (sparse_tiling != 0) return static_cast<format::Tiling>(sparse_tiling);
    return is_tiled ? format::Tiling::Tiled : format::Tiling::Linear;
  }
  void set_tiling(format::Tiling tiling) {
    is_tiled = tiling == format::Tiling::Tiled;
    sparse_tiling = is_sparse(tiling) ? static_cast<uint8_t>(tiling) : 0;
  }
  bool operator==(const ImageKey&) const = default;
};

// Likewise for a sampler.
struct SamplerKey {
  uint32_t mag_linear : 1 = 0;
  uint32_t min_linear : 1 = 0;
  uint32_t mip_linear : 1 = 0;
  uint32_t address_modes : 9 = 0;  // a VkSamplerAddressMode in three bits for each of u, v and w
  uint32_t compare_op : 3 = 0;
  uint32_t reduction : 2 = 0;  // VkSamplerReductionMode
  uint32_t is_anisotropic : 1 = 0;
  uint32_t is_unnormalized : 1 = 0;
  uint32_t has_cube_seams : 1 = 0;
  uint32_t anisotropy_steps : 8 = 0;  // the limit is 1 + anisotropy_steps / kAnisotropySteps
  uint32_t unused : 4 = 0;

  bool operator==(const SamplerKey&) const = default;
};

// One mip level of a view. Sizes count texels.
struct LevelDescriptor {
  uint32_t width = 0;
  uint32_t height = 0;
  uint32_t row_pitch_bytes = 0;
  uint32_t offset_bytes = 0;  // of the view's first layer, from ImageDescriptor::base
  uint32_t slices = 0;        // depth or layers; a cube has six
  uint32_t slice_pitch_bytes = 0;
  uint32_t sample_pitch_bytes = 0;
  uint32_t samples = 0;
};

// A sampled image, storage image, input attachment or texel buffer.
struct ImageDescriptor {
  ImageKey key;
  std::byte* base = nullptr;
  const void* tables = nullptr;  // ViewTables, owned by the view
  uint32_t level_count = 0;
  float min_lod = 0;  // from the view's first level
  LevelDescriptor first_level;
};

struct SamplerDescriptor {
  SamplerKey key;
  float lod_bias = 0;
  float min_lod = 0;
  float max_lod = 0;
  std::array<uint32_t, 4> border{};  // the bits of floats or integers
};

// One descriptor even for a format of several planes.
struct CombinedDescriptor {
  ImageDescriptor image;
  SamplerDescriptor sampler;
};

static_assert(sizeof(ImageKey) == 8 && sizeof(SamplerKey) == 4);
static_assert(sizeof(ImageDescriptor) == 64 && sizeof(SamplerDescriptor) == 32);

inline constexpr uint32_t kMaxTexelBufferElements = 1U << 27;
inline constexpr float kMaxAnisotropy = 16;
inline constexpr float kAnisotropySteps = 16;
inline constexpr float kMaxLodBias = 16;
inline constexpr uint32_t kSubTexelBits = 8;
inline constexpr uint32_t kMipFractionBits = 8;

ImageDescriptor describe_texel_buffer(VkFormat format, std::byte* data, uint64_t size_bytes);

// A tiny image that code for any key can read and write without leaving it.
const ImageDescriptor& stand_in_descriptor();

}  // namespace scoria::texture
