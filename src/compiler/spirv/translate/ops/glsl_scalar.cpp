// The GLSL.std.450 instructions that treat each component alone.

#include <spirv/unified1/GLSL.std.450.h>

#include <bit>
#include <cmath>
#include <numbers>
#include <optional>

#include "compiler/ir/math.h"
#include "compiler/spirv/translate/ops/operations.h"

namespace scoria::spirv {
namespace {

using ir::F32;
using ir::Op;
using ir::Value;

// Vulkan leaves open what NaN gives. As on most GPUs, max(x, 0.0) and its like give the constant.
Value min_or_max(Op op, const Value& a, const Value& b) {
  return a.is_constant() ? ir::apply(op, b, a) : ir::apply(op, a, b);
}

// Makes -0 less than +0 if the mode asks for it. Equal operands differ at most in the sign of zero, so the OR of their
// bits is the minimum and the AND the maximum.
Value with_ordered_zeros(const Floats& floats, Op op, const Value& a, const Value& b, const Value& unordered) {
  if (!floats.mode().orders_zeros) return unordered;
  const auto bits_of = [&](const Value& x) { return ir::convert(Op::Bitcast, Integers(floats.bits()).type(), x); };
  const Value merged = ir::apply(op == Op::FMin ? Op::Or : Op::And, bits_of(a), bits_of(b));
  return choose(ir::apply(Op::FEq, a, b), ir::convert(Op::Bitcast, floats.type(), merged), unordered);
}

Value ordered_min_or_max(const Floats& floats, Op op, const Value& a, const Value& b) {
  return with_ordered_zeros(floats, op, a, b, min_or_max(op, a, b));
}

Value ordered_min_or_max_number(const Floats& floats, Op op, const Value& a, const Value& b) {
  return with_ordered_zeros(floats, op, a, b, min_or_max_number(op, a, b));
}

Value clamp_float(const Floats& floats, const Value& x, const Value& low, const Value& high) {
  const Value raised = with_ordered_zeros(floats, Op::FMax, x, low, ir::apply(Op::FMax, x, low));
  return with_ordered_zeros(floats, Op::FMin, raised, high, ir::apply(Op::FMin, raised, high));
}

using Elementary = F32 (*)(const F32&);

Elementary elementary_function(uint32_t opcode) {
  switch (opcode) {
    case GLSLstd450Sin: return ir::sin;
    case GLSLstd450Cos: return ir::cos;
    case GLSLstd450Tan: return ir::tan;
    case GLSLstd450Asin: return ir::asin;
    case GLSLstd450Acos: return ir::acos;
    case GLSLstd450Atan: return ir::atan;
    case GLSLstd450Sinh: return ir::sinh;
    case GLSLstd450Cosh: return ir::cosh;
    case GLSLstd450Tanh: return ir::tanh;
    case GLSLstd450Asinh: return ir::asinh;
    case GLSLstd450Acosh: return ir::acosh;
    case GLSLstd450Atanh: return ir::atanh;
    case GLSLstd450Exp: return ir::exp;
    case GLSLstd450Log: return ir::log;
    case GLSLstd450Exp2: return ir::exp2;
    case GLSLstd450Log2: return ir::log2;
    default: return nullptr;
  }
}

// The factor is rounded to the operand's width (Vulkan, "Precision of GLSL.std.450 Instructions").
Value scale(const Floats& floats, const Value& x, double factor) {
  return floats.multiply(floats.flush(x), Floats(floats.bits(), {}).round(floats.constant(factor)));
}

Value unary_float(uint32_t opcode, const Floats& floats, const Value& x) {
  switch (opcode) {
    case GLSLstd450Round:
    case GLSLstd450RoundEven: return ir::apply(Op::RoundEven, x);
    case GLSLstd450Trunc: return ir::apply(Op::Trunc, x);
    case GLSLstd450Floor: return ir::apply(Op::Floor, x);
    case GLSLstd450Ceil: return ir::apply(Op::Ceil, x);
    case GLSLstd450FAbs: return floats.flush(ir::apply(Op::FAbs, x));
    case GLSLstd450Fract: return floats.subtract(x, ir::apply(Op::Floor, x));
    case GLSLstd450Radians: return scale(floats, x, std::numbers::pi / 180);
    case GLSLstd450Degrees: return scale(floats, x, 180 / std::numbers::pi);
    case GLSLstd450Sqrt: return floats.round(ir::apply(Op::Sqrt, x));
    case GLSLstd450InverseSqrt: return floats.divide(floats.constant(1), ir::apply(Op::Sqrt, x));
    case GLSLstd450FSign: {
      const Value zero = floats.constant(0);
      return choose(ir::apply(Op::FLt, zero, x), floats.constant(1),
                    choose(ir::apply(Op::FLt, x, zero), floats.constant(-1), zero));
    }
    default: return floats.round(elementary_function(opcode)(F32(x)));
  }
}

Value binary_float(uint32_t opcode, const Floats& floats, const Value& a, const Value& b) {
  switch (opcode) {
    case GLSLstd450Atan2: return floats.round(ir::atan2(F32(a), F32(b)));
    case GLSLstd450Pow: return floats.round(ir::pow(F32(a), F32(b)));
    case GLSLstd450FMin: return floats.flush(ordered_min_or_max(floats, Op::FMin, a, b));
    case GLSLstd450FMax: return floats.flush(ordered_min_or_max(floats, Op::FMax, a, b));
    case GLSLstd450NMin: return floats.flush(ordered_min_or_max_number(floats, Op::FMin, a, b));
    case GLSLstd450NMax: return floats.flush(ordered_min_or_max_number(floats, Op::FMax, a, b));
    default: return choose(ir::apply(Op::FLt, b, a), floats.constant(0), floats.constant(1));  // Step
  }
}

// Rounded up, so that multiplying the divisor by it gives at least 1. Nothing, unless that is an ordinary constant.
std::optional<float> upper_reciprocal(const Value& divisor) {
  if (!divisor.is_constant() || divisor.type() != ir::Type::F32) return std::nullopt;
  const auto number = std::bit_cast<float>(static_cast<uint32_t>(*divisor.constant_bits()));
  if (!(std::abs(number) > 0x1p-100F && std::abs(number) < 0x1p100F)) return std::nullopt;
  const Value nearest = F32(1) / F32(number);
  const bool falls_short = (fma(F32(nearest), F32(number), F32(-1)) < 0).constant_bits() != 0;
  return std::bit_cast<float>(static_cast<uint32_t>(*nearest.constant_bits()) + (falls_short ? 1 : 0));
}

Value smooth_step(const Floats& steps, const Value& low, const Value& high, const Value& x) {
  const Value above = low.constant_bits() == 0 ? x : steps.subtract(x, low);
  const Value width = steps.subtract(high, low);
  const std::optional<float> reciprocal = upper_reciprocal(width);
  const Value ratio = reciprocal ? steps.multiply(above, F32(*reciprocal)) : steps.divide(above, width);
  const Value t = clamp_float(steps, ratio, steps.constant(0), steps.constant(1));
  return steps.multiply(steps.multiply(t, t), steps.multiply_add(t, steps.constant(-2), steps.constant(3)));
}

Value ternary_float(uint32_t opcode, const Floats& floats, const Value& a, const Value& b, const Value& c) {
  const Floats steps = floats.intermediate();
  switch (opcode) {
    case GLSLstd450FClamp: return floats.flush(clamp_float(floats, a, b, c));
    case GLSLstd450NClamp:
      return floats.flush(
          ordered_min_or_max_number(floats, Op::FMin, ordered_min_or_max_number(floats, Op::FMax, a, b), c));
    case GLSLstd450Fma: return floats.fused(a, b, c);
    case GLSLstd450FMix:
      return floats.round(steps.multiply_add(b, c, steps.multiply(a, steps.subtract(steps.constant(1), c))));
    default: return floats.round(smooth_step(steps, a, b, c));
  }
}

// -1 for zero.
Value highest_bit(const Integers& wide, const Value& x) {
  return ir::apply(Op::Sub, wide.constant(wide.bits() - 1), ir::apply(Op::LeadingZeros, x));
}

// The result is not yet cut to its width.
Value unary_integer(uint32_t opcode, const Integers& integers, const Value& x) {
  const Integers wide = integers.widened();
  const Value zero = wide.constant(0);
  const Value minus_one = wide.constant(wide.all_ones());
  const Value extended = integers.sign_extend(x);
  switch (opcode) {
    case GLSLstd450SAbs: return ir::apply(Op::MaxS, extended, ir::apply(Op::Sub, zero, extended));
    case GLSLstd450SSign: return ir::apply(Op::MinS, ir::apply(Op::MaxS, extended, minus_one), wide.constant(1));
    case GLSLstd450FindILsb: return choose(ir::apply(Op::Eq, x, zero), minus_one, ir::apply(Op::TrailingZeros, x));
    case GLSLstd450FindUMsb: return highest_bit(wide, x);
    default:  // FindSMsb
      return highest_bit(wide,
                         ir::apply(Op::Xor, extended, ir::apply(Op::ShrS, extended, wide.constant(wide.bits() - 1))));
  }
}

bool translate_floats(Values& values, Instruction instruction) {
  const uint32_t opcode = instruction[OpExtInst::kInstruction];
  const auto floats = [&] { return values.floats(instruction, values.result_type(instruction)); };
  switch (opcode) {
    case GLSLstd450Atan2:
    case GLSLstd450Pow:
    case GLSLstd450FMin:
    case GLSLstd450FMax:
    case GLSLstd450NMin:
    case GLSLstd450NMax:
    case GLSLstd450Step:
      values.map(instruction, OpExtInst::kOperands,
                 [&](const Value& a, const Value& b) { return binary_float(opcode, floats(), a, b); });
      return true;
    case GLSLstd450FClamp:
    case GLSLstd450NClamp:
    case GLSLstd450Fma:
    case GLSLstd450FMix:
    case GLSLstd450SmoothStep:
      values.map(instruction, OpExtInst::kOperands, [&](const Value& a, const Value& b, const Value& c) {
        return ternary_float(opcode, floats(), a, b, c);
      });
      return true;
    default:
      if (opcode < GLSLstd450Round || opcode > GLSLstd450InverseSqrt) return false;
      values.map(instruction, OpExtInst::kOperands, [&](const Value& x) { return unary_float(opcode, floats(), x); });
      return true;
  }
}

bool translate_integers(Values& values, Instruction instruction) {
  const uint32_t opcode = instruction[OpExtInst::kInstruction];
  const Type& type = values.result_type(instruction);
  const bool is_signed = opcode == GLSLstd450SMin || opcode == GLSLstd450SMax || opcode == GLSLstd450SClamp;
  const auto least = [&](const Value& a, const Value& b) {
    return is_signed ? Integers(type).apply_signed(Op::MinS, a, b) : ir::apply(Op::MinU, a, b);
  };
  const auto greatest = [&](const Value& a, const Value& b) {
    return is_signed ? Integers(type).apply_signed(Op::MaxS, a, b) : ir::apply(Op::MaxU, a, b);
  };
  switch (opcode) {
    case GLSLstd450SAbs:
    case GLSLstd450SSign:
    case GLSLstd450FindILsb:
    case GLSLstd450FindUMsb:
    case GLSLstd450FindSMsb: {
      const Integers from(*values.get(instruction[OpExtInst::kOperands]).type);
      values.map(instruction, OpExtInst::kOperands, [&](const Value& x) {
        return Integers(type).from_signed(unary_integer(opcode, from, x), from.widened());
      });
      return true;
    }
    case GLSLstd450UMin:
    case GLSLstd450SMin: values.map(instruction, OpExtInst::kOperands, least); return true;
    case GLSLstd450UMax:
    case GLSLstd450SMax: values.map(instruction, OpExtInst::kOperands, greatest); return true;
    case GLSLstd450UClamp:
    case GLSLstd450SClamp:
      values.map(instruction, OpExtInst::kOperands,
                 [&](const Value& x, const Value& low, const Value& high) { return least(greatest(x, low), high); });
      return true;
    default: return false;
  }
}

}  // namespace

// Integers first: two of their opcodes lie among those of the unary float functions.
bool translate_glsl_scalar(Values& values, Instruction instruction) {
  return translate_integers(values, instruction) || translate_floats(values, instruction);
}

}  // namespace scoria::spirv
