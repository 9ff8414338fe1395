#pragma once

#include <cstddef>
#include <cstdint>

#include "runtime/matrix_kernels.h"

namespace scoria::jit {

// The inner loops of the matrix kernels, for registers of one width. All widths give the same bits.
struct RegisterKernels {
  // Between a part of a matrix, whose rows are `pitch` words apart, and lines in memory.
  using Move = void (*)(uint32_t* matrix, size_t pitch, std::byte* memory, size_t stride_bytes, size_t lines,
                        size_t length);

  // A product's columns, the length of lines, and the number of transposed ones must be multiples of this.
  uint32_t lanes;
  void (*multiply_add)(const uint32_t* a, const uint32_t* b, const uint32_t* c, uint32_t* d,
                       runtime::MatrixProduct product);
  // By whether it stores, whether it transposes, and the format.
  Move moves[2][2][runtime::kElementFormatCount];
};

}  // namespace scoria::jit
