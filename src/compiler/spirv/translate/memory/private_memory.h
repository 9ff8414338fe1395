#pragma once

#include "compiler/spirv/translate/translator.h"

// Function and Private variables, and the outputs that only their own invocation sees. Each leaf of a variable's type
// is an IR variable, or an IR array if arrays or matrices enclose it, so indexing one member leaves the rest in
// registers.
namespace scoria::spirv {

// Gives an OpVariable its storage, holding its initialiser, or else zeros or poison.
void declare_private(Translator& translator, Instruction variable);

// New storage for what the pointer points to, holding these scalars.
Pointer copy_private(Translator& translator, const Pointer& original, Scalars scalars);

void load_private(Translator& translator, const Pointer& pointer, std::span<ir::Value> result);
// `source` is the id of the value, or 0.
void store_private(Translator& translator, const Pointer& pointer, Scalars scalars, Id source);

void load_table(const Pointer& pointer, std::span<ir::Value> result);

}  // namespace scoria::spirv
