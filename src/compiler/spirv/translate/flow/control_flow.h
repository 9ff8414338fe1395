#pragma once

#include "compiler/spirv/translate/translator.h"

namespace scoria::spirv {

// Emits the body of an entry point's function, and all that it calls.
void translate_entry_function(Translator& translator, Id function);

}  // namespace scoria::spirv
