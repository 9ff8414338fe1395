#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "runtime/batch.h"

namespace scoria::transfer {

void copy_bytes(runtime::Batch& batch, std::byte* target, const std::byte* source, size_t size_bytes);

struct ByteCopy {
  std::byte* target = nullptr;
  const std::byte* source = nullptr;
  size_t size_bytes = 0;
};

// AsGiven: where two targets overlap, the later copy wins.
enum class CopyOrder : uint8_t { AsGiven, Any };

// The array must last until the batch has run.
void copy_ranges(runtime::Batch& batch, std::span<const ByteCopy> copies, CopyOrder order);

// The size is a multiple of four.
void fill_words(runtime::Batch& batch, std::byte* target, size_t size_bytes, uint32_t word);

}  // namespace scoria::transfer
