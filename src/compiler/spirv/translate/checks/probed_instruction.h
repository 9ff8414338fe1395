#pragma once

#include "compiler/spirv/translate/translator.h"

namespace scoria::spirv {

// Calls `translate`, which emits the instruction itself, and surrounds that with the probes that the checks want.
void translate_with_probes(Translator& translator, Instruction instruction, FunctionRef<void()> translate);

}  // namespace scoria::spirv
