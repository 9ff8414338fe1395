#pragma once

#include <cstdint>
#include <vector>

#include "compiler/spirv/translate/translator.h"

// SCORIA_POISON in a shader's variables. Without that setting these do nothing.
namespace scoria::spirv {

// The bits that each leaf of a variable with no initialiser starts with. Empty for zeros.
std::vector<uint64_t> poison_of_leaves(const Type& type);

// After the outputs have been declared: sees to it that those which the shader never writes reach the next stage too.
void poison_outputs(Translator& translator);

// After OpEmitVertex, which leaves the stream's outputs undefined.
void poison_emitted_outputs(Translator& translator, uint32_t stream);

}  // namespace scoria::spirv
