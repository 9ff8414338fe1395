#pragma once

#include "compiler/spirv/translate/translator.h"

namespace scoria::spirv {

// Emits the whole shader: declares its global variables, translates the entry point with all that it calls, and writes
// its outputs to the environment.
void translate_shader(Translator& translator);

}  // namespace scoria::spirv
