#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "compiler/ir/value.h"
#include "compiler/spirv/translate/ir_types.h"

// Arithmetic at each of SPIR-V's widths. The IR has only 32 and 64 bits.
namespace scoria::spirv {

using Scalars = std::span<const ir::Value>;

// Integers of one width. Those of 8 and 16 bits are held in an I32, always zero-extended.
class Integers {
 public:
  explicit Integers(uint32_t bits) : bits_(bits) {}
  // Throws Error unless the type is an integer or a vector of them.
  explicit Integers(const Type& type);

  uint32_t bits() const { return bits_; }
  ir::Type type() const { return bits_ == 64 ? ir::Type::I64 : ir::Type::I32; }
  // The integers of the whole width of type().
  Integers widened() const { return Integers(bits_ == 64 ? 64 : 32); }
  uint64_t all_ones() const { return ~uint64_t{0} >> (64 - bits_); }
  ir::Value constant(uint64_t value) const { return ir::Value::constant(type(), value & all_ones()); }

  // Drops the bits above the width.
  ir::Value truncate(const ir::Value& value) const;
  // Copies the sign into the bits above the width.
  ir::Value sign_extend(const ir::Value& value) const;
  ir::Value apply_unsigned(ir::Op op, const ir::Value& a, const ir::Value& b) const;
  ir::Value apply_signed(ir::Op op, const ir::Value& a, const ir::Value& b) const;
  // An integer of any width, cut or extended to this one.
  ir::Value from_unsigned(const ir::Value& value) const;
  ir::Value from_signed(const ir::Value& value, const Integers& source) const;

 private:
  uint32_t bits_;
};

struct FloatMode {
  bool flushes_denormals = false;
  bool rounds_to_zero = false;  // 16 bits only
  bool is_bfloat = false;       // 16 bits only
  bool contracts = true;        // a product and a sum may be fused
  bool orders_zeros = false;    // minimum and maximum take -0 to be less than +0
};

// For 16, 32 and 64 bits.
class FloatModes {
 public:
  FloatMode& of(uint32_t bits) { return modes_[index(bits)]; }
  const FloatMode& of(uint32_t bits) const { return modes_[index(bits)]; }

 private:
  static uint32_t index(uint32_t bits) { return bits == 16 ? 0 : bits == 32 ? 1 : 2; }
  std::array<FloatMode, 3> modes_;
};

// Floats of one width. Those of 16 bits are held in an F32 that always holds a binary16 or bfloat16 value exactly.
class Floats {
 public:
  Floats(uint32_t bits, FloatMode mode) : bits_(bits), mode_(mode) {}

  uint32_t bits() const { return bits_; }
  const FloatMode& mode() const { return mode_; }
  ir::Type type() const { return bits_ == 64 ? ir::Type::F64 : ir::Type::F32; }
  ir::Value constant(double value) const;
  // For the intermediate results of a formula, which need not be rounded to 16 bits one by one.
  Floats intermediate() const {
    return bits_ == 16 && mode_.contracts && !mode_.flushes_denormals ? Floats(32, {}) : *this;
  }

  // Rounds a value of this type() to this width, and flushes it if the mode says so.
  ir::Value round(const ir::Value& value) const;
  // Turns a denormal into zero if the mode says so.
  ir::Value flush(const ir::Value& value) const;
  // From an F32 or an F64, rounded once.
  ir::Value convert(const ir::Value& value) const;

  ir::Value add(const ir::Value& a, const ir::Value& b) const { return sum(ir::Op::FAdd, a, b); }
  ir::Value subtract(const ir::Value& a, const ir::Value& b) const { return sum(ir::Op::FSub, a, b); }
  ir::Value multiply(const ir::Value& a, const ir::Value& b) const { return round(ir::apply(ir::Op::FMul, a, b)); }
  ir::Value divide(const ir::Value& a, const ir::Value& b) const { return round(ir::apply(ir::Op::FDiv, a, b)); }
  ir::Value fused(const ir::Value& a, const ir::Value& b, const ir::Value& c) const;
  // a * b + c, fused if the mode allows.
  ir::Value multiply_add(const ir::Value& a, const ir::Value& b, const ir::Value& c) const;
  ir::Value dot(Scalars a, Scalars b) const;

 private:
  ir::Value sum(ir::Op op, const ir::Value& a, const ir::Value& b) const;

  uint32_t bits_;
  FloatMode mode_;
};

inline ir::Value negate(const ir::Value& value) { return ir::apply(ir::Op::FNeg, value); }
inline ir::Value choose(const ir::Value& condition, const ir::Value& a, const ir::Value& b) {
  return ir::apply(ir::Op::Select, condition, a, b);
}
// FMin or FMax that prefers a number to NaN.
ir::Value min_or_max_number(ir::Op op, const ir::Value& a, const ir::Value& b);

// A scalar's bits as an I32 or an I64, and back. A Bool is 0 or 1, and a physical pointer is its address.
ir::Value to_bits(const Type& scalar, const ir::Value& value);
ir::Value from_bits(const Type& scalar, const ir::Value& bits);

ir::U64 join_words(const ir::Value& low, const ir::Value& high);
inline ir::U32 low_word(const ir::Value& value) { return ir::U64(value).to<ir::U32>(); }
inline ir::U32 high_word(const ir::Value& value) { return (ir::U64(value) >> 32).to<ir::U32>(); }

}  // namespace scoria::spirv
