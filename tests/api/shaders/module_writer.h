#pragma once

#include <spirv/unified1/spirv.hpp>

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "gpu/pipelines.h"

namespace scoria::test {

// Writes a SPIR-V 1.3 compute shader word by word, for modules too large to go through the assembler in good time.
// Each of its kInvocations invocations has one word of the buffer at binding 0, to read and to overwrite.
class ModuleWriter {
 public:
  using Id = uint32_t;
  using Words = std::vector<uint32_t>;
  static constexpr uint32_t kInvocations = 16;

  // In the order in which a module has them.
  enum Section : uint8_t { kExtensions, kModes, kDebug, kDecorations, kDeclarations, kCode, kSectionCount };

  ModuleWriter();

  Id new_id() { return next_id_++; }
  void skip_to_id(Id id) { next_id_ = id; }
  void add(Section section, spv::Op opcode, const Words& operands);
  static Words text(const std::string& characters, Words before = {});

  Id type(spv::Op opcode, const Words& operands);
  Id pointer_type(spv::StorageClass storage_class, Id pointee);
  Id constant(uint32_t number);
  Id declare(spv::Op opcode, Id result_type, const Words& operands);
  // Returns the last of them.
  Id add_word_variables(spv::StorageClass storage_class, uint32_t count);

  // These add to the code. A function's first block starts with it.
  void begin_main();
  std::vector<Id> begin_function(Id function, uint32_t parameter_count);  // of words, giving a word
  Id value(spv::Op opcode, Id result_type, const Words& operands);
  Id word_op(spv::Op opcode, Id a, Id b) { return value(opcode, word_type, {a, b}); }
  void instruction(spv::Op opcode, const Words& operands = {}) { add(kCode, opcode, operands); }
  void begin_block(Id label);
  Id current_block() const { return current_block_; }
  Id invocation_index() { return value(spv::OpLoad, word_type, {invocation_index_}); }
  Id load_own_word();
  void end_main(Id own_word);
  void end_function(Id result);

  gpu::Spirv finish(const std::string& entry_point = "main") const;

  Id main_function = 0;
  Id void_type = 0;
  Id bool_type = 0;
  Id word_type = 0;

 private:
  Id own_word_pointer();

  Words sections_[kSectionCount];
  std::map<uint32_t, Id> constants_;
  std::map<Words, Id> shared_types_;
  Id next_id_ = 1;
  Id current_block_ = 0;
  Id buffer_ = 0;
  Id invocation_index_ = 0;
};

}  // namespace scoria::test
