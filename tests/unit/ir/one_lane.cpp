#include "unit/ir/one_lane.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <map>

#include "compiler/ir/evaluate.h"
#include "compiler/ir/structure.h"
#include "compiler/ir/traits.h"

namespace scoria::ir::test {
namespace {

class OneLane {
 public:
  OneLane(const Function& function, uint32_t lane, void* arguments)
      : function_(function), structure_(function), values_(function.size()) {
    for (const Variable& variable : function.variables) variables_.emplace_back(variable.length);
    for (Id id = 0; id < function.size(); ++id) {
      const Op op = function[id].op;
      if (op == Op::End && function[function[id].imm].op == Op::Define) defines_.push_back(function[id].imm);
      if (op == Op::Const) values_[id][0] = function[id].imm;
      if (op == Op::LaneIndex) values_[id][0] = lane;
      if (op == Op::Arguments) values_[id][0] = reinterpret_cast<uint64_t>(arguments);
      if (op == Op::Data) values_[id][0] = reinterpret_cast<uint64_t>(function.data.data()) + function[id].imm;
    }
  }

  // Returns the instruction after which to go on.
  Id step(Id id) {
    const Instruction& instruction = function_[id];
    const auto construct = static_cast<Id>(instruction.imm);
    if (is_arithmetic(instruction.op)) {
      values_[id][0] = evaluate(instruction.op, instruction.type, function_[function_.operand(id, 0)].type,
                                operand(id, 0), operand(id, 1), operand(id, 2));
    }
    if (is_access(instruction.op)) access_memory(id);
    switch (instruction.op) {
      case Op::Result: values_[id][0] = values_[function_.operand(id, 0)][instruction.imm]; break;
      case Op::Get: values_[id][0] = element(id, 0); break;
      case Op::Set: element(id, 1) = operand(id, 0); break;
      case Op::If: return operand(id, 0) != 0 ? id : structure_.middle(id);
      case Op::Else:
      case Op::Break: return structure_.end(construct);
      case Op::End: return after_end(id);
      case Op::Define: return structure_.end(id);
      case Op::Invoke: calls_.push_back(id); return defines_[instruction.imm];
      case Op::SetParameter:
      case Op::SetReturn: slots_[instruction.slot().position] = operand(id, 0); break;
      case Op::GetParameter:
      case Op::GetReturn: values_[id][0] = slots_.at(instruction.slot().position); break;
      default: break;
    }
    return id;
  }

 private:
  Id after_end(Id end) {
    const auto construct = static_cast<Id>(function_[end].imm);
    if (function_[construct].op != Op::Define) return function_[construct].op == Op::Loop ? construct : end;
    const Id call = calls_.back();
    calls_.pop_back();
    return call;
  }

  uint64_t operand(Id id, uint32_t index) const {
    return index < function_[id].operand_count ? values_[function_.operand(id, index)][0] : 0;
  }

  uint64_t& element(Id id, uint32_t index) {
    std::vector<uint64_t>& variable = variables_[function_[id].imm];
    return variable[std::min<uint64_t>(operand(id, index), variable.size() - 1)];
  }

  void access_memory(Id id) {
    const Op op = function_[id].op;
    const Access access = function_[id].access();
    values_[id] = {};
    if (access.has(kChecked) && operand(id, kOffset) + access.size_bytes() > operand(id, kLimit)) return;
    auto* address = reinterpret_cast<std::byte*>(operand(id, kBase) + operand(id, kOffset));
    for (uint32_t index = 0; index < access.count; ++index, address += access.component_bytes) {
      uint64_t value = operand(id, kFirstValue + index);
      if (op != Op::Store) std::memcpy(&values_[id][index], address, access.component_bytes);
      if (op == Op::Atomic) {
        value = evaluate_atomic(access.atomic, access.type, values_[id][0], value, operand(id, kFirstValue + 1));
      }
      if (op != Op::Load) std::memcpy(address, &value, access.component_bytes);
    }
  }

  const Function& function_;
  const Structure structure_;
  std::vector<std::array<uint64_t, 4>> values_;
  std::vector<std::vector<uint64_t>> variables_;
  std::vector<Id> defines_;  // by the function's number
  std::vector<Id> calls_;
  std::map<uint32_t, uint64_t> slots_;
};

}  // namespace

void run_one_lane(const Function& function, uint32_t lane, void* arguments) {
  OneLane machine(function, lane, arguments);
  for (Id id = 0; id < function.size(); ++id) id = machine.step(id);
}

}  // namespace scoria::ir::test
