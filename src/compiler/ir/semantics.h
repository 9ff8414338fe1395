#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <type_traits>
#include <utility>

#include "compiler/ir/op.h"
#include "platform/simd/half_float.h"

// What each arithmetic operation computes. Constant folding and the interpreter both run this code.
// Integers are unsigned here, and a Bool is a uint32_t with all bits set or clear.
namespace scoria::ir::semantics {

constexpr uint32_t truth(bool value) { return value ? ~0U : 0U; }

template <typename T>
constexpr std::make_signed_t<T> as_signed(T value) {
  return static_cast<std::make_signed_t<T>>(value);
}

template <typename T>
constexpr T signed_divisor(T a, T b) {
  const bool overflows = as_signed(a) == std::numeric_limits<std::make_signed_t<T>>::min() && as_signed(b) == -1;
  return b == 0 || overflows ? 1 : b;
}

template <typename Integer, typename Float>
Integer saturate(Float value) {
  using Limits = std::numeric_limits<Integer>;
  if (std::isnan(value)) return 0;
  if (value <= static_cast<Float>(Limits::min())) return Limits::min();
  if (value >= static_cast<Float>(Limits::max())) return Limits::max();
  return static_cast<Integer>(value);
}

inline uint32_t whole_to_int(float whole) {
  constexpr float kLimit = 2147483648.0F;
  return static_cast<uint32_t>(static_cast<int32_t>(std::fabs(whole) < kLimit ? whole : -kLimit));
}

// The operation on the low halves and on the high halves, each given zero-extended.
template <typename Operation>
constexpr uint32_t on_halves(uint32_t a, uint32_t b, Operation operation) {
  return (operation(a & 0xFFFF, b & 0xFFFF) & 0xFFFF) | operation(a >> 16, b >> 16) << 16;
}

// Of the low halves.
constexpr uint32_t signed_product(uint32_t a, uint32_t b) {
  return static_cast<uint32_t>(int32_t{static_cast<int16_t>(a)} * static_cast<int16_t>(b));
}

template <typename Left, typename Right>
constexpr uint32_t dot_bytes(uint32_t a, uint32_t b) {
  const auto product = [&](uint32_t shift) { return static_cast<Left>(a >> shift) * static_cast<Right>(b >> shift); };
  return static_cast<uint32_t>(product(0) + product(8) + product(16) + product(24));
}

template <Op op>
constexpr uint32_t compute_packed(uint32_t a, uint32_t b) {
  if constexpr (op == Op::DotS8x4) return dot_bytes<int8_t, int8_t>(a, b);
  if constexpr (op == Op::DotU8x4) return dot_bytes<uint8_t, uint8_t>(a, b);
  if constexpr (op == Op::DotSU8x4) return dot_bytes<int8_t, uint8_t>(a, b);
  if constexpr (op == Op::Add16x2) return on_halves(a, b, [](uint32_t x, uint32_t y) { return x + y; });
  if constexpr (op == Op::AddSatU16x2) {
    return on_halves(a, b, [](uint32_t x, uint32_t y) { return x + y < 0xFFFF ? x + y : 0xFFFF; });
  }
  if constexpr (op == Op::Sub16x2) return on_halves(a, b, [](uint32_t x, uint32_t y) { return x - y; });
  if constexpr (op == Op::SubSatU16x2) return on_halves(a, b, [](uint32_t x, uint32_t y) { return x > y ? x - y : 0; });
  if constexpr (op == Op::JoinLow16) return (a & 0xFFFF) | b << 16;
  if constexpr (op == Op::JoinHigh16) return a >> 16 | (b & 0xFFFF0000);
  if constexpr (op == Op::Mul16x2) return on_halves(a, b, [](uint32_t x, uint32_t y) { return x * y; });
  if constexpr (op == Op::MulHiU16x2) return on_halves(a, b, [](uint32_t x, uint32_t y) { return (x * y) >> 16; });
  if constexpr (op == Op::MulRound16x2) {
    return on_halves(a, b, [](uint32_t x, uint32_t y) { return (signed_product(x, y) + 0x4000) >> 15; });
  }
  if constexpr (op == Op::Dot16x2) return signed_product(a, b) + signed_product(a >> 16, b >> 16);
}

template <Op op, typename T>
constexpr T compute_integer(T a, T b) {
  constexpr T kShiftMask = sizeof(T) * 8 - 1;
  if constexpr (op == Op::Add) return a + b;
  if constexpr (op == Op::Sub) return a - b;
  if constexpr (op == Op::Mul) return a * b;
  if constexpr (op == Op::MulHiU) return static_cast<T>((uint64_t{a} * b) >> 32);
  if constexpr (op == Op::MulHiS) return static_cast<T>((int64_t{as_signed(a)} * as_signed(b)) >> 32);
  if constexpr (op == Op::DivU) return a / (b == 0 ? 1 : b);
  if constexpr (op == Op::DivS) return static_cast<T>(as_signed(a) / as_signed(signed_divisor(a, b)));
  if constexpr (op == Op::RemU) return a % (b == 0 ? 1 : b);
  if constexpr (op == Op::RemS) return static_cast<T>(as_signed(a) % as_signed(signed_divisor(a, b)));
  if constexpr (op == Op::And) return a & b;
  if constexpr (op == Op::Or) return a | b;
  if constexpr (op == Op::Xor) return a ^ b;
  if constexpr (op == Op::Not) return ~a;
  if constexpr (op == Op::Shl) return a << (b & kShiftMask);
  if constexpr (op == Op::ShrU) return a >> (b & kShiftMask);
  if constexpr (op == Op::ShrS) return static_cast<T>(as_signed(a) >> (b & kShiftMask));
  if constexpr (op == Op::MinU) return a < b ? a : b;
  if constexpr (op == Op::MinS) return as_signed(a) < as_signed(b) ? a : b;
  if constexpr (op == Op::MaxU) return a > b ? a : b;
  if constexpr (op == Op::MaxS) return as_signed(a) > as_signed(b) ? a : b;
  if constexpr (op == Op::PopCount) return static_cast<T>(std::popcount(a));
  if constexpr (op == Op::LeadingZeros) return static_cast<T>(std::countl_zero(a));
  if constexpr (op == Op::TrailingZeros) return static_cast<T>(std::countr_zero(a));
}

template <Op op, typename T>
T compute_float(T a, T b, T c) {
  if constexpr (op == Op::FAdd) return a + b;
  if constexpr (op == Op::FSub) return a - b;
  if constexpr (op == Op::FMul) return a * b;
  if constexpr (op == Op::FDiv) return a / b;
  if constexpr (op == Op::Fma) return std::fma(a, b, c);
  if constexpr (op == Op::FNeg) return -a;
  if constexpr (op == Op::FAbs) return std::fabs(a);
  if constexpr (op == Op::FMin) return a < b ? a : b;
  if constexpr (op == Op::FMax) return a > b ? a : b;
  if constexpr (op == Op::Sqrt) return std::sqrt(a);
  if constexpr (op == Op::Floor) return std::floor(a);
  if constexpr (op == Op::Ceil) return std::ceil(a);
  if constexpr (op == Op::Trunc) return std::trunc(a);
  if constexpr (op == Op::RoundEven) return std::nearbyint(a);
}

template <Op op, typename T>
constexpr bool compare(T a, T b) {
  if constexpr (op == Op::Eq || op == Op::FEq) return a == b;
  if constexpr (op == Op::Ne || op == Op::FNe) return a != b;
  if constexpr (op == Op::LtU || op == Op::FLt) return a < b;
  if constexpr (op == Op::LeU || op == Op::FLe) return a <= b;
  if constexpr (op == Op::LtS) return as_signed(a) < as_signed(b);
  if constexpr (op == Op::LeS) return as_signed(a) <= as_signed(b);
}

template <Op op, typename Out, typename In>
Out compute_conversion(In a) {
  if constexpr (op == Op::SignExtend || op == Op::SToF) {
    return static_cast<Out>(as_signed(a));
  } else if constexpr (op == Op::FToS) {
    return static_cast<Out>(saturate<std::make_signed_t<Out>>(a));
  } else if constexpr (op == Op::FToU) {
    return saturate<Out>(a);
  } else if constexpr (op == Op::TruncToInt) {
    return whole_to_int(a);
  } else if constexpr (op == Op::RoundToInt) {
    return whole_to_int(std::nearbyint(a));
  } else if constexpr (op == Op::PackHalf) {
    return simd::float_to_half(a);
  } else if constexpr (op == Op::UnpackHalf) {
    return simd::half_to_float(static_cast<uint16_t>(a));
  } else if constexpr (op == Op::UnpackHighHalf) {
    return simd::half_to_float(static_cast<uint16_t>(a >> 16));
  } else {
    return static_cast<Out>(a);
  }
}

// One operation at one set of types.
template <Op op, typename OutType, typename FirstType = OutType, typename RestType = FirstType>
struct Kernel {
  using Out = OutType;
  using First = FirstType;
  using Rest = RestType;

  static constexpr uint32_t kOperandCount = arity(op);

  static Out compute(First a, Rest b, Rest c) {
    if constexpr (is_conversion(op)) {
      return compute_conversion<op, Out>(a);
    } else if constexpr (is_comparison(op)) {
      return truth(compare<op>(a, b));
    } else if constexpr (class_of(op) == OpClass::Selection) {
      return a != 0 ? b : c;
    } else if constexpr (has(op, kPacked)) {
      return compute_packed<op>(a, b);
    } else if constexpr (takes_floats(op)) {
      return compute_float<op>(a, b, c);
    } else {
      return compute_integer<op>(a, b);
    }
  }
};

// The C++ type for those in the set that have 64 bits, or 32. If the set has only one width, it is that whatever is
// asked, so that no kernel is made for types that the operation does not take.
template <TypeSet kSet, bool kWantsWide>
struct HostType {
  static constexpr TypeSet kWideTypes = op_table::kI64 | op_table::kF64;
  static constexpr bool kWide = kWantsWide ? (kSet & kWideTypes) != 0 : (kSet & ~kWideTypes) == 0;
  using Type = std::conditional_t<is_only_floats(kSet), std::conditional_t<kWide, double, float>,
                                  std::conditional_t<kWide, uint64_t, uint32_t>>;
};

// Entry<Kernel>::value for the operation, where `wide_out` and `wide_in` say which types have 64 bits.
template <template <typename> typename Entry, Op op>
constexpr auto pick_kernel(bool wide_out, bool wide_in) {
  using In32 = typename HostType<info(op).operand_types, false>::Type;
  using In64 = typename HostType<info(op).operand_types, true>::Type;
  using Out32 = typename HostType<info(op).result_types, false>::Type;
  using Out64 = typename HostType<info(op).result_types, true>::Type;
  if constexpr (!is_arithmetic(op)) {
    return decltype(Entry<Kernel<Op::Add, uint32_t>>::value){};
  } else if constexpr (class_of(op) == OpClass::Selection) {
    return wide_out ? Entry<Kernel<op, Out64, uint32_t, Out64>>::value : Entry<Kernel<op, Out32>>::value;
  } else if constexpr (class_of(op) == OpClass::Arithmetic || has(op, kKeepsWidth)) {
    return wide_out ? Entry<Kernel<op, Out64>>::value : Entry<Kernel<op, Out32>>::value;
  } else if (wide_out) {
    return wide_in ? Entry<Kernel<op, Out64, In64>>::value : Entry<Kernel<op, Out64, In32>>::value;
  } else {
    return wide_in ? Entry<Kernel<op, Out32, In64>>::value : Entry<Kernel<op, Out32, In32>>::value;
  }
}

// The same for a lane-wise operation known only at run time. `in` is the type of its first operand.
template <template <typename> typename Entry>
auto find_kernel(Op op, Type out, Type in) {
  return [&]<uint32_t... row>(std::integer_sequence<uint32_t, row...>) {
    static constexpr decltype(&pick_kernel<Entry, Op::Add>) kPickers[] = {&pick_kernel<Entry, static_cast<Op>(row)>...};
    return kPickers[static_cast<uint32_t>(op)](size_bytes(out) == 8, size_bytes(in) == 8);
  }(std::make_integer_sequence<uint32_t, kOpCount>());
}

}  // namespace scoria::ir::semantics
