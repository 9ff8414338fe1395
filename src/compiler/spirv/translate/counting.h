#pragma once

#include "compiler/spirv/translate/translator.h"

namespace scoria::spirv {

// Counts the entry of the active lanes into a run of CountedRuns.
void count_entry(Translator& translator, uint32_t run);

}  // namespace scoria::spirv
