#pragma once

#include "compiler/spirv/translate/translator.h"

// Writes to unbound blocks of sparse resources are dropped. The test costs time, so it is part of the shader's key, and
// is in the code only while the process has such a resource.
namespace scoria::spirv {

// The runtime::SparseTarget bits that this translation must allow for.
uint32_t sparse_targets(Translator& translator);

bool may_be_unbound(Translator& translator, const Pointer& pointer);

}  // namespace scoria::spirv
