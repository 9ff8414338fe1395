#include "compiler/spirv/translate/constants.h"

#include <algorithm>
#include <cstring>
#include <vector>

#include "base/error.h"
#include "compiler/spirv/heap_descriptors.h"
#include "compiler/spirv/read/grammar_names.h"
#include "compiler/spirv/translate/ops/operations.h"

namespace scoria::spirv {
namespace {

uint64_t default_bits(Instruction instruction) {
  switch (instruction.opcode()) {
    case spv::OpConstantTrue:
    case spv::OpSpecConstantTrue: return 1;
    case spv::OpConstantFalse:
    case spv::OpSpecConstantFalse: return 0;
    default: return uint64_t{instruction.word_or(OpConstant::kHighWord, 0)} << 32 | instruction[OpConstant::kValue];
  }
}

void define_scalar(Values& values, Instruction instruction, uint64_t bits) {
  const Type& type = values.result_type(instruction);
  require(type.is_number() || type.kind == TypeKind::Bool, "a scalar constant has another type");
  values.define(instruction, from_bits(type, Integers(type.is_number() ? type.bits : 32).constant(bits)));
}

// Its operands are constants, so it folds.
void evaluate_operation(Values& values, Instruction instruction) {
  const std::vector<uint32_t> words = named_operation(instruction);
  const Instruction operation(words.data());
  if (!translate_operation(values, operation))
    fail_unsupported("%s in a constant", opcode_name(operation.opcode()).c_str());
}

uint32_t descriptor_bytes(const Type& type) {
  if (type.kind == TypeKind::Sampler) return kHeapSamplerBytes;
  if (type.kind == TypeKind::AccelerationStructure) return kHeapBufferBytes;
  require(type.kind == TypeKind::Image || type.kind == TypeKind::Buffer, "OpConstantSizeOfEXT has no descriptor");
  return type.kind == TypeKind::Image ? kHeapImageBytes : kHeapBufferBytes;
}

}  // namespace

Specialisation::Specialisation(const VkSpecializationInfo* info) : info_(info) {
  if (info == nullptr) return;
  for (const VkSpecializationMapEntry& entry : std::span(info->pMapEntries, info->mapEntryCount)) {
    if (entry.size != 0) entries_.emplace(entry.constantID, &entry);
  }
}

std::optional<uint64_t> Specialisation::find_bits(uint32_t spec_id) const {
  const auto found = entries_.find(spec_id);
  if (found == entries_.end()) return std::nullopt;
  const VkSpecializationMapEntry& entry = *found->second;
  if (entry.offset > info_->dataSize || entry.size > info_->dataSize - entry.offset) {
    fail_invalid("specialisation constant %u lies outside its data", spec_id);
  }
  uint64_t bits = 0;
  std::memcpy(&bits, static_cast<const std::byte*>(info_->pData) + entry.offset, std::min(entry.size, sizeof(bits)));
  return bits;
}

std::vector<uint32_t> named_operation(Instruction instruction) {
  const uint32_t opcode = instruction[OpSpecConstantOp::kOpcode] & spv::OpCodeMask;
  std::vector<uint32_t> words{(instruction.size() - 1) << spv::WordCountShift | opcode, instruction.result_type(),
                              instruction.result()};
  for (const uint32_t operand : instruction.from(OpSpecConstantOp::kOperands)) words.push_back(operand);
  return words;
}

bool declare_constant(Values& values, Instruction instruction, const Specialisation& specialisation,
                      Hash128& identity) {
  switch (instruction.opcode()) {
    case spv::OpConstantTrue:
    case spv::OpConstantFalse:
    case spv::OpConstant: define_scalar(values, instruction, default_bits(instruction)); return true;
    case spv::OpSpecConstantTrue:
    case spv::OpSpecConstantFalse:
    case spv::OpSpecConstant: {
      const auto spec_id = values.decorations(instruction.result()).find(spv::DecorationSpecId);
      const std::optional<uint64_t> given = spec_id ? specialisation.find_bits(*spec_id) : std::nullopt;
      const uint64_t bits = given.value_or(default_bits(instruction));
      identity = hash128(&bits, sizeof(bits), identity);
      define_scalar(values, instruction, bits);
      return true;
    }
    case spv::OpSpecConstantOp: evaluate_operation(values, instruction); return true;
    case kOpConstantSizeOf:
      define_scalar(values, instruction, descriptor_bytes(values.type(instruction[OpConstantSizeOf::kType])));
      return true;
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
