#pragma once

#include <immintrin.h>

#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <type_traits>
#include <utility>

#include "compiler/ir/typing.h"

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

template <Op op>
constexpr uint32_t compute_half(uint32_t a, uint32_t b) {
  const int32_t product = int32_t{static_cast<int16_t>(a)} * static_cast<int16_t>(b);
  if (op == Op::Add16x2) return a + b;
  if (op == Op::Sub16x2) return a - b;
  if (op == Op::Mul16x2) return a * b;
  if (op == Op::MulHiU16x2) return (a * b) >> 16;
  if (op == Op::MulRound16x2) return static_cast<uint32_t>((product + 0x4000) >> 15);
  return static_cast<uint32_t>(product);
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
  if constexpr (op >= Op::Add16x2 && op <= Op::Dot16x2) {
    const uint32_t low = compute_half<op>(a & 0xFFFF, b & 0xFFFF);
    const uint32_t high = compute_half<op>(a >> 16, b >> 16);
    return op == Op::Dot16x2 ? low + high : (low & 0xFFFF) | high << 16;
  }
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
    return static_cast<uint16_t>(_mm_cvtsi128_si32(_mm_cvtps_ph(_mm_set_ss(a), _MM_FROUND_TO_NEAREST_INT)));
  } else if constexpr (op == Op::UnpackHalf) {
    return _cvtsh_ss(static_cast<uint16_t>(a));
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
    if constexpr (op < Op::FAdd) return compute_integer<op>(a, b);
    if constexpr (op >= Op::FAdd && op < Op::Eq) return compute_float<op>(a, b, c);
    if constexpr (is_comparison(op)) return truth(compare<op>(a, b));
    if constexpr (op == Op::Select) return a != 0 ? b : c;
    if constexpr (op > Op::Select) return compute_conversion<op, Out>(a);
  }
};

// Entry<Kernel>::value for the operation, where `wide_in` and `wide_out` say which types have 64 bits.
template <template <typename> typename Entry, Op op>
constexpr auto pick_kernel(bool wide_out, bool wide_in) {
  constexpr bool kFloatIn = (op >= Op::FAdd && op <= Op::RoundEven) || (op >= Op::FEq && op <= Op::FLe) ||
                            (op >= Op::FToS && op <= Op::PackHalf);
  constexpr bool kFloatOut = (op >= Op::FAdd && op <= Op::RoundEven) || op == Op::SToF || op == Op::UToF ||
                             op == Op::FConvert || op == Op::UnpackHalf;
  using In32 = std::conditional_t<kFloatIn, float, uint32_t>;
  using In64 = std::conditional_t<kFloatIn, double, uint64_t>;
  using Out32 = std::conditional_t<kFloatOut, float, uint32_t>;
  using Out64 = std::conditional_t<kFloatOut, double, uint64_t>;
  if constexpr (op == Op::MulHiU || op == Op::MulHiS || (op >= Op::Add16x2 && op <= Op::Dot16x2) ||
                op == Op::TruncToInt || op == Op::RoundToInt || op >= Op::PackHalf) {
    return Entry<Kernel<op, Out32, In32>>::value;
  } else if constexpr (is_comparison(op)) {
    return wide_in ? Entry<Kernel<op, Out32, In64>>::value : Entry<Kernel<op, Out32, In32>>::value;
  } else if constexpr (op == Op::Select) {
    return wide_out ? Entry<Kernel<op, Out64, In32, Out64>>::value : Entry<Kernel<op, Out32>>::value;
  } else if constexpr (op <= Op::Bitcast) {
    return wide_out ? Entry<Kernel<op, Out64>>::value : Entry<Kernel<op, Out32>>::value;
  } else if (wide_out) {
    return wide_in ? Entry<Kernel<op, Out64, In64>>::value : Entry<Kernel<op, Out64, In32>>::value;
  } else {
    return wide_in ? Entry<Kernel<op, Out32, In64>>::value : Entry<Kernel<op, Out32, In32>>::value;
  }
}

// The same for an operation known only at run time. `in` is the type of its first operand.
template <template <typename> typename Entry>
auto find_kernel(Op op, Type out, Type in) {
  constexpr uint32_t kFirst = static_cast<uint32_t>(Op::Add);
  constexpr uint32_t kCount = static_cast<uint32_t>(Op::UnpackHalf) + 1 - kFirst;
  return [&]<uint32_t... index>(std::integer_sequence<uint32_t, index...>) {
    static constexpr decltype(&pick_kernel<Entry, Op::Add>) kPickers[] = {
        &pick_kernel<Entry, static_cast<Op>(kFirst + index)>...};
    return kPickers[static_cast<uint32_t>(op) - kFirst](size_bytes(out) == 8, size_bytes(in) == 8);
  }(std::make_integer_sequence<uint32_t, kCount>());
}

}  // namespace scoria::ir::semantics
