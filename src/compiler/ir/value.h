#pragma once

#include <bit>
#include <concepts>
#include <cstdint>
#include <optional>
#include <type_traits>

#include "compiler/ir/function.h"

namespace scoria::ir {

class Builder;

// A value of the function being built, or a constant, which belongs to no builder. Whether it is uniform or varying
// is found later, by shape analysis.
class Value {
 public:
  Value() = default;
  Value(Builder* builder, Id id, Type type) : builder_(builder), bits_(id), type_(type) {}
  // The bits of a 32-bit type are zero-extended; true is 0xFFFFFFFF.
  static Value constant(Type type, uint64_t bits);

  Type type() const { return type_; }
  bool is_set() const { return type_ != Type::Void; }
  bool is_constant() const { return is_set() && builder_ == nullptr; }
  std::optional<uint64_t> constant_bits() const { return is_constant() ? std::optional(bits_) : std::nullopt; }
  bool same_as(const Value& other) const {
    return builder_ == other.builder_ && bits_ == other.bits_ && type_ == other.type_;
  }

  Builder* builder() const { return builder_; }
  Id id() const { return static_cast<Id>(bits_); }

 private:
  Builder* builder_ = nullptr;
  uint64_t bits_ = 0;
  Type type_ = Type::Void;
};

// Any arithmetic operation whose type follows from its operands. Constants fold at once. Like everything that builds
// IR, it throws Error when the types do not fit.
Value apply(Op op, const Value& a, const Value& b = {}, const Value& c = {});

// Bitcast, the extensions, Narrow and the numeric conversions.
Value convert(Op op, Type to, const Value& value);

// Throws Error unless the value has that type.
const Value& expect_type(const Value& value, Type type);

class Bool : public Value {
 public:
  static constexpr Type kType = Type::Bool;
  Bool() = default;
  template <std::same_as<bool> T>
  Bool(T literal) : Value(constant(kType, literal ? 0xFFFFFFFF : 0)) {}
  explicit Bool(const Value& value) : Value(expect_type(value, kType)) {}

  friend Bool operator!(const Bool& a) { return Bool(apply(Op::Not, a)); }
  friend Bool operator&(const Bool& a, const Bool& b) { return Bool(apply(Op::And, a, b)); }
  friend Bool operator|(const Bool& a, const Bool& b) { return Bool(apply(Op::Or, a, b)); }
  friend Bool operator^(const Bool& a, const Bool& b) { return Bool(apply(Op::Xor, a, b)); }
  friend Bool select(const Bool& c, const Bool& a, const Bool& b) { return Bool(apply(Op::Select, c, a, b)); }
  Bool& operator&=(const Bool& b) { return *this = *this & b; }
  Bool& operator|=(const Bool& b) { return *this = *this | b; }
};

// A Value with the operators of the C++ type T, except that no result is undefined. C++ numbers convert to it.
template <typename T>
class Number : public Value {
  static constexpr bool kFloat = std::is_floating_point_v<T>;
  using Bits = std::conditional_t<sizeof(T) == 8, uint64_t, uint32_t>;
  using N = Number;

  static constexpr Op pick(Op floating, Op is_signed, Op is_unsigned) {
    return kFloat ? floating : std::is_signed_v<T> ? is_signed : is_unsigned;
  }

 public:
  static constexpr Type kType =
      kFloat ? (sizeof(T) == 8 ? Type::F64 : Type::F32) : (sizeof(T) == 8 ? Type::I64 : Type::I32);

  Number() = default;
  template <typename Literal>
    requires(std::is_integral_v<Literal> || (kFloat && std::is_floating_point_v<Literal>))
  Number(Literal literal) : Value(constant(kType, std::bit_cast<Bits>(static_cast<T>(literal)))) {}
  // Also how a value changes its signedness.
  explicit Number(const Value& value) : Value(expect_type(value, kType)) {}

  // clang-format off
  friend N operator+(const N& a, const N& b) { return N(apply(kFloat ? Op::FAdd : Op::Add, a, b)); }
  friend N operator-(const N& a, const N& b) { return N(apply(kFloat ? Op::FSub : Op::Sub, a, b)); }
  friend N operator*(const N& a, const N& b) { return N(apply(kFloat ? Op::FMul : Op::Mul, a, b)); }
  friend N operator/(const N& a, const N& b) { return N(apply(pick(Op::FDiv, Op::DivS, Op::DivU), a, b)); }
  friend N operator-(const N& a) { return kFloat ? N(apply(Op::FNeg, a)) : N(0) - a; }
  friend N min(const N& a, const N& b) { return N(apply(pick(Op::FMin, Op::MinS, Op::MinU), a, b)); }
  friend N max(const N& a, const N& b) { return N(apply(pick(Op::FMax, Op::MaxS, Op::MaxU), a, b)); }
  // NaN gives `low`.
  friend N clamp(const N& a, const N& low, const N& high) { return min(max(a, low), high); }
  friend N abs(const N& a) { return kFloat ? N(apply(Op::FAbs, a)) : max(a, -a); }
  friend N select(const Bool& c, const N& a, const N& b) { return N(apply(Op::Select, c, a, b)); }

  friend Bool operator==(const N& a, const N& b) { return Bool(apply(kFloat ? Op::FEq : Op::Eq, a, b)); }
  friend Bool operator!=(const N& a, const N& b) { return Bool(apply(kFloat ? Op::FNe : Op::Ne, a, b)); }
  friend Bool operator<(const N& a, const N& b) { return Bool(apply(pick(Op::FLt, Op::LtS, Op::LtU), a, b)); }
  friend Bool operator<=(const N& a, const N& b) { return Bool(apply(pick(Op::FLe, Op::LeS, Op::LeU), a, b)); }
  friend Bool operator>(const N& a, const N& b) { return b < a; }
  friend Bool operator>=(const N& a, const N& b) { return b <= a; }

  // Integers only.
  friend N operator%(const N& a, const N& b) { return N(apply(std::is_signed_v<T> ? Op::RemS : Op::RemU, a, b)); }
  friend N operator&(const N& a, const N& b) { return N(apply(Op::And, a, b)); }
  friend N operator|(const N& a, const N& b) { return N(apply(Op::Or, a, b)); }
  friend N operator^(const N& a, const N& b) { return N(apply(Op::Xor, a, b)); }
  friend N operator~(const N& a) { return N(apply(Op::Not, a)); }
  friend N operator<<(const N& a, const N& b) { return N(apply(Op::Shl, a, b)); }
  friend N operator>>(const N& a, const N& b) { return N(apply(std::is_signed_v<T> ? Op::ShrS : Op::ShrU, a, b)); }
  friend N pop_count(const N& a) { return N(apply(Op::PopCount, a)); }
  friend N leading_zeros(const N& a) { return N(apply(Op::LeadingZeros, a)); }
  friend N trailing_zeros(const N& a) { return N(apply(Op::TrailingZeros, a)); }

  // Floats only. a * b + c rounds twice; fma rounds once and is faster.
  friend N fma(const N& a, const N& b, const N& c) { return N(apply(Op::Fma, a, b, c)); }
  friend N sqrt(const N& a) { return N(apply(Op::Sqrt, a)); }
  friend N floor(const N& a) { return N(apply(Op::Floor, a)); }
  friend N ceil(const N& a) { return N(apply(Op::Ceil, a)); }
  friend N trunc(const N& a) { return N(apply(Op::Trunc, a)); }
  friend N round_even(const N& a) { return N(apply(Op::RoundEven, a)); }
  friend Bool is_nan(const N& a) { return Bool(apply(Op::FNe, a, a)); }
  // clang-format on

  N& operator+=(const N& b) { return *this = *this + b; }
  N& operator-=(const N& b) { return *this = *this - b; }
  N& operator*=(const N& b) { return *this = *this * b; }
  N& operator&=(const N& b) { return *this = *this & b; }
  N& operator|=(const N& b) { return *this = *this | b; }

  // The same number in another type, as static_cast would give it; floats saturate into integers.
  template <typename To>
  To to() const {
    using U = typename To::Scalar;
    if constexpr (To::kType == kType) {
      return To(static_cast<const Value&>(*this));
    } else if constexpr (std::is_floating_point_v<U>) {
      return To(convert(pick(Op::FConvert, Op::SToF, Op::UToF), To::kType, *this));
    } else if constexpr (kFloat) {
      return To(convert(std::is_signed_v<U> ? Op::FToS : Op::FToU, To::kType, *this));
    } else {
      constexpr Op kExtend = std::is_signed_v<T> ? Op::SignExtend : Op::ZeroExtend;
      return To(convert(sizeof(U) < sizeof(T) ? Op::Narrow : kExtend, To::kType, *this));
    }
  }

  using Scalar = T;
};

using I32 = Number<int32_t>;
using U32 = Number<uint32_t>;
using I64 = Number<int64_t>;
using U64 = Number<uint64_t>;
using F32 = Number<float>;
using F64 = Number<double>;
using Address = U64;

template <typename To>
To bitcast(const Value& value) {
  return To(convert(Op::Bitcast, To::kType, value));
}

inline I32 trunc_to_int(const F32& value) { return I32(convert(Op::TruncToInt, Type::I32, value)); }
inline I32 round_to_int(const F32& value) { return I32(convert(Op::RoundToInt, Type::I32, value)); }
inline U32 pack_half(const F32& value) { return U32(convert(Op::PackHalf, Type::I32, value)); }
inline F32 unpack_half(const U32& bits) { return F32(convert(Op::UnpackHalf, Type::F32, bits)); }

}  // namespace scoria::ir
