#pragma once

#include "compiler/spirv/translate/translator.h"

namespace scoria::spirv {

// Emits code that adds the active lanes to the counters of one of the CountedRuns.
void count_entry(Translator& translator, uint32_t run);

}  // namespace scoria::spirv
