#pragma once

#include "compiler/spirv/translate/translator.h"

// Code that finds descriptors in heaps, and makes them safe (heap_descriptors.h). All of it is arithmetic and constant
// loads, so it moves out of loops as the loads from a set do.
namespace scoria::spirv {

// Takes kResourceHeapSet or kSamplerHeapSet.
ir::Memory heap_memory(Translator& translator, uint32_t heap);

// That of ViewTable::kInvalidSlot, if there is no descriptor of the binding's kind at that element.
ir::Address heap_descriptor_address(Translator& translator, const HeapBinding& binding, const ir::U32& element);

// The contents of a buffer, with or without a descriptor.
ir::Memory heap_buffer_memory(Translator& translator, const HeapBinding& binding, const ir::U32& element);

ir::Address heap_structure(Translator& translator, const HeapBinding& binding, const ir::U32& element);

// An index from a shader record may differ in each lane. This moves it into the element of an image or a sampler, which
// is where other code expects that.
Pointer with_record_index(Translator& translator, Pointer handle);

// For code that relies on an image's key. If the heap was changed after the key was read, a stand-in takes its place.
ir::Address image_with_key(Translator& translator, const ir::Address& image, texture::ImageKey key);

}  // namespace scoria::spirv
