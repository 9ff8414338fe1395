#pragma once

#include "compiler/spirv/translate/translator.h"

// SPV_KHR_ray_query. A query lives in the routine's scratch area, and the driver's own code traverses for it.
namespace scoria::spirv {

// For an OpVariable that holds a query, or an array of them.
void declare_ray_queries(Translator& translator, Instruction variable);

// SPIR-V forbids loading and storing a query, but there are modules that pass one to a function in that way. From the
// store on, the variable is another name for the query that was loaded.
void alias_ray_query(Translator& translator, Id variable, Id loaded);

// Returns false if the opcode is not one of its own.
bool translate_ray_query(Translator& translator, Instruction instruction);

}  // namespace scoria::spirv
