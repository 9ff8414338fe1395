#include "compiler/spirv/translate/constants.h"

#include <algorithm>
#include <cstring>
#include <vector>

#include "base/error.h"
#include "compiler/spirv/translate/ops/operations.h"

namespace scoria::spirv {
namespace {

std::optional<uint64_t> specialised_bits(const VkSpecializationInfo* specialisation, std::optional<uint32_t> spec_id) {
  if (specialisation == nullptr || !spec_id) return std::nullopt;
  for (const VkSpecializationMapEntry& entry : std::span(specialisation->pMapEntries, specialisation->mapEntryCount)) {
    if (entry.constantID != *spec_id || entry.size == 0) continue;
    if (entry.offset > specialisation->dataSize || entry.size > specialisation->dataSize - entry.offset) {
      fail_invalid("specialisation constant %u lies outside its data", entry.constantID);
    }
    uint64_t bits = 0;
    std::memcpy(&bits, static_cast<const std::byte*>(specialisation->pData) + entry.offset,
                std::min(entry.size, sizeof(bits)));
    return bits;
  }
  return std::nullopt;
}

uint64_t default_bits(Instruction instruction) {
  switch (instruction.opcode()) {
    case spv::OpConstantTrue:
    case spv::OpSpecConstantTrue: return 1;
    case spv::OpConstantFalse:
    case spv::OpSpecConstantFalse: return 0;
    default: return uint64_t{instruction.word_or(4, 0)} << 32 | instruction[3];
  }
}

void define_scalar(Values& values, Instruction instruction, uint64_t bits) {
  const Type& type = values.result_type(instruction);
  require(type.is_number() || type.kind == TypeKind::Bool, "a scalar constant has another type");
  values.define(instruction, from_bits(type, Integers(type.is_number() ? type.bits : 32).constant(bits)));
}

// The operation is written as an ordinary instruction would be, but with its opcode as one more operand.
void evaluate_operation(Values& values, Instruction instruction) {
  const uint32_t opcode = instruction[3] & spv::OpCodeMask;
  std::vector<uint32_t> words{(instruction.size() - 1) << spv::WordCountShift | opcode, instruction[1], instruction[2]};
  for (const uint32_t operand : instruction.from(4)) words.push_back(operand);
  if (!translate_operation(values, Instruction(words.data()))) fail_unsupported("opcode %u in a constant", opcode);
}

}  // namespace

bool declare_constant(Values& values, Instruction instruction, const VkSpecializationInfo* specialisation,
                      Hash128& identity) {
  switch (instruction.opcode()) {
    case spv::OpConstantTrue:
    case spv::OpConstantFalse:
    case spv::OpConstant: define_scalar(values, instruction, default_bits(instruction)); return true;
    case spv::OpSpecConstantTrue:
    case spv::OpSpecConstantFalse:
    case spv::OpSpecConstant: {
      const auto spec_id = values.decorations(instruction.result()).find(spv::DecorationSpecId);
      const uint64_t bits = specialised_bits(specialisation, spec_id).value_or(default_bits(instruction));
      identity = hash128(&bits, sizeof(bits), identity);
      define_scalar(values, instruction, bits);
      return true;
    }
    case spv::OpSpecConstantOp: evaluate_operation(values, instruction); return true;
    case spv::OpUndef:
    case spv::OpConstantNull:
    case spv::OpConstantComposite:
    case spv::OpSpecConstantComposite:
    case kOpConstantCompositeReplicate:
    case kOpSpecConstantCompositeReplicate: return translate_composite(values, instruction);
    default: return false;
  }
}

}  // namespace scoria::spirv
