#pragma once

#include <cstdint>

#include "compiler/texture/descriptor.h"

// Where a shader that uses descriptor heaps finds the resource of a set and a binding. None of these structures has
// padding, so their bytes can be hashed and stored.
namespace scoria::spirv {

enum class IndexSource : uint32_t {
  None,           // the index is 0
  Push,           // at push_offset in the push data
  Indirect,       // at address_offset from the address there
  IndirectArray,  // the same, with a word for each element of the array
  Record,         // at address_offset in the shader record
};

// Element e is at heap_offset + index * index_stride + e * array_stride in its heap.
struct HeapPlace {
  uint32_t heap_offset = 0;
  uint32_t array_stride = 0;
  IndexSource source = IndexSource::None;
  uint32_t push_offset = 0;
  uint32_t address_offset = 0;
  uint32_t index_stride = 0;
  // An image and a sampler may share a word. The index is word >> index_shift & index_mask.
  uint32_t index_shift = 0;
  uint32_t index_mask = ~0U;

  HeapPlace from_element(uint32_t element) const {
    HeapPlace moved = *this;
    moved.heap_offset += element * array_stride;
    if (source == IndexSource::IndirectArray) moved.address_offset += element * sizeof(uint32_t);
    return moved;
  }

  auto operator<=>(const HeapPlace&) const = default;
};

enum class MappingKind : uint32_t {
  Descriptor,
  HeapData,    // the buffer's contents are at the place
  PushData,    // they are at its push_offset
  RecordData,  // they are at its address_offset in the shader record
  Address,     // its source holds their address, and not an index
};

// A VkDescriptorSetAndBindingMappingEXT.
struct HeapMapping {
  uint32_t set = 0;
  uint32_t first_binding = 0;
  uint32_t binding_count = 0;
  uint32_t resource_mask = 0;  // VkSpirvResourceTypeFlagsEXT
  MappingKind kind = MappingKind::Descriptor;
  HeapPlace place;
  // For a combined image sampler, these two replace it.
  HeapPlace combined_image;
  HeapPlace combined_sampler;
  uint32_t has_embedded_sampler = 0;
  texture::SamplerDescriptor embedded_sampler;
};

enum class HeapResource : uint32_t {
  Sampler,
  EmbeddedSampler,
  Image,
  TexelBuffer,
  Buffer,
  // Buffers without a descriptor, as in MappingKind.
  HeapData,
  PushData,
  RecordData,
  Address,
};

// The resources of one variable, or those of one type that a shader takes straight from a heap. For the latter, an
// element is a byte.
struct HeapBinding {
  HeapResource resource = HeapResource::Buffer;
  HeapPlace place;
  uint32_t traits = 0;  // ViewTrait
  uint32_t image_class = 0;
  // For an element that is chosen at run time, code is specialised for the descriptor at `likely_place`, or without
  // one for the usual key of the image's class.
  uint32_t has_likely_place = 0;
  HeapPlace likely_place;
  texture::SamplerDescriptor embedded_sampler;
};

}  // namespace scoria::spirv
