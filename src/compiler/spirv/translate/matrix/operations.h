#pragma once

#include "compiler/spirv/translate/matrix/matrices.h"

// The instructions on whole matrices. Each writes `result`, which may be where one of its operands is.
namespace scoria::spirv {

// Conversions and arithmetic, which treat each element as they treat a scalar.
bool is_elementwise(uint32_t opcode);
void compute_elementwise(Translator& translator, Instruction instruction, const Matrix& result);
// The same in a specialisation constant. Gives the value of all elements.
ir::Value fold_elementwise(Values& values, Instruction instruction);

void multiply_add(Translator& translator, Instruction instruction, const Matrix& result);
void transpose_matrix(Translator& translator, Instruction instruction, const Matrix& result);

// These call a function of the shader.
void apply_to_elements(Translator& translator, Instruction instruction, const Matrix& result);
void reduce_matrix(Translator& translator, Instruction instruction, const Matrix& result);

void load_matrix(Translator& translator, Instruction instruction, const Matrix& result);
void store_matrix(Translator& translator, Instruction instruction);
void load_tensor(Translator& translator, Instruction instruction, const Matrix& result);
void store_tensor(Translator& translator, Instruction instruction);

}  // namespace scoria::spirv
