#include "compiler/ir/passes/slow_gathers.h"

#include <algorithm>

#include "compiler/ir/traits.h"

namespace scoria::ir {
namespace {

bool is_gather(const Instruction& instruction) {
  return instruction.op == Op::Load && instruction.varying && instruction.access().run == 1;
}

}  // namespace

bool can_be_in_chain(const Instruction& instruction) {
  // After vectorising, these two no longer depend on which lanes are active.
  if (instruction.op == Op::Any || instruction.op == Op::Ballot) return true;
  return is_pure(instruction) && !is_leaf(instruction.op) && !is_gather(instruction);
}

uint32_t latency_of(const Instruction& instruction) {
  const Op op = instruction.op;
  if (op == Op::Load) return instruction.varying ? 12 : 4;
  if (has(op, kSlow) || has(op, kVerySlow)) return 12;
  if (op == Op::Mul || takes_floats(op) || gives_floats(op)) return 3;
  return op == Op::Result ? 0 : 1;
}

std::vector<SlowGather> find_slow_gathers(const Function& function) {
  std::vector<SlowGather> gathers;
  std::vector<bool> is_taken(function.size());
  std::vector<uint32_t> cycles(function.size());  // from the start of the chain that is being measured
  for (Id id = 0; id < function.size(); ++id) {
    if (!is_gather(function[id]) || function[id].access().has(kVolatile)) continue;
    std::vector<Id> chain;
    const auto take_operands = [&](Id user) {
      for (const Id operand : function.operands(user)) {
        if (is_taken[operand] || !can_be_in_chain(function[operand])) continue;
        if (function[operand].op == Op::Result && !can_be_in_chain(function[function.operand(operand, 0)])) continue;
        is_taken[operand] = true;
        chain.push_back(operand);
        // A Load and its Results stay together.
        for (Id next = operand + 1; function[operand].op == Op::Load && function[next].op == Op::Result; ++next) {
          if (!is_taken[next]) chain.push_back(next);
          is_taken[next] = true;
        }
      }
    };
    take_operands(id);
    for (size_t index = 0; index < chain.size(); ++index) take_operands(chain[index]);
    std::ranges::sort(chain);

    uint32_t longest = 0;
    for (const Id link : chain) {
      for (const Id operand : function.operands(link)) cycles[link] = std::max(cycles[link], cycles[operand]);
      cycles[link] += latency_of(function[link]);
      longest = std::max(longest, cycles[link]);
    }
    for (const Id link : chain) cycles[link] = 0;
    if (longest >= kSlowChainCycles) gathers.push_back({id, std::move(chain)});
  }
  return gathers;
}

}  // namespace scoria::ir
