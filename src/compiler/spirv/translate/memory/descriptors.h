#pragma once

#include "compiler/spirv/translate/translator.h"

// Finding descriptors in their sets.
namespace scoria::spirv {

// To a variable that has a set and a binding. Throws Error if the layout has no descriptors of its kind there.
Pointer descriptor_pointer(Translator& translator, Id variable, const Type& type);

// Once a pointer into an array of buffer descriptors has reached one of them, it goes on into that buffer.
Pointer follow_descriptor(Translator& translator, const Pointer& pointer);

// Of an element of the binding; an index past the last gives the last.
ir::Address descriptor_address(Translator& translator, const Binding& binding, const ir::U32& index);

}  // namespace scoria::spirv
