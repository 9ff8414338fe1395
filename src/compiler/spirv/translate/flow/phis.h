#pragma once

#include <cstdint>
#include <set>
#include <span>
#include <unordered_map>
#include <vector>

#include "base/function_ref.h"
#include "compiler/spirv/translate/translator.h"

// The IR has no phis. A value that depends on the path taken is stored in variables on each path, and read where the
// paths meet.
namespace scoria::spirv {

// One IR variable for each scalar of a phi, or of the result of a function that has several returns. A cooperative
// matrix gets memory instead.
class ValueVariables {
 public:
  ValueVariables() = default;
  // `variable_for` is asked for each scalar's variable in turn.
  ValueVariables(Translator& translator, const Type& type, FunctionRef<uint32_t(ir::Type)> variable_for);
  ValueVariables(Translator& translator, const Type& type);
  // For a matrix that already has its memory.
  ValueVariables(Translator& translator, const Type& matrix, uint32_t offset);

  void set(Translator& translator, Id value) const;
  void set(Translator& translator, Scalars scalars) const;
  Operand get(Translator& translator) const;

  // A phi's matrix is its memory, so setting one phi can change the value that is on its way to another.
  using MatrixPlaces = std::set<std::pair<bool, uint64_t>>;  // the scope and the offset
  void list_matrices(MatrixPlaces& places) const;
  // The value's scalars, or those of a copy if it has a matrix in one of those places other than its own.
  Scalars detach(Translator& translator, Id value, const MatrixPlaces& overwritten) const;

 private:
  const Type* matrix_at(size_t scalar) const { return matrices_.empty() ? nullptr : matrices_[scalar]; }

  const Type* type_ = nullptr;
  std::span<uint32_t> variables_;
  std::span<const Type*> matrices_;  // by scalar, null for the others; empty if there are none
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
