#pragma once

#include <cstddef>
#include <cstdint>

#include "runtime/matrix_kernels.h"

namespace scoria::jit {

// The matrix kernels for registers of one width. All widths give the same bits.
struct RegisterKernels {
  // Between a part of a matrix, whose rows are `pitch` words apart, and lines in memory.
  using Move = void (*)(uint32_t* matrix, size_t pitch, std::byte* memory, size_t stride_bytes, size_t lines,
                        size_t length);

  // What is no multiple of this goes to the narrowest registers: a product's columns, the length of lines, and the
  // number of transposed ones.
  uint32_t lanes;
  runtime::MatrixKernels entries;
  Move moves[runtime::kMoveCount];  // with no checks
};

// What the entries hand on. These take any size, and check every element.
uint64_t multiply_add_narrowly(uint64_t base, uint64_t factors, uint64_t sums, uint64_t shape);
uint64_t move_carefully(bool stores, uint64_t matrix, uint64_t origin, uint64_t spacing, uint64_t shape);
uint64_t load_window(uint64_t matrix, uint64_t origin, uint64_t spacing, uint64_t window);
uint64_t store_window(uint64_t matrix, uint64_t origin, uint64_t spacing, uint64_t window);

}  // namespace scoria::jit
