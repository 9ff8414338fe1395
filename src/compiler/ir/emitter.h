#pragma once

#include <initializer_list>
#include <optional>
#include <span>
#include <vector>

#include "base/assert.h"
#include "compiler/ir/function.h"

namespace scoria::ir {

// The operands of one instruction.
class Operands {
 public:
  Operands() = default;
  Operands(std::initializer_list<Id> ids) {
    for (const Id id : ids) push_back(id);
  }
  void push_back(Id id) {
    SCORIA_ASSERT(count_ < std::size(ids_));
    ids_[count_++] = id;
  }
  uint32_t size() const { return count_; }
  Id& operator[](uint32_t index) { return ids_[index]; }
  Id operator[](uint32_t index) const { return ids_[index]; }
  const Id* begin() const { return ids_; }
  const Id* end() const { return ids_ + count_; }
  std::span<const Id> span() const { return {ids_, count_}; }

 private:
  Id ids_[kFirstValue + 4] = {};
  uint32_t count_ = 0;
};

// Appends to a function, folding constants, applying algebraic identities and reusing equal values that are in scope.
// The builder and every pass that rewrites code emit through it.
class Emitter {
 public:
  explicit Emitter(Function empty);

  const Function& function() const { return function_; }
  Function& function() { return function_; }
  Function finish() { return std::move(function_); }

  Id emit(Instruction instruction, const Operands& operands = {});
  Id emit(Op op, Type type, const Operands& operands = {}, uint64_t imm = 0) {
    return emit({.op = op, .type = type, .imm = imm}, operands);
  }
  Id constant(Type type, uint64_t bits);
  std::optional<uint64_t> constant_bits(Id id) const {
    // Always given a value first: optimised code may read an empty optional's value, and Valgrind reports that.
    std::optional<uint64_t> bits = function_[id].imm;
    if (function_[id].op != Op::Const) bits.reset();
    return bits;
  }
  Type type_of(Id id) const { return function_[id].type; }

  uint32_t add_variable(const Variable& variable);
  Id get(uint32_t variable);
  void set(uint32_t variable, Id value);

  Id begin(Op op, const Operands& operands = {}, uint64_t imm = 0);
  void begin_else();
  void end();
  void break_to(Id construct) { emit(Op::Break, Type::Void, {}, construct); }
  // Emits any instruction of another function with the same variables. `moved` has the new Id of each earlier one.
  Id copy(const Function& from, Id id, std::span<const Id> moved);
  uint32_t depth() const { return static_cast<uint32_t>(open_.size()); }

  // Whether the value is in scope: the construct, or arm of an If, that defines it has not ended. A function does
  // not see the values around its definition, as it is also called from elsewhere.
  bool is_visible(Id id) const {
    return region_is_open_[region_of_[id]] != 0 && (id >= function_start_ || is_leaf(function_[id].op));
  }

 private:
  struct OpenConstruct {
    Id id;
    uint32_t outer_region;
    Id outer_function_start;
  };

  Id append(const Instruction& instruction, const Operands& operands);
  Id find_or_append(const Instruction& instruction, const Operands& operands);
  Id& bucket_for(const Instruction& instruction, std::span<const Id> operands);
  void grow_table();
  void open_region();

  Function function_;
  // A region is the body of a construct, or one arm of an If. Region 0 is the function.
  std::vector<uint32_t> region_of_;  // by Id
  std::vector<uint8_t> region_is_open_ = {1};
  uint32_t region_ = 0;
  Id function_start_ = 0;  // the innermost open Define
  std::vector<OpenConstruct> open_;
  std::vector<Id> table_;  // a hash table of the pure instructions, with open addressing
  uint32_t table_entries_ = 0;
};

}  // namespace scoria::ir
