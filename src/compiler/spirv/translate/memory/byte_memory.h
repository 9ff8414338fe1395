#pragma once

#include "compiler/spirv/translate/translator.h"

// Loads and stores in memory that is addressed by bytes: buffers, push constants and workgroup memory.
namespace scoria::spirv {

Pointer constant_bytes(const Type& type, const ir::Address& address, uint32_t size_bytes);

// Coherent and Volatile.
void apply_memory_decorations(Pointer& pointer, DecorationSet decorations);
void make_volatile(Pointer& pointer);

// From the pointer to the end of the last byte of its type.
uint32_t extent_bytes(const Pointer& pointer);

void load_bytes(Translator& translator, const Pointer& pointer, std::span<ir::Value> result);
void store_bytes(Translator& translator, const Pointer& pointer, Scalars scalars);

}  // namespace scoria::spirv
