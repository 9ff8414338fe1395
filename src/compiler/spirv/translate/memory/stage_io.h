#pragma once

#include <optional>

#include "compiler/spirv/translate/translator.h"

// Inputs and outputs: between a shader's variables and its environment.
namespace scoria::spirv {

void declare_outputs(Translator& translator);
// Outside tessellation control and mesh shaders, outputs are private variables. This writes them to the environment:
// one stream, or all.
void write_outputs(Translator& translator, std::optional<uint32_t> stream);
// In a trial, for a store to such an output: marks its words as accessed.
void note_output_store(Translator& translator, const Pointer& pointer);

void load_interface(Translator& translator, const Pointer& pointer, std::span<ir::Value> result);
void store_interface(Translator& translator, const Pointer& pointer, Scalars scalars);

// InterpolateAtCentroid, InterpolateAtSample and InterpolateAtOffset.
void translate_interpolation(Translator& translator, Instruction instruction);

}  // namespace scoria::spirv
