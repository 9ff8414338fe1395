#pragma once

#include "compiler/spirv/translate/translator.h"

// Finding descriptors in their sets, or through heap_bindings.h and heap_access.h in heaps.
namespace scoria::spirv {

// To a variable that has a set and a binding. Throws Error if the layout has no descriptors of its kind there.
Pointer descriptor_pointer(Translator& translator, Id variable, const Type& type);

// Once a pointer into an array of buffer descriptors has reached one of them, it goes on into that buffer.
Pointer follow_descriptor(Translator& translator, const Pointer& pointer);

// Into the buffer of that descriptor.
Pointer buffer_pointer(Translator& translator, const Pointer& descriptor, bool is_uniform);
bool is_uniform_block(Translator& translator, Id variable, const Type& block);

// Of an element of the binding. In a set, an index past the last gives the last.
ir::Address descriptor_address(Translator& translator, const Binding& binding, const ir::U32& index);

}  // namespace scoria::spirv
