#pragma once

#include "compiler/spirv/translate/translator.h"

namespace scoria::spirv {

// For every instruction of a shader that has cooperative matrices. `translate_other` takes those that are not about
// them, and the loads and stores of variables.
void translate_with_matrices(Translator& translator, Instruction instruction, FunctionRef<void()> translate_other);

// Defines a constant that is a cooperative matrix, a component of one, or its length. Returns false for any other.
bool translate_matrix_constant(Specialised& shader, Instruction declaration);

}  // namespace scoria::spirv
