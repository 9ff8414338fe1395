#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "compiler/jit/matrix/register_kernels.h"

// The RegisterKernels for any of the register types of platform/simd. Every function depends on that type, so that
// no copy which needs one instruction set can stand in for another's when the driver is linked.
namespace scoria::jit {

// Most matrices are 16x16. With code of their own, all their addresses are constants.
inline constexpr size_t kUsualSide = 16;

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

  [[gnu::noinline]] static void run(uint32_t* matrix, size_t pitch, std::byte* memory, size_t stride_bytes,
                                    size_t lines, size_t length) {
    for (size_t line = 0; line < lines; line += kBlockLines) {
      for (size_t element = 0; element < length; element += kLanes) {
        move_block(matrix + (kTransposes ? element * pitch + line : line * pitch + element), pitch,
                   memory + line * stride_bytes + element * size_bytes(kFormat), stride_bytes);
      }
    }
  }

  static uint64_t entry(uint64_t matrix, uint64_t origin, uint64_t spacing, uint64_t shape) {
    const auto lines = std::bit_cast<runtime::MatrixLines>(shape);
    const auto [stride_bytes, room_bytes] = std::bit_cast<runtime::LineSpacing>(spacing);
    if (uint64_t{lines.count - 1U} * stride_bytes + lines.length * size_bytes(kFormat) > room_bytes ||
        lines.length % kLanes != 0 || lines.count % kBlockLines != 0) [[unlikely]] {
      return move_carefully(kStores, matrix, origin, spacing, shape);
    }
    auto* const words = reinterpret_cast<uint32_t*>(matrix);
    auto* const memory = reinterpret_cast<std::byte*>(origin);
    if (lines.count != kUsualSide || lines.length != kUsualSide) {
      run(words, kTransposes ? lines.count : lines.length, memory, stride_bytes, lines.count, lines.length);
      return 0;
    }
#pragma GCC unroll 2
    for (size_t line = 0; line < kUsualSide; line += kBlockLines) {
#pragma GCC unroll 2
      for (size_t element = 0; element < kUsualSide; element += kLanes) {
        move_block(words + (kTransposes ? element * kUsualSide + line : line * kUsualSide + element), kUsualSide,
                   memory + line * stride_bytes + element * size_bytes(kFormat), stride_bytes);
      }
    }
    return 0;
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
    // With their own type, or GCC moves them between registers at every step.
    using Sum = std::conditional_t<kIntegers, Words, typename Register::Floats>;
    Sum sums[kSums];
#pragma GCC unroll 32
    for (size_t sum = 0; sum < kSums; ++sum) sums[sum] = kIntegers ? Sum{} : Sum(Register::load(in.c + place(sum)));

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
        if constexpr (kIntegers) {
          sums[sum] += Register::dot_pairs(left, right[sum % kVectors]);
        } else {
          sums[sum] = Register::fused_multiply_add(Sum(left), Sum(right[sum % kVectors]), sums[sum]);
        }
      }
    }

    if (!kIntegers && in.kind == Half) {
#pragma GCC unroll 32
      for (size_t sum = 0; sum < kSums; ++sum) sums[sum] = Sum(Register::round_to_half(Words(sums[sum])));
    }
#pragma GCC unroll 32
    for (size_t sum = 0; sum < kSums; ++sum) {
      const auto bits = Words(sums[sum]);
      Register::store(in.d + place(sum),
                      kIntegers ? add_integers(bits, Register::load(in.c + place(sum)), in.kind) : bits);
    }
  }

  // A whole product of the usual size, for registers as wide as its rows. That takes more loads than multiply-adds, so
  // the first rows of A are loaded four steps at a time, and broadcast by shuffles.
  template <size_t kShuffledRows>
  [[gnu::always_inline]] static void block_with_shuffles(const Operands& in) {
    using Floats = typename Register::Floats;
    constexpr size_t kQuad = 4;
    Floats sums[kUsualSide];
    Floats quads[kShuffledRows];
#pragma GCC unroll 16
    for (size_t row = 0; row < kUsualSide; ++row) sums[row] = Floats(Register::load(in.c + row * kUsualSide));
#pragma GCC unroll 16
    for (size_t step = 0; step < kUsualSide; ++step) {
      const auto right = Floats(Register::load(in.b + step * kUsualSide));
#pragma GCC unroll 16
      for (size_t row = 0; row < kUsualSide; ++row) {
        const uint32_t* const a = in.a + row * kUsualSide + step;
        if (row < kShuffledRows && step % kQuad == 0) quads[row] = Register::broadcast_quad(a);
        const Floats left =
            row < kShuffledRows ? Register::spread(quads[row], step % kQuad) : Floats(Register::broadcast(a));
        sums[row] = Register::fused_multiply_add(left, right, sums[row]);
      }
    }
    if (in.kind == Half) {
#pragma GCC unroll 16
      for (Floats& sum : sums) sum = Floats(Register::round_to_half(Words(sum)));
    }
#pragma GCC unroll 16
    for (size_t row = 0; row < kUsualSide; ++row) Register::store(in.d + row * kUsualSide, Words(sums[row]));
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

  [[gnu::noinline]] static void multiply_floats(Operands in, size_t rows) {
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

  // Each half of a word holds a byte. This copies those of their top bits that `signs` has into the byte above.
  static constexpr uint32_t kPairSigns = 0x00800080;
  [[gnu::always_inline]] static Words extend_pairs(Words pairs, uint32_t signs) {
    using Shorts = typename Register::Shorts;
    return Words(Shorts(pairs ^ signs) - Shorts(Words{} + signs));
  }

  // With a depth other than 0, the product is known to have that and the usual rows and columns.
  template <size_t kDepth>
  [[gnu::noinline]] static void multiply_integers(const uint32_t* a, const uint32_t* b, const uint32_t* c, uint32_t* d,
                                                  runtime::MatrixProduct product) {
    constexpr size_t kRows = kDepth != 0 ? kUsualSide : runtime::kMatrixGranularity;
    constexpr size_t kColumns = kDepth != 0 ? kUsualSide : kLanes;
    constexpr size_t kVectors = kColumns / kLanes;
    constexpr size_t kBlockRows = kVectors == 1 ? kRows : 4;
    constexpr size_t kMaxSteps = (kDepth != 0 ? kDepth : runtime::kMaxMatrixDimension) / 2;
    alignas(Words) uint32_t a_pairs[kRows * kMaxSteps];
    alignas(Words) uint32_t b_pairs[kMaxSteps * kColumns];
    const size_t rows = kDepth != 0 ? kRows : product.rows;
    const size_t columns = kDepth != 0 ? kColumns : product.columns;
    const size_t depth = kDepth != 0 ? kDepth : product.depth;
    const size_t steps = depth / 2;
    const uint32_t a_signs = (product.signed_factors & runtime::kLeftIsSigned) != 0 ? kPairSigns : 0;
    const uint32_t b_signs = (product.signed_factors & runtime::kRightIsSigned) != 0 ? kPairSigns : 0;
    for (size_t column = 0; column < columns; column += kColumns) {
#pragma GCC unroll 4
      for (size_t vector = 0; vector < steps * kVectors; ++vector) {
        const uint32_t* const even = b + vector / kVectors * 2 * columns + column + vector % kVectors * kLanes;
        Register::store(b_pairs + vector * kLanes,
                        extend_pairs(Register::load(even) | Register::load(even + columns) << 16, b_signs));
      }
      for (size_t row = 0; row < rows; row += kRows) {
#pragma GCC unroll 4
        for (size_t word = 0; word < kRows * steps; word += kLanes) {
          const uint32_t* const first = a + row * depth + 2 * word;
          Register::store(
              a_pairs + word,
              extend_pairs(Register::pack_shorts(Register::load(first), Register::load(first + kLanes)), a_signs));
        }
        const size_t corner = row * columns + column;
        const Operands in{a_pairs, steps, b_pairs, kColumns, c + corner, d + corner, columns, steps, product.kind};
        for (size_t first = 0; first < kRows; first += kBlockRows) block<true, kBlockRows, kVectors>(in, first);
      }
    }
  }

  [[gnu::noinline]] static void multiply_any(const uint32_t* a, const uint32_t* b, const uint32_t* c, uint32_t* d,
                                             runtime::MatrixProduct product) {
    if (product.kind >= Wrapping) {
      const size_t depth = product.rows == kUsualSide && product.columns == kUsualSide ? product.depth : 0;
      return (depth == 16   ? multiply_integers<16>
              : depth == 32 ? multiply_integers<32>
                            : multiply_integers<0>)(a, b, c, d, product);
    }
    const size_t columns = product.columns;
    multiply_floats({a, product.depth, b, columns, c, d, columns, product.depth, product.kind}, product.rows);
    if (product.kind != Bfloat) return;
    for (size_t word = 0; word < product.rows * columns; word += kLanes) {
      Register::store(d + word, round_to_bfloat(Register::load(d + word)));
    }
  }

  template <size_t kShuffledRows>
  static uint64_t entry(uint64_t base, uint64_t factors, uint64_t sums, uint64_t shape) {
    const auto product = std::bit_cast<runtime::MatrixProduct>(shape);
    const auto at = [base](uint32_t offset) { return reinterpret_cast<uint32_t*>(base + offset); };
    const auto [a, b] = std::bit_cast<runtime::OffsetPair>(factors);
    const auto [c, d] = std::bit_cast<runtime::OffsetPair>(sums);
    if (product.rows == kUsualSide && product.columns == kUsualSide && product.depth == kUsualSide &&
        product.kind <= Half) [[likely]] {
      const Operands in{at(a), kUsualSide, at(b), kUsualSide, at(c), at(d), kUsualSide, kUsualSide, product.kind};
      if constexpr (kShuffledRows != 0) {
        block_with_shuffles<kShuffledRows>(in);
      } else if constexpr (kLanes == kUsualSide) {
        block<false, kUsualSide, 1>(in, 0);
      } else {
        float_panel<kUsualSide / kLanes>(in, kUsualSide);
      }
      return 0;
    }
    if (product.columns % kLanes != 0) return multiply_add_narrowly(base, factors, sums, shape);
    multiply_any(at(a), at(b), at(c), at(d), product);
    return 0;
  }
};

template <typename Register>
uint64_t copy_words(uint64_t target, uint64_t source, uint64_t extent, uint64_t active_lanes) {
  const auto words = std::bit_cast<runtime::LaneWords>(extent);
  auto* const to = reinterpret_cast<uint32_t*>(target);
  const auto bits = static_cast<uint32_t>(source);
  const auto* const from = reinterpret_cast<const uint32_t*>(source);
  if (active_lanes + 1 != uint64_t{1} << words.lanes || words.count % Register::kLanes != 0) {
    for (size_t word = 0; word < words.count; ++word) {
      if ((active_lanes >> (word & (words.lanes - 1U)) & 1) != 0) to[word] = words.is_filled != 0 ? bits : from[word];
    }
  } else if (words.is_filled != 0) {
#pragma GCC unroll 4
    for (size_t word = 0; word < words.count; word += Register::kLanes)
      Register::store(to + word, Register::broadcast(&bits));
  } else {
#pragma GCC unroll 4
    for (size_t word = 0; word < words.count; word += Register::kLanes)
      Register::store(to + word, Register::load(from + word));
  }
  return 0;
}

// The move at that move_index.
template <typename Register, size_t kIndex>
using MatrixMoveAt =
    MatrixMove<Register, static_cast<runtime::ElementFormat>(kIndex / 4), kIndex % 2 != 0, (kIndex & 2) != 0>;

template <typename Register, size_t kShuffledRows, size_t... kIndices>
constexpr RegisterKernels make_register_kernels(std::index_sequence<kIndices...> /*moves*/) {
  return {Register::kLanes,
          {MatrixMultiplyAdd<Register>::template entry<kShuffledRows>,
           {MatrixMoveAt<Register, kIndices>::entry...},
           load_window,
           store_window,
           copy_words<Register>},
          {MatrixMoveAt<Register, kIndices>::run...}};
}

template <typename Register, size_t kShuffledRows = 0>
inline constexpr RegisterKernels kRegisterKernels =
    make_register_kernels<Register, kShuffledRows>(std::make_index_sequence<runtime::kMoveCount>());

}  // namespace scoria::jit
