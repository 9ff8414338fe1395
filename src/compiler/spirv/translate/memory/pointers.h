#pragma once

#include "compiler/spirv/read/access_chain.h"
#include "compiler/spirv/translate/translator.h"

// Making pointers, and moving them into the parts of what they point to.
namespace scoria::spirv {

// Also gives the descriptor behind an image or a sampler. An untyped pointer gets the type that the current instruction
// accesses.
Pointer pointer_of(Translator& translator, Id id);
// With the type that the chain's indices go into.
Pointer base_of(Translator& translator, const AccessChain& chain);
Operand pointer_operand(Translator& translator, const Type& type, const Pointer& pointer);
void define_pointer(Translator& translator, Instruction instruction, const Pointer& pointer);

// To a global variable that is not held in IR variables.
Pointer global_pointer(Translator& translator, Instruction variable);

Pointer member_pointer(Translator& translator, Pointer pointer, uint32_t member);
Pointer element_pointer(Translator& translator, Pointer pointer, const ir::U32& index);
// For a pointer to bytes: the distance from one element, column or component to the next.
uint32_t stride_bytes(const Pointer& pointer);

// For Table and Interface: calls `visit` with the first scalar of each part that the pointer may point to, and with
// whether it does.
void for_each_target(const Pointer& pointer, FunctionRef<void(uint32_t, const ir::Bool&)> visit);

// Returns false if the opcode is not one of its own.
bool translate_pointer(Translator& translator, Instruction instruction);

}  // namespace scoria::spirv
