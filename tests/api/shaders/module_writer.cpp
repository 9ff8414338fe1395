#include "api/shaders/module_writer.h"

#include <cstring>
#include <utility>

namespace scoria::test {
namespace {

using Id = ModuleWriter::Id;
using Words = ModuleWriter::Words;

void append(Words& module, spv::Op opcode, const Words& operands) {
  module.push_back(static_cast<uint32_t>(operands.size() + 1) << spv::WordCountShift | opcode);
  module.insert(module.end(), operands.begin(), operands.end());
}

Words joined(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace

ModuleWriter::ModuleWriter() {
  main_function = new_id();
  void_type = type(spv::OpTypeVoid, {});
  bool_type = type(spv::OpTypeBool, {});
  word_type = type(spv::OpTypeInt, {32, 0});
  const Id words = type(spv::OpTypeRuntimeArray, {word_type});
  const Id block = type(spv::OpTypeStruct, {words});
  buffer_ =
      declare(spv::OpVariable, pointer_type(spv::StorageClassStorageBuffer, block), {spv::StorageClassStorageBuffer});
  invocation_index_ =
      declare(spv::OpVariable, pointer_type(spv::StorageClassInput, word_type), {spv::StorageClassInput});
  add(kModes, spv::OpExecutionMode, {main_function, spv::ExecutionModeLocalSize, kInvocations, 1, 1});
  add(kDecorations, spv::OpDecorate, {words, spv::DecorationArrayStride, sizeof(uint32_t)});
  add(kDecorations, spv::OpDecorate, {block, spv::DecorationBlock});
  add(kDecorations, spv::OpMemberDecorate, {block, 0, spv::DecorationOffset, 0});
  add(kDecorations, spv::OpDecorate, {buffer_, spv::DecorationDescriptorSet, 0});
  add(kDecorations, spv::OpDecorate, {buffer_, spv::DecorationBinding, 0});
  add(kDecorations, spv::OpDecorate, {invocation_index_, spv::DecorationBuiltIn, spv::BuiltInLocalInvocationIndex});
}

void ModuleWriter::add(Section section, spv::Op opcode, const Words& operands) {
  append(sections_[section], opcode, operands);
}

Words ModuleWriter::text(const std::string& characters, Words before) {
  const size_t first = before.size();
  before.resize(first + characters.size() / sizeof(uint32_t) + 1);
  std::memcpy(&before[first], characters.c_str(), characters.size() + 1);
  return before;
}

// SPIR-V allows only structures and arrays to be declared twice.
Id ModuleWriter::type(spv::Op opcode, const Words& operands) {
  Id id = 0;
  const bool is_aggregate = opcode == spv::OpTypeStruct || opcode == spv::OpTypeArray;
  Id& declared = is_aggregate ? id : shared_types_[joined({opcode}, operands)];
  if (declared == 0) {
    declared = new_id();
    add(kDeclarations, opcode, joined({declared}, operands));
  }
  return declared;
}

Id ModuleWriter::pointer_type(spv::StorageClass storage_class, Id pointee) {
  return type(spv::OpTypePointer, {storage_class, pointee});
}

Id ModuleWriter::constant(uint32_t number) {
  Id& id = constants_[number];
  if (id == 0) id = declare(spv::OpConstant, word_type, {number});
  return id;
}

Id ModuleWriter::declare(spv::Op opcode, Id result_type, const Words& operands) {
  const Id id = new_id();
  add(kDeclarations, opcode, joined({result_type, id}, operands));
  return id;
}

Id ModuleWriter::add_word_variables(spv::StorageClass storage_class, uint32_t count) {
  const Id pointer = pointer_type(storage_class, word_type);
  Words& section = sections_[storage_class == spv::StorageClassFunction ? kCode : kDeclarations];
  constexpr uint32_t kLength = 4;
  section.resize(section.size() + size_t{kLength} * count);
  for (uint32_t* words = &section.back() + 1 - size_t{kLength} * count; count != 0; --count, words += kLength) {
    const uint32_t variable[kLength] = {kLength << spv::WordCountShift | spv::OpVariable, pointer, new_id(),
                                        storage_class};
    std::memcpy(words, variable, sizeof variable);
  }
  return next_id_ - 1;
}

void ModuleWriter::begin_main() {
  instruction(spv::OpFunction, {void_type, main_function, 0, type(spv::OpTypeFunction, {void_type})});
  begin_block(new_id());
}

std::vector<Id> ModuleWriter::begin_function(Id function, uint32_t parameter_count) {
  instruction(spv::OpFunction,
              {word_type, function, 0, type(spv::OpTypeFunction, Words(1 + parameter_count, word_type))});
  std::vector<Id> parameters(parameter_count);
  for (Id& parameter : parameters) parameter = value(spv::OpFunctionParameter, word_type, {});
  begin_block(new_id());
  return parameters;
}

Id ModuleWriter::value(spv::Op opcode, Id result_type, const Words& operands) {
  const Id id = new_id();
  instruction(opcode, joined({result_type, id}, operands));
  return id;
}

void ModuleWriter::begin_block(Id label) {
  instruction(spv::OpLabel, {label});
  current_block_ = label;
}

Id ModuleWriter::own_word_pointer() {
  const Id index = invocation_index();
  return value(spv::OpAccessChain, pointer_type(spv::StorageClassStorageBuffer, word_type),
               {buffer_, constant(0), index});
}

Id ModuleWriter::load_own_word() { return value(spv::OpLoad, word_type, {own_word_pointer()}); }

void ModuleWriter::end_main(Id own_word) {
  instruction(spv::OpStore, {own_word_pointer(), own_word});
  instruction(spv::OpReturn);
  instruction(spv::OpFunctionEnd);
}

void ModuleWriter::end_function(Id result) {
  instruction(spv::OpReturnValue, {result});
  instruction(spv::OpFunctionEnd);
}

gpu::Spirv ModuleWriter::finish(const std::string& entry_point) const {
  constexpr uint32_t kVersion = 0x10300;
  Words module{spv::MagicNumber, kVersion, 0, next_id_, 0};
  append(module, spv::OpCapability, {spv::CapabilityShader});
  for (uint32_t section = 0; section < kSectionCount; ++section) {
    if (section == kModes) {
      append(module, spv::OpMemoryModel, {spv::AddressingModelLogical, spv::MemoryModelGLSL450});
      append(module, spv::OpEntryPoint,
             joined(text(entry_point, {spv::ExecutionModelGLCompute, main_function}), {invocation_index_}));
    }
    module.insert(module.end(), sections_[section].begin(), sections_[section].end());
  }
  return module;
}

}  // namespace scoria::test
