#pragma once

#include <cstdint>

#include "compiler/spirv/resources.h"
#include "compiler/texture/descriptor.h"
#include "runtime/view_table.h"

// The bytes in a descriptor heap. A wrong index may find anything there, so none of them is trusted:
//
//   Buffer        A BufferDescriptor. Its range is cut to the live memory at its address.
//   Image         A runtime::ViewReference.
//   Texel buffer  An ImageDescriptor, with a checksum in place of its tables and its size as its row pitch.
//   Sampler       A SamplerDescriptor. Any bits make some sampler.
namespace scoria::spirv {

// Binding heaps and binding sets undo each other, so the heaps take the place of two of Resources::sets.
inline constexpr uint32_t kResourceHeapSet = 0;
inline constexpr uint32_t kSamplerHeapSet = 1;

inline constexpr uint32_t kHeapSamplerBytes = sizeof(texture::SamplerDescriptor);
inline constexpr uint32_t kHeapImageBytes = sizeof(texture::ImageDescriptor);  // the larger of the two kinds
inline constexpr uint32_t kHeapBufferBytes = sizeof(BufferDescriptor);
inline constexpr uint32_t kHeapSamplerAlignment = alignof(texture::SamplerDescriptor);
inline constexpr uint32_t kHeapImageAlignment = alignof(texture::ImageDescriptor);

// In BufferDescriptor::reserved, so that SCORIA_CHECK=undefined can tell a descriptor from other bytes.
inline constexpr uint32_t kHeapBufferMark = 0xB0FFE25C;

// What an instruction relies on to stay inside an image or a texel buffer.
enum ViewTrait : uint8_t {
  kIsView = 1,
  kIsCube = 2,
  kHas32BitTexels = 4,
  kHas64BitTexels = 8,
  kAllViewTraits = 15,
};

// Its exclusive or with ImageDescriptor::tables is the texel buffer's traits. For the host's words and for the IR's.
template <typename Word>
Word texel_buffer_checksum(const Word& key, const Word& base, const Word& width_and_height, const Word& size_bytes) {
  const Word factor = uint64_t{0x9E3779B97F4A7C15};
  return (((key + factor) * factor + base) * factor + width_and_height) * factor + size_bytes;
}

// For ViewTable::usual_key(). `dim` is a texture::Dim.
constexpr uint32_t image_class_of(uint32_t dim, bool is_arrayed, bool is_sampled) {
  return dim * 4 + (is_arrayed ? 2 : 0) + (is_sampled ? 1 : 0);
}

static_assert(runtime::ViewTable::kSlotBytes == sizeof(texture::ImageDescriptor));
static_assert(kHeapSamplerBytes <= 32 && kHeapImageBytes <= 64, "the most that Vulkan allows");

}  // namespace scoria::spirv
