#pragma once

#include <cstdint>

#include "runtime/routine_context.h"

// The functions of the driver that multiply and move whole cooperative matrices, as generated code calls them. A matrix
// lies row by row, with a 32-bit word for each element: a float, or an integer that is zero-extended. Its rows and
// columns are multiples of kMatrixGranularity. A structure of 8 bytes is passed as one argument.
namespace scoria::runtime {

inline constexpr uint32_t kMatrixGranularity = 8;
inline constexpr uint32_t kMaxMatrixDimension = 1024;

// Of an element in the application's memory.
enum class ElementFormat : uint8_t { Word, Half, Bfloat, Short, Byte };
inline constexpr uint32_t kElementFormatCount = 5;

constexpr uint32_t size_bytes(ElementFormat format) {
  return format == ElementFormat::Word ? 4 : format == ElementFormat::Byte ? 1 : 2;
}

// The application's memory holds a matrix as lines of adjacent elements: its rows, or its columns if transposed.
struct MatrixLines {
  uint16_t count = 0;
  uint16_t length = 0;
  ElementFormat format = ElementFormat::Word;
  bool is_transposed = false;
  uint16_t unused = 0;
};

struct LineSpacing {
  uint32_t stride_bytes = 0;
  uint32_t room_bytes = 0;  // an element that ends further from the first reads as zero, and is not written
};

// The part of the lines that is in memory. The other elements read as `fill`, and are not written.
struct MatrixWindow {
  MatrixLines lines;
  uint32_t first_line = 0;
  uint32_t end_line = 0;
  uint32_t first_element = 0;
  uint32_t end_element = 0;
  uint32_t fill = 0;  // in the format of the lines
};

// The floats are summed as 32-bit ones, and rounded to the named type at the end.
enum class SumKind : uint8_t { Float, Half, Bfloat, Wrapping, SaturatingSigned, SaturatingUnsigned };

// Integer factors have 8 bits.
enum SignedFactors : uint8_t { kLeftIsSigned = 1, kRightIsSigned = 2 };

struct MatrixProduct {
  uint16_t rows = 0;
  uint16_t columns = 0;
  uint16_t depth = 0;
  SumKind kind = SumKind::Float;
  uint8_t signed_factors = 0;
};

struct OffsetPair {
  uint32_t first = 0;
  uint32_t second = 0;
};

// Adjacent words, which belong to the lanes in turn.
struct LaneWords {
  uint32_t count = 0;
  uint16_t lanes = 0;
  uint16_t is_filled = 0;
};

inline constexpr uint32_t kMoveCount = 4 * kElementFormatCount;
constexpr uint32_t move_index(bool stores, bool transposes, ElementFormat format) {
  return static_cast<uint32_t>(format) * 4 + (transposes ? 2 : 0) + (stores ? 1 : 0);
}

struct MatrixKernels {
  // (base address, OffsetPair of A and B, OffsetPair of C and D, MatrixProduct): D = A B + C. D may be C.
  // A float starts as C's, and takes one fused multiply-add for each step of the depth, in ascending order.
  HostFunction multiply_add;
  // (the matrix, the first element in memory, LineSpacing, MatrixLines), by move_index.
  HostFunction moves[kMoveCount];
  // (the matrix, the window's first element in memory, LineSpacing, the address of a MatrixWindow)
  HostFunction load_window;
  HostFunction store_window;
  // (the first word to write, the first to read or the bits for all, LaneWords, a bit for each lane that takes part)
  HostFunction copy;
};

}  // namespace scoria::runtime
