#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "compiler/spirv/read/decorations.h"
#include "compiler/spirv/read/instruction.h"

namespace scoria::spirv {

// An instruction's offset in its module, in words.
using Site = uint32_t;

// A block's position among all those of the module.
using BlockIndex = uint32_t;
inline constexpr BlockIndex kNoBlock = ~0U;

struct Block {
  Id label = 0;
  Site first = 0;  // the instruction after the label
  Site terminator = 0;
  Site merge_instruction = 0;
  bool has_phis = false;

  // The rest is found by analyse_flow.
  BlockIndex merge = kNoBlock;
  BlockIndex continue_target = kNoBlock;  // loop headers only
  uint32_t predecessors = 0;              // not counting unreachable blocks
  // The blocks other than merge blocks where paths that diverge here meet again, such as switch cases that another
  // case falls through to. Each comes before those that it can reach.
  std::vector<BlockIndex> joins;
  // The block's position in a pre-order walk of the dominator tree, and the size of its subtree.
  uint32_t tree_position = 0;
  uint32_t tree_size = 0;

  bool is_loop_header() const { return continue_target != kNoBlock; }
  bool dominates(const Block& other) const { return other.tree_position - tree_position < tree_size; }
};

struct Function {
  Site site = 0;
  BlockIndex first_block = 0;
  uint32_t block_count = 0;
};

enum class InstructionSet : uint8_t { Unknown, Glsl, TrinaryMinMax, DebugInfo, DebugPrintf, NonSemantic };

// The words of a module and an index of them: all that does not depend on entry point or specialisation.
class Binary {
 public:
  Binary(const void* code, size_t size_bytes);
  Binary(const Binary&) = delete;
  Binary& operator=(const Binary&) = delete;

  std::span<const uint32_t> words() const { return words_; }
  uint32_t instruction_count() const { return instruction_count_; }
  Instruction at(Site site) const { return Instruction(words_.data() + site); }
  Site site_of(Instruction instruction) const { return static_cast<Site>(instruction.data() - words_.data()); }
  InstructionRange between(Site first, Site end) const { return {words_.data() + first, words_.data() + end}; }
  // All that precedes the first function.
  InstructionRange declarations() const { return between(kHeaderWords, functions_.front().site); }
  // Without its label and its terminator.
  InstructionRange body(const Block& block) const { return between(block.first, block.terminator); }

  // Ids may be sparse; tables are indexed by these dense numbers. Like all look-ups, throws Error for an undefined id.
  uint32_t slot_count() const { return static_cast<uint32_t>(definitions_.size()); }
  uint32_t slot(Id id) const {
    if (id >= slots_.size() || slots_[id] == kNoSlot) fail_undefined(id);
    return slots_[id];
  }
  Instruction definition(Id id) const { return at(definitions_[slot(id)].site); }
  // The declaration of a value's type.
  Instruction type_of(Id value) const;

  std::span<const Block> blocks() const { return blocks_; }
  BlockIndex block_index(Id label) const { return index_of(label, spv::OpLabel); }
  const Function& function(Id id) const { return functions_[index_of(id, spv::OpFunction)]; }
  std::span<const Function> functions() const { return functions_; }
  InstructionSet instruction_set(Id id) const {
    return static_cast<InstructionSet>(index_of(id, spv::OpExtInstImport));
  }
  const Decorations& decorations() const { return decorations_; }

  // Whether the module itself declares it.
  bool has_capability(uint32_t capability) const;
  // Lines, debug information and all else that has no effect.
  bool is_debug(Instruction instruction) const;
  // For errors: the name of its opcode, or of its extended instruction.
  std::string name_of_instruction(Instruction instruction) const;

 private:
  enum HeaderWord : uint8_t { kMagicNumber, kVersion, kGenerator, kIdBound, kSchema, kHeaderWords };
  static constexpr uint32_t kNoSlot = ~0U;

  struct Definition {
    Site site = 0;
    uint32_t index = 0;  // of a block or a function, or an InstructionSet
  };
  enum class Place : uint8_t { Outside, InFunction, InBlock };

  void read_header();
  void index_instructions();
  void define(Instruction instruction);
  Place index_structure(Instruction instruction, Place place);
  void check_references() const;
  uint32_t index_of(Id id, spv::Op opcode) const;
  [[noreturn]] static void fail_undefined(Id id);

  std::vector<uint32_t> words_;
  uint32_t instruction_count_ = 0;
  std::vector<uint32_t> slots_;  // by id
  std::vector<Definition> definitions_;
  std::vector<Block> blocks_;
  std::vector<Function> functions_;
  Decorations decorations_;
};

}  // namespace scoria::spirv
