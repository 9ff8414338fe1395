#pragma once

#include "compiler/spirv/translate/translator.h"

// Gives the resources of a shader that uses descriptor heaps a Binding, as a pipeline layout does for other shaders.
namespace scoria::spirv {

// In a trial: the binding that the shader's mappings give a variable. Throws Error if none of them fits.
Binding map_binding(Translator& translator, Id variable, const Type& type);
// The other half of a mapped combined image sampler.
Pointer mapped_sampler(Translator& translator, const Pointer& combined);

// To the bytes of a heap, if the variable is one.
std::optional<Pointer> heap_pointer(Translator& translator, Id variable, const Type& type);
// The image or sampler at a pointer into a heap, for the current instruction. `id` is that of the pointer.
Pointer heap_handle(Translator& translator, const Pointer& in_heap, Id id);
// OpBufferPointerEXT.
Pointer heap_buffer(Translator& translator, Instruction instruction);

// Makes an image that is in a heap a null one, unless its texels have the size of the atomic.
Pointer for_atomics(Translator& translator, Pointer image, const Type& texel);

}  // namespace scoria::spirv
