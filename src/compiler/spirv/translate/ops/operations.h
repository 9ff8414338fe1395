#pragma once

#include "compiler/spirv/translate/values.h"

// The instructions that only compute. Each function returns false if the opcode is not one of its own.
namespace scoria::spirv {

bool translate_composite(Values& values, Instruction instruction);
bool translate_conversion(Values& values, Instruction instruction);
bool translate_comparison(Values& values, Instruction instruction);
bool translate_integer(Values& values, Instruction instruction);
bool translate_integer_dot(Values& values, Instruction instruction);
bool translate_float(Values& values, Instruction instruction);

inline bool translate_operation(Values& values, Instruction instruction) {
  return translate_composite(values, instruction) || translate_float(values, instruction) ||
         translate_integer(values, instruction) || translate_comparison(values, instruction) ||
         translate_conversion(values, instruction) || translate_integer_dot(values, instruction);
}

// OpExtInst of GLSL.std.450, but for the instructions that take a pointer.
bool translate_glsl_scalar(Values& values, Instruction instruction);
bool translate_glsl_geometry(Values& values, Instruction instruction);
bool translate_glsl_packing(Values& values, Instruction instruction);
// The two results of Modf or Frexp, and of their Struct forms, one after the other.
Scalars split_floats(Values& values, Instruction instruction);

bool translate_trinary_min_max(Values& values, Instruction instruction);

}  // namespace scoria::spirv
