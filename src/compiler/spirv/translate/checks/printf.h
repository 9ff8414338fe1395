#pragma once

#include "compiler/spirv/translate/translator.h"

namespace scoria::spirv {

// An instruction of NonSemantic.DebugPrintf, under SCORIA_PRINTF.
void translate_printf(Translator& translator, Instruction instruction);

}  // namespace scoria::spirv
