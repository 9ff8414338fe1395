// SPV_AMD_shader_trinary_minmax: the least, greatest and median of three numbers.

#include <spirv/unified1/AMD_shader_trinary_minmax.h>

#include "compiler/spirv/translate/ops/operations.h"

namespace scoria::spirv {

bool translate_trinary_min_max(Values& values, Instruction instruction) {
  using ir::Op;
  using ir::Value;
  const uint32_t opcode = instruction[OpExtInst::kInstruction];
  if (opcode < AMD_shader_trinary_minmaxFMin3AMD || opcode > AMD_shader_trinary_minmaxSMid3AMD) return false;

  // The opcodes are Min3, Max3 and Mid3, each in its float, unsigned and signed form.
  enum Form : uint8_t { kFloat, kUnsigned, kSigned, kFormCount };
  const uint32_t form = (opcode - AMD_shader_trinary_minmaxFMin3AMD) % kFormCount;
  const Type& type = values.result_type(instruction);
  const auto pick = [&](Op for_float, Op for_unsigned, Op for_signed, const Value& a, const Value& b) {
    if (form == kSigned) return Integers(type).apply_signed(for_signed, a, b);
    return ir::apply(form == kFloat ? for_float : for_unsigned, a, b);
  };
  const auto least = [&](const Value& a, const Value& b) { return pick(Op::FMin, Op::MinU, Op::MinS, a, b); };
  const auto greatest = [&](const Value& a, const Value& b) { return pick(Op::FMax, Op::MaxU, Op::MaxS, a, b); };

  values.map(instruction, OpExtInst::kOperands, [&](const Value& a, const Value& b, const Value& c) {
    if (opcode < AMD_shader_trinary_minmaxFMax3AMD) return least(least(a, b), c);
    if (opcode < AMD_shader_trinary_minmaxFMid3AMD) return greatest(greatest(a, b), c);
    const Value low = least(a, b);
    return greatest(low, least(greatest(a, b), c));
  });
  return true;
}

}  // namespace scoria::spirv
