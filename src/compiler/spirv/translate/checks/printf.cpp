#include "compiler/spirv/translate/checks/printf.h"

#include <vector>

#include "compiler/spirv/read/source_lines.h"
#include "compiler/spirv/translate/checks/probes.h"

namespace scoria::spirv {
namespace {

using runtime::ProbeKind;

constexpr uint32_t kDebugPrintf = 1;

ir::U64 wide_bits(const ir::Value& value) {
  switch (value.type()) {
    case ir::Type::Bool: return select(ir::Bool(value), ir::U64(1), ir::U64(0));
    case ir::Type::I32: return ir::U32(value).to<ir::U64>();
    case ir::Type::F32: return ir::bitcast<ir::U32>(value).to<ir::U64>();
    case ir::Type::F64: return ir::bitcast<ir::U64>(value);
    default: return ir::U64(value);
  }
}

runtime::PrintArgument read_argument(Translator& translator, Id id, std::vector<ir::Value>& values) {
  if (translator.binary().definition(id).opcode() == spv::OpString) {
    return {.text = std::string(string_of(translator.binary(), id))};
  }
  const Operand operand = translator.get(id);
  values.insert(values.end(), operand.scalars.begin(), operand.scalars.end());
  const Type& component = operand.type->innermost().component();
  // A 16-bit float is held in 32 bits.
  const bool is_narrow = component.kind == TypeKind::Int && component.bits < 32;
  const uint32_t held_bits = operand.scalars.empty() ? 32 : 8 * ir::size_bytes(operand.scalars[0].type());
  return {static_cast<uint32_t>(operand.scalars.size()), is_narrow ? component.bits : held_bits};
}

}  // namespace

void translate_printf(Translator& translator, Instruction instruction) {
  if (instruction[OpExtInst::kInstruction] != kDebugPrintf) return;
  // So that no invocation is left out for having no effect, and none is run for padding.
  translator.reflect(&Reflection::has_side_effects);
  runtime::Probe print{.kind = ProbeKind::Print,
                       .format = std::string(string_of(translator.binary(), instruction[DebugPrintf::kFormat]))};
  std::vector<ir::Value> values;
  for (const Id id : instruction.from(DebugPrintf::kArguments)) {
    print.arguments.push_back(read_argument(translator, id, values));
  }

  const auto emit = [&](runtime::Probe probe, Scalars scalars) {
    std::vector<ir::Value> wide;
    for (const ir::Value& scalar : scalars) wide.push_back(wide_bits(scalar));
    probe.length = static_cast<uint32_t>(wide.size());
    translator.probes()->emit(probe, wide);
  };
  constexpr uint32_t kMaxValues = runtime::EntryHeader::kMaxValues;
  Scalars rest = values;
  for (; rest.size() > kMaxValues; rest = rest.subspan(kMaxValues)) {
    emit({.kind = ProbeKind::PrintValues}, rest.first(kMaxValues));
  }
  emit(print, rest);
}

}  // namespace scoria::spirv
