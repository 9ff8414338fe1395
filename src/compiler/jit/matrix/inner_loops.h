#pragma once

#include <cstddef>
#include <cstdint>

#include "compiler/jit/matrix/register_kernels.h"

// The RegisterKernels for any of the register types of platform/simd. Every function depends on that type, so that
// no copy which needs one instruction set can stand in for another's when the driver is linked.
namespace scoria::jit {

template <typename Register, runtime::ElementFormat kFormat, bool kStores, bool kTransposes>
struct MatrixMove {
  using Words = typename Register::Words;
  using enum runtime::ElementFormat;
  static constexpr size_t kLanes = Register::kLanes;
  static constexpr size_t kBlockLines = kTransposes ? kLanes : runtime::kMatrixGranularity;

  [[gnu::always_inline]] static Words widen(const std::byte* from) {
    if constexpr (kFormat == Word) return Register::load(from);
    if constexpr (kFormat == Half) return Register::load_halves(from);
    if constexpr (kFormat == Bfloat) return Register::load_shorts(from) << 16;
    if constexpr (kFormat == Short) return Register::load_shorts(from);
    if constexpr (kFormat == Byte) return Register::load_bytes(from);
  }

  [[gnu::always_inline]] static void narrow(std::byte* to, Words words) {
    if constexpr (kFormat == Word) Register::store(to, words);
    if constexpr (kFormat == Half) Register::store_halves(to, words);
    if constexpr (kFormat == Bfloat) Register::store_shorts(to, words >> 16);
    if constexpr (kFormat == Short) Register::store_shorts(to, words);
    if constexpr (kFormat == Byte) Register::store_bytes(to, words);
  }

  [[gnu::always_inline]] static void move_block(uint32_t* matrix, size_t pitch, std::byte* memory,
                                                size_t stride_bytes) {
    Words block[kBlockLines];
#pragma GCC unroll 16
    for (size_t line = 0; line < kBlockLines; ++line) {
      block[line] = kStores ? Register::load(matrix + line * pitch) : widen(memory + line * stride_bytes);
    }
    if constexpr (kTransposes) Register::transpose(block);
#pragma GCC unroll 16
    for (size_t line = 0; line < kBlockLines; ++line) {
      kStores ? narrow(memory + line * stride_bytes, block[line]) : Register::store(matrix + line * pitch, block[line]);
    }
  }

  static void run(uint32_t* matrix, size_t pitch, std::byte* memory, size_t stride_bytes, size_t lines, size_t length) {
    for (size_t line = 0; line < lines; line += kBlockLines) {
      for (size_t element = 0; element < length; element += kLanes) {
        move_block(matrix + (kTransposes ? element * pitch + line : line * pitch + element), pitch,
                   memory + line * stride_bytes + element * size_bytes(kFormat), stride_bytes);
      }
    }
  }
};

// A block of the result stays in registers through the whole depth. Each step loads a row of B, and broadcasts a word
// of A for each row of the block. For integers a word holds two steps, as 16-bit numbers.
template <typename Register>
struct MatrixMultiplyAdd {
  using Words = typename Register::Words;
  using Ints = typename Register::Ints;
  using enum runtime::SumKind;
  static constexpr size_t kLanes = Register::kLanes;
  static constexpr bool kHasManyRegisters = Register::kCount >= 32;

  // Pitches are in words.
  struct Operands {
    const uint32_t* a;
    size_t a_pitch;
    const uint32_t* b;
    size_t b_pitch;
    const uint32_t* c;
    uint32_t* d;
    size_t pitch;
    size_t steps;
    runtime::SumKind kind;
  };

  [[gnu::always_inline]] static Words round_to_bfloat(Words bits) {
    const Words nearest = bits + 0x7FFF + (bits >> 16 & 1);
    return ((bits & INT32_MAX) > 0x7F800000 ? bits | 0x400000 : nearest) & 0xFFFF0000;
  }

  [[gnu::always_inline]] static Words add_integers(Words products, Words c, runtime::SumKind kind) {
    const Words sum = products + c;
    if (kind == SaturatingUnsigned) return sum | reinterpret_cast<Words>(sum < c);
    if (kind == Wrapping) return sum;
    return reinterpret_cast<Ints>((sum ^ c) & (sum ^ products)) < 0 ? INT32_MAX + (c >> 31) : sum;
  }

  template <bool kIntegers, size_t kRows, size_t kVectors>
  [[gnu::always_inline]] static void block(const Operands& in, size_t first_row) {
    constexpr size_t kSums = kRows * kVectors;
    const auto place = [&](size_t sum) { return (first_row + sum / kVectors) * in.pitch + sum % kVectors * kLanes; };
    Words sums[kSums];
#pragma GCC unroll 32
    for (size_t sum = 0; sum < kSums; ++sum) sums[sum] = kIntegers ? Words{} : Register::load(in.c + place(sum));

    const uint32_t* a = in.a + first_row * in.a_pitch;
    const uint32_t* b = in.b;
#pragma GCC unroll 2
    for (const uint32_t* const end = a + in.steps; a != end; ++a, b += in.b_pitch) {
      Words right[kVectors];
#pragma GCC unroll 4
      for (size_t vector = 0; vector < kVectors; ++vector) right[vector] = Register::load(b + vector * kLanes);
#pragma GCC unroll 32
      for (size_t sum = 0; sum < kSums; ++sum) {
        const Words left = Register::broadcast(a + sum / kVectors * in.a_pitch);
        sums[sum] = kIntegers ? sums[sum] + Register::dot_pairs(left, right[sum % kVectors])
                              : Register::fused_multiply_add(left, right[sum % kVectors], sums[sum]);
      }
    }

    if (!kIntegers && in.kind == Half) {
#pragma GCC unroll 32
      for (size_t sum = 0; sum < kSums; ++sum) sums[sum] = Register::round_to_half(sums[sum]);
    }
#pragma GCC unroll 32
    for (size_t sum = 0; sum < kSums; ++sum) {
      Register::store(in.d + place(sum),
                      kIntegers ? add_integers(sums[sum], Register::load(in.c + place(sum)), in.kind) : sums[sum]);
    }
  }

  // Columns of that many vectors. A block has as many rows as leave a few registers for the factors.
  template <size_t kVectors>
  [[gnu::always_inline]] static void float_panel(const Operands& in, size_t rows) {
    constexpr size_t kFewRows = kVectors == 1 || (kVectors == 2 && kHasManyRegisters) ? 8 : 4;
    constexpr size_t kManyRows = kFewRows == 4 ? 6 : 8;
    size_t row = 0;
    if constexpr (kManyRows != kFewRows) {
      for (; row + 2 * kManyRows + kFewRows <= rows || (rows - row) % kFewRows != 0; row += kManyRows) {
        block<false, kManyRows, kVectors>(in, row);
      }
    }
    for (; row < rows; row += kFewRows) block<false, kFewRows, kVectors>(in, row);
  }

  static void multiply_floats(Operands in, size_t rows) {
    for (size_t vectors = in.pitch / kLanes; vectors != 0;) {
      const size_t width = kHasManyRegisters && vectors >= 4 ? 4 : vectors >= 2 ? 2 : 1;
      if constexpr (kHasManyRegisters) {
        if (width == 4) float_panel<4>(in, rows);
      }
      if (width == 2) float_panel<2>(in, rows);
      if (width == 1) float_panel<1>(in, rows);
      vectors -= width;
      in.b += width * kLanes;
      in.c += width * kLanes;
      in.d += width * kLanes;
    }
  }

  // The usual size, whose addresses are all constants.
  static void multiply_16_cubed(const uint32_t* a, const uint32_t* b, const uint32_t* c, uint32_t* d,
                                runtime::SumKind kind) {
    constexpr size_t kSize = 16;
    const Operands in{a, kSize, b, kSize, c, d, kSize, kSize, kind};
    if constexpr (kLanes == kSize) {
      block<false, kSize, 1>(in, 0);
    } else {
      float_panel<kSize / kLanes>(in, kSize);
    }
  }

  [[gnu::always_inline]] static Words extend_byte(const uint32_t* from, bool is_signed) {
    const uint32_t sign = is_signed ? 0x80 : 0;
    return (Register::load(from) ^ sign) - sign;
  }

  static void multiply_integers(const uint32_t* a, const uint32_t* b, const uint32_t* c, uint32_t* d,
                                runtime::MatrixProduct product) {
    constexpr size_t kRows = runtime::kMatrixGranularity;
    constexpr size_t kMaxSteps = runtime::kMaxMatrixDimension / 2;
    alignas(Words) uint32_t a_pairs[kRows * kMaxSteps];
    alignas(Words) uint32_t b_pairs[kMaxSteps * kLanes];
    const size_t columns = product.columns;
    const size_t steps = product.depth / 2;
    const bool a_is_signed = (product.signed_factors & runtime::kLeftIsSigned) != 0;
    const bool b_is_signed = (product.signed_factors & runtime::kRightIsSigned) != 0;
    for (size_t column = 0; column < columns; column += kLanes) {
      for (size_t step = 0; step < steps; ++step) {
        const uint32_t* const even = b + 2 * step * columns + column;
        Register::store(b_pairs + step * kLanes,
                        (extend_byte(even, b_is_signed) & 0xFFFF) | extend_byte(even + columns, b_is_signed) << 16);
      }
      for (size_t row = 0; row < product.rows; row += kRows) {
        for (size_t element = 0; element < kRows * product.depth; element += kLanes) {
          Register::store_shorts(a_pairs + element / 2, extend_byte(a + row * product.depth + element, a_is_signed));
        }
        const size_t corner = row * columns + column;
        block<true, kRows, 1>({a_pairs, steps, b_pairs, kLanes, c + corner, d + corner, columns, steps, product.kind},
                              0);
      }
    }
  }

  static void run(const uint32_t* a, const uint32_t* b, const uint32_t* c, uint32_t* d,
                  runtime::MatrixProduct product) {
    const size_t rows = product.rows;
    const size_t columns = product.columns;
    const size_t depth = product.depth;
    if (product.kind >= Wrapping) return multiply_integers(a, b, c, d, product);
    if (rows == 16 && columns == 16 && depth == 16) {
      multiply_16_cubed(a, b, c, d, product.kind);
    } else {
      multiply_floats({a, depth, b, columns, c, d, columns, depth, product.kind}, rows);
    }
    if (product.kind != Bfloat) return;
    for (size_t word = 0; word < rows * columns; word += kLanes) {
      Register::store(d + word, round_to_bfloat(Register::load(d + word)));
    }
  }
};

template <typename Register>
constexpr RegisterKernels make_register_kernels() {
  RegisterKernels kernels{Register::kLanes, MatrixMultiplyAdd<Register>::run, {}};
  const auto add = [&]<runtime::ElementFormat kFormat>() {
    constexpr auto kIndex = static_cast<size_t>(kFormat);
    kernels.moves[0][0][kIndex] = MatrixMove<Register, kFormat, false, false>::run;
    kernels.moves[0][1][kIndex] = MatrixMove<Register, kFormat, false, true>::run;
    kernels.moves[1][0][kIndex] = MatrixMove<Register, kFormat, true, false>::run;
    kernels.moves[1][1][kIndex] = MatrixMove<Register, kFormat, true, true>::run;
  };
  using enum runtime::ElementFormat;
  add.template operator()<Word>();
  add.template operator()<Half>();
  add.template operator()<Bfloat>();
  add.template operator()<Short>();
  add.template operator()<Byte>();
  return kernels;
}

}  // namespace scoria::jit
