#pragma once

#include <cstddef>
#include <cstdint>

#include "runtime/batch.h"

namespace scoria::transfer {

void copy_bytes(runtime::Batch& batch, std::byte* target, const std::byte* source, size_t size_bytes);

// The size is a multiple of four.
void fill_words(runtime::Batch& batch, std::byte* target, size_t size_bytes, uint32_t word);

}  // namespace scoria::transfer
