#pragma once

#include "compiler/spirv/translate/translator.h"

namespace scoria::spirv {

// Emits the body of an entry point's function, with every call inlined.
void inline_entry_function(Translator& translator, Id function);

}  // namespace scoria::spirv
