// The GLSL.std.450 instructions that take numbers apart and put them together.

#include <spirv/unified1/GLSL.std.450.h>

#include <limits>
#include <utility>

#include "compiler/spirv/translate/ops/operations.h"

namespace scoria::spirv {
namespace {

using ir::F32;
using ir::I32;
using ir::U32;
using ir::Value;

// The encoding of an F32 or an F64.
template <typename Float>
struct Encoding {
  using Scalar = typename Float::Scalar;
  using Bits = std::conditional_t<sizeof(Scalar) == 8, ir::I64, I32>;
  static constexpr int kFractionBits = std::numeric_limits<Scalar>::digits - 1;
  static constexpr int kBias = std::numeric_limits<Scalar>::max_exponent - 1;

  static Float power_of_two(const I32& exponent) {
    return ir::bitcast<Float>((exponent + kBias).template to<Bits>() << kFractionBits);
  }

  // ldexp. One factor covers only the normal exponents; three can take the largest number to zero and the smallest to
  // infinity.
  static Float scale(Float x, I32 exponent) {
    for (int step = 0; step < 3; ++step) {
      const I32 part = clamp(exponent, I32(1 - kBias), I32(kBias));
      x = x * power_of_two(part);
      exponent -= part;
    }
    return x;
  }

  // frexp. A denormal is first scaled into the normal range.
  static std::pair<Value, I32> split(const Float& x) {
    constexpr int kDenormalShift = kFractionBits + 1;
    const ir::Bool is_denormal = abs(x) < std::numeric_limits<Scalar>::min();
    const Bits bits = ir::bitcast<Bits>(select(is_denormal, x * power_of_two(kDenormalShift), x));
    const Bits field = bits >> kFractionBits & (2 * kBias + 1);
    const Float fraction = ir::bitcast<Float>(bits ^ (field ^ (kBias - 1)) << kFractionBits);
    const I32 exponent =
        field.template to<I32>() - select(is_denormal, I32(kBias - 1 + kDenormalShift), I32(kBias - 1));
    const ir::Bool is_special = (x == 0) | (field == 2 * kBias + 1);
    return {select(is_special, x, fraction), select(is_special, I32(0), exponent)};
  }
};

// modf. The fraction has the sign of x, even when it is zero.
template <typename Float>
std::pair<Value, Value> split_whole(const Float& x) {
  using Bits = typename Encoding<Float>::Bits;
  const Float whole = trunc(x);
  const Float magnitude = select(whole == x, Float(0), abs(x - whole));
  const Bits sign = ir::bitcast<Bits>(x) & std::numeric_limits<typename Bits::Scalar>::min();
  return {ir::bitcast<Float>(ir::bitcast<Bits>(magnitude) | sign), whole};
}

void scale_by_exponent(Values& values, Instruction instruction) {
  const Floats floats = values.floats(instruction, values.result_type(instruction));
  const Integers exponents(*values.get(instruction[GlslLdexp::kExponent]).type);
  values.map(instruction, GlslLdexp::kX, [&](const Value& x, Value exponent) {
    if (exponents.bits() == 64) exponent = clamp(ir::I64(exponent), ir::I64(INT32_MIN), ir::I64(INT32_MAX));
    const I32 by(Integers(32).from_signed(exponent, exponents));
    return floats.round(floats.bits() == 64 ? Value(Encoding<ir::F64>::scale(ir::F64(x), by))
                                            : Value(Encoding<F32>::scale(F32(x), by)));
  });
}

// Where the exponent of Frexp or FrexpStruct goes.
const Type& exponent_type(Values& values, Instruction instruction) {
  if (instruction[OpExtInst::kInstruction] == GLSLstd450Frexp) {
    const Type& pointer = *values.get(instruction[GlslSplit::kOutputPointer]).type;
    require(pointer.kind == TypeKind::Pointer && pointer.element != nullptr, "Frexp needs a pointer");
    return *pointer.element;
  }
  const Type& result = values.result_type(instruction);
  require(result.members.size() == 2, "the result of FrexpStruct is not a pair");
  return *result.members[1].type;
}

void pack_fields(Values& values, Instruction instruction, uint32_t count, FunctionRef<U32(const F32&)> encode) {
  const Scalars components = values.scalars(instruction[OpExtInst::kOperands], count);
  U32 packed = 0;
  for (uint32_t index = 0; index < count; ++index) packed |= encode(F32(components[index])) << (index * 32 / count);
  values.define(instruction, packed);
}

void pack_normalised(Values& values, Instruction instruction, uint32_t bits, bool is_signed) {
  const Integers field(bits);
  const auto greatest = static_cast<float>(field.all_ones() >> (is_signed ? 1 : 0));
  pack_fields(values, instruction, 32 / bits, [&](const F32& x) {
    return U32(field.truncate(ir::round_to_int(clamp(x, F32(is_signed ? -1 : 0), F32(1)) * greatest)));
  });
}

void unpack_normalised(Values& values, Instruction instruction, uint32_t bits, bool is_signed) {
  const Integers field(bits);
  const auto greatest = static_cast<float>(field.all_ones() >> (is_signed ? 1 : 0));
  const U32 packed(values.scalar(instruction[OpExtInst::kOperands]));
  values.define_each(instruction, [&](uint32_t index) {
    const U32 shifted = packed >> (index * bits);
    const F32 ratio = I32(is_signed ? field.sign_extend(shifted) : field.truncate(shifted)).to<F32>() / greatest;
    return is_signed ? max(ratio, F32(-1)) : ratio;
  });
}

void unpack_halves(Values& values, Instruction instruction) {
  const FloatModes& modes = values.float_modes();
  const Floats halves(16, {.flushes_denormals = modes.of(16).flushes_denormals || modes.of(32).flushes_denormals});
  const U32 packed(values.scalar(instruction[OpExtInst::kOperands]));
  values.define_each(instruction,
                     [&](uint32_t index) { return halves.flush(ir::unpack_half(packed >> (16 * index))); });
}

}  // namespace

Scalars split_floats(Values& values, Instruction instruction) {
  const uint32_t opcode = instruction[OpExtInst::kInstruction];
  const Operand x = values.get(instruction[GlslSplit::kX]);
  const Floats floats = values.floats(instruction, *x.type);
  const size_t count = x.scalars.size();
  const std::span<Value> result = values.allocate(2 * count);
  for (size_t index = 0; index < count; ++index) {
    const Value number = floats.flush(x.scalars[index]);
    const bool is_double = floats.bits() == 64;
    if (opcode == GLSLstd450Modf || opcode == GLSLstd450ModfStruct) {
      const auto [fraction, whole] = is_double ? split_whole(ir::F64(number)) : split_whole(F32(number));
      result[index] = fraction;
      result[count + index] = whole;
    } else {
      const auto [fraction, exponent] =
          is_double ? Encoding<ir::F64>::split(ir::F64(number)) : Encoding<F32>::split(F32(number));
      result[index] = fraction;
      result[count + index] = Integers(exponent_type(values, instruction)).from_signed(exponent, Integers(32));
    }
  }
  return result;
}

bool translate_glsl_packing(Values& values, Instruction instruction) {
  switch (instruction[OpExtInst::kInstruction]) {
    case GLSLstd450ModfStruct:
    case GLSLstd450FrexpStruct: values.define(instruction, split_floats(values, instruction)); break;
    case GLSLstd450Ldexp: scale_by_exponent(values, instruction); break;
    case GLSLstd450PackSnorm4x8: pack_normalised(values, instruction, 8, true); break;
    case GLSLstd450PackUnorm4x8: pack_normalised(values, instruction, 8, false); break;
    case GLSLstd450PackSnorm2x16: pack_normalised(values, instruction, 16, true); break;
    case GLSLstd450PackUnorm2x16: pack_normalised(values, instruction, 16, false); break;
    case GLSLstd450UnpackSnorm4x8: unpack_normalised(values, instruction, 8, true); break;
    case GLSLstd450UnpackUnorm4x8: unpack_normalised(values, instruction, 8, false); break;
    case GLSLstd450UnpackSnorm2x16: unpack_normalised(values, instruction, 16, true); break;
    case GLSLstd450UnpackUnorm2x16: unpack_normalised(values, instruction, 16, false); break;
    case GLSLstd450PackHalf2x16:
      pack_fields(values, instruction, 2, [](const F32& x) { return ir::pack_half(x); });
      break;
    case GLSLstd450UnpackHalf2x16: unpack_halves(values, instruction); break;
    case GLSLstd450PackDouble2x32: {
      const Scalars words = values.scalars(instruction[OpExtInst::kOperands], 2);
      values.define(instruction, ir::bitcast<ir::F64>(join_words(words[0], words[1])));
      break;
    }
    case GLSLstd450UnpackDouble2x32: {
      const auto bits = ir::bitcast<ir::U64>(values.scalar(instruction[OpExtInst::kOperands]));
      values.define_each(instruction, [&](uint32_t index) { return index == 0 ? low_word(bits) : high_word(bits); });
      break;
    }
    default: return false;
  }
  return true;
}

}  // namespace scoria::spirv
