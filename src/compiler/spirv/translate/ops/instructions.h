#pragma once

#include "compiler/spirv/translate/translator.h"

// The instructions that need more than their operands' values.
namespace scoria::spirv {

// Any instruction of a block but a call, a phi and those that end it. Throws Error for one that Scoria lacks.
void translate_instruction(Translator& translator, Instruction instruction);

// Each of these returns false if the opcode is not one of its own.
bool translate_memory(Translator& translator, Instruction instruction);
bool translate_synchronisation(Translator& translator, Instruction instruction);
bool translate_image(Translator& translator, Instruction instruction);
bool translate_subgroup(Translator& translator, Instruction instruction);
bool translate_subgroup_arithmetic(Translator& translator, Instruction instruction);
bool translate_derivative(Translator& translator, Instruction instruction);

// `source` is the id of the value, or 0.
void store(Translator& translator, const Pointer& pointer, Scalars scalars, Id source = 0);

}  // namespace scoria::spirv
