#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "base/function_ref.h"
#include "compiler/spirv/translate/translator.h"

// The IR has no phis. A value that depends on the path taken is stored in variables on each path, and read where the
// paths meet.
namespace scoria::spirv {

// One IR variable for each scalar of a phi, or of the result of a function that has several returns.
class ValueVariables {
 public:
  ValueVariables() = default;
  // `variable_for` is asked for each scalar's variable in turn.
  ValueVariables(Translator& translator, const Type& type, FunctionRef<uint32_t(ir::Type)> variable_for);
  ValueVariables(Translator& translator, const Type& type);

  void set(Translator& translator, Id value) const;
  Operand get(Translator& translator) const;

 private:
  const Type* type_ = nullptr;
  std::span<uint32_t> variables_;
};

// The phis of one copy of a function.
class Phis {
 public:
  explicit Phis(Translator& translator) : translator_(translator) {}

  // Gives the phis of `to` their values for the branch from `from`.
  void take_edge(const Block& from, const Block& to);
  // At the start of the block, defines the results of its phis.
  void define_results(const Block& block);
  // Lets the phis of these blocks use the same variables. A lane must be on its way to at most one of them at a time.
  void share_variables(std::span<const BlockIndex> blocks);

 private:
  std::vector<Instruction> phis_of(const Block& block) const;
  Id incoming_value(Instruction phi, Id parent);

  Translator& translator_;
  std::unordered_map<const Block*, std::vector<ValueVariables>> variables_;  // of blocks with several predecessors
  std::unordered_map<Id, std::unordered_map<Id, Id>> long_phis_;             // incoming values, by phi and parent
};

}  // namespace scoria::spirv
