#pragma once

#include "compiler/spirv/translate/translator.h"

// The probes of SCORIA_CHECK=undefined for array indices and descriptors.
namespace scoria::spirv {

// After an access chain has been translated.
void note_indices(Translator& translator, Instruction chain);

// Where the pointer is loaded from or stored to.
void probe_indices(Translator& translator, Id pointer);
void probe_index(Translator& translator, const ir::U32& index, uint32_t length, Id variable);

// Where memory is accessed through that pointer, image or sampled image. Does nothing if no descriptor is behind it.
void probe_descriptors(Translator& translator, Id resource);

}  // namespace scoria::spirv
