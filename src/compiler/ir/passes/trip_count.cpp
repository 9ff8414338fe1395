// An analysis for simplify.cpp: how many copies of a loop's body would replace it.
//
//   Code                              Result
//   set $i 0
//   %1 = loop                         4: three whole iterations, and a last one that only tests and leaves
//     if (le_u 3, (get $i)) break %1
//     ...
//     set $i (add (get $i), 1)
//   end

#include "compiler/ir/passes/trip_count.h"

#include <algorithm>
#include <unordered_map>

#include "compiler/ir/evaluate.h"
#include "compiler/ir/traits.h"

namespace scoria::ir {
namespace {

constexpr uint32_t kMaxIterations = 65;
constexpr uint32_t kMaxUnrolledSize = 800;
// Unrolling may leave an array with constant indices only, which then lives in registers.
constexpr uint32_t kMaxUnrolledSizeWithArrays = 6000;

// Follows the constants through the loop's body, iteration after iteration, on the path that every iteration takes.
class Simulation {
 public:
  Simulation(const Function& function, const Structure& structure, Id loop, ConstantLookup initial,
             ConstantLookup outer)
      : function_(function),
        structure_(structure),
        loop_(loop),
        initial_(initial),
        outer_(outer),
        values_(structure.end(loop) - loop) {}

  enum class Iteration { GoesOn, Exits, Unknown };

  Iteration run_iteration() {
    bool tested_a_constant = false;
    for (Id id = loop_ + 1; id < structure_.end(loop_); ++id) {
      const Instruction& instruction = function_[id];
      if (instruction.op == Op::If) {
        const auto condition = value(function_.operand(id, 0));
        tested_a_constant |= condition.has_value();
        if (!condition) forget_sets_in(id);
        if (condition != kTrue) id = condition ? structure_.middle(id) : structure_.end(id);
      } else if (instruction.op == Op::Else || instruction.op == Op::Break) {
        if (instruction.imm <= loop_) return Iteration::Exits;
        id = structure_.end(static_cast<Id>(instruction.imm));
      } else if (instruction.op == Op::Set) {
        variables_[instruction.imm] = value(function_.operand(id, 0));
      } else {
        values_[id - loop_] = compute(id);
      }
    }
    return tested_a_constant ? Iteration::GoesOn : Iteration::Unknown;
  }

 private:
  std::optional<uint64_t> value(Id id) const {
    if (function_[id].op == Op::Const) return function_[id].imm;
    return id < loop_ ? outer_(id) : values_[id - loop_];
  }

  std::optional<uint64_t> compute(Id id) const {
    const Instruction& instruction = function_[id];
    if (instruction.op == Op::Get && instruction.operand_count == 0) {
      const auto found = variables_.find(instruction.imm);
      return found != variables_.end() ? found->second : initial_(static_cast<uint32_t>(instruction.imm));
    }
    if (!is_arithmetic(instruction.op)) return std::nullopt;
    uint64_t bits[3] = {};
    for (uint32_t index = 0; index < instruction.operand_count; ++index) {
      const auto operand = value(function_.operand(id, index));
      if (!operand) return std::nullopt;
      bits[index] = *operand;
    }
    const Type in = function_[function_.operand(id, 0)].type;
    return evaluate(instruction.op, instruction.type, in, bits[0], bits[1], bits[2]);
  }

  void forget_sets_in(Id construct) {
    for (Id id = construct; id < structure_.end(construct); ++id) {
      if (function_[id].op == Op::Set) variables_[function_[id].imm] = std::nullopt;
    }
  }

  const Function& function_;
  const Structure& structure_;
  Id loop_;
  ConstantLookup initial_;
  ConstantLookup outer_;
  std::vector<std::optional<uint64_t>> values_;
  std::unordered_map<uint64_t, std::optional<uint64_t>> variables_;
};

}  // namespace

uint32_t iterations_to_unroll(const Function& function, const Structure& structure, Id loop, ConstantLookup initial,
                              ConstantLookup outer) {
  uint32_t size = 1;
  bool indexes_arrays = false;
  for (Id id = loop + 1; id < structure.end(loop); ++id) {
    const Instruction& instruction = function[id];
    if (instruction.op == Op::Loop || has(instruction.op, kResumable)) return 0;
    if (instruction.op == Op::Get || instruction.op == Op::Set) {
      indexes_arrays |= function.variables[instruction.imm].is_array;
    } else if (!is_leaf(instruction.op) && !only_observes(instruction.op) && instruction.op != Op::Ballot) {
      // Counts, logs and their ballots are free, so that watching does not keep a loop from being unrolled.
      ++size;
    }
  }
  // The last iteration only tests and leaves.
  const uint32_t affordable = (indexes_arrays ? kMaxUnrolledSizeWithArrays : kMaxUnrolledSize) / size + 1;
  Simulation simulation(function, structure, loop, initial, outer);
  for (uint32_t iterations = 1; iterations <= std::min(std::max(affordable, 2U), kMaxIterations); ++iterations) {
    const Simulation::Iteration iteration = simulation.run_iteration();
    if (iteration != Simulation::Iteration::GoesOn) return iteration == Simulation::Iteration::Exits ? iterations : 0;
  }
  return 0;
}

}  // namespace scoria::ir
