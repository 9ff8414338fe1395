#pragma once

#include <bit>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "compiler/ir/op.h"

namespace scoria::ir {

// An instruction's position in its function, which also names its result.
using Id = uint32_t;
inline constexpr Id kNoId = ~Id{0};

inline constexpr uint32_t kMaxLanes = 32;

struct Instruction {
  Op op = Op::Const;
  Type type = Type::Void;
  bool varying = false;  // set by the vectoriser
  uint8_t operand_count = 0;
  uint32_t first_operand = 0;  // in Function::operand_pool
  uint64_t imm = 0;

  Access access() const { return std::bit_cast<Access>(imm); }
  CallSlot slot() const { return std::bit_cast<CallSlot>(imm); }
};

struct Variable {
  Type type = Type::Void;
  bool varying = false;  // set by the vectoriser
  bool is_array = false;
  uint32_t length = 1;
};

// Structured code in program order. Before vectorising it describes one lane; afterwards, a whole subgroup.
// Values are assigned once (SSA). There are no phis: variables carry values to where control flow joins.
struct Function {
  uint32_t lanes = 0;  // 8, 16 or 32
  uint32_t scratch_bytes = 0;
  std::vector<Instruction> code;
  std::vector<Id> operand_pool;
  std::vector<Variable> variables;
  std::vector<uint64_t> lane_constants;
  std::vector<uint8_t> data;  // read-only tables
  // Before vectorising, in a routine's own function: all that it calls, directly or not, or null. They have its
  // arguments, context and scratch area, and no Suspend.
  std::shared_ptr<const std::vector<Function>> callees;

  Id size() const { return static_cast<Id>(code.size()); }
  const Instruction& operator[](Id id) const { return code[id]; }
  std::span<const Id> operands(Id id) const {
    return {operand_pool.data() + code[id].first_operand, code[id].operand_count};
  }
  Id operand(Id id, uint32_t index) const { return operand_pool[code[id].first_operand + index]; }

  // Adds the instruction as it is, with no folding.
  Id append(Instruction instruction, std::span<const Id> operands);

  // No variables, constants or code yet; the same lanes, scratch area, data and callees.
  Function empty_copy() const {
    return {.lanes = lanes, .scratch_bytes = scratch_bytes, .data = data, .callees = callees};
  }
  bool contains(Op op) const;
};

}  // namespace scoria::ir
