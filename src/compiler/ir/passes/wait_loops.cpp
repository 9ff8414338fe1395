// Finds the loops that may be waiting for another invocation. A value is "watched" if it comes, by data or by control
// flow, from an atomic or a volatile load in the loop. The loop waits if such a value decides when it ends.
//
//   Waits                               Does not
//   %1 = loop                           %1 = loop
//     %2 = atomic add ...                 %2 = get $i
//     if (ne %2, 0) break %1              if (le_u (load volatile ...), %2) break %1
//   end                                   atomic add ...
//                                         set $i (add %2, 1)
//                                       end
//
// On the right, the counter reaches its bound whatever others do. A wrong "waits" costs only a little time, as the
// loop yields only once it has run for long; a wrong "does not" is a hang.

#include "compiler/ir/passes/wait_loops.h"

#include <algorithm>
#include <utility>

#include "compiler/ir/structure.h"

namespace scoria::ir {
namespace {

// Each sweep follows values once more round the loop. A loop that needs more is taken to wait.
constexpr uint32_t kMaxSweeps = 8;
// How many instructions deep an expression of a counter is recognised.
constexpr uint32_t kCounterDepth = 3;

// Whether it is an access that other invocations could see or affect. The arguments and the context are the driver's.
bool touches_shader_memory(const Function& function, Id id) {
  if (!is_access(function[id].op) || function[id].access().has(kConstant)) return false;
  const Op base = function[function.operand(id, kBase)].op;
  return base != Op::Arguments && base != Op::Context;
}

bool watches_memory(const Function& function, Id id) {
  if (!touches_shader_memory(function, id)) return false;
  return function[id].op == Op::Atomic || (function[id].op == Op::Load && function[id].access().has(kVolatile));
}

class WaitAnalysis {
 public:
  WaitAnalysis(const Function& function, bool calls_watch)
      : function_(function),
        structure_(function),
        watchers_before_(function.size() + 1),
        watched_value_in_(function.size(), kNoId),
        watched_variable_in_(function.variables.size(), kNoId),
        counter_of_(function.variables.size(), kNoId) {
    for (Id id = 0; id < function.size(); ++id) {
      const bool watches = watches_memory(function, id) || (calls_watch && function[id].op == Op::Invoke);
      watchers_before_[id + 1] = watchers_before_[id] + (watches ? 1 : 0);
    }
  }

  bool may_wait(Id loop) {
    loop_ = loop;
    end_ = structure_.end(loop);
    // Such a loop can be ended by nothing but another invocation, even if its loads are plain ones. GLSL's shared
    // variables are coherent without saying so.
    memory_is_watched_ = changes_nothing();
    if (!memory_is_watched_ && watchers_before_[end_] == watchers_before_[loop]) return false;
    find_counters();
    for (uint32_t sweep = 0; sweep < kMaxSweeps; ++sweep) {
      changed_ = false;
      if (finds_watched_exit()) return true;
      if (!changed_) return false;
    }
    return true;
  }

 private:
  bool changes_nothing() const {
    // A variable that goes round a simplified loop is read at its very start.
    if (function_[loop_ + 1].op == Op::Get) return false;
    for (Id id = loop_ + 1; id < end_; ++id) {
      const Instruction& instruction = function_[id];
      if (instruction.op == Op::Set && function_.variables[instruction.imm].is_array) return false;
      if (instruction.op == Op::Store && touches_shader_memory(function_, id)) return false;
    }
    return true;
  }

  bool is_watched(Id value) const { return watched_value_in_[value] == loop_; }

  // Whether `value` is the variable's value at the start of the iteration, plus or minus something.
  bool is_step_of(Id value, uint64_t variable, uint32_t depth) const {
    const Op op = function_[value].op;
    if (depth == 0 || (op != Op::Add && op != Op::Sub)) return false;
    return std::ranges::any_of(function_.operands(value), [&](Id operand) {
      return (function_[operand].op == Op::Get && function_[operand].imm == variable) ||
             is_step_of(operand, variable, depth - 1);
    });
  }

  // The variables that go round a simplified loop are set at its very end.
  void find_counters() {
    for (Id id = end_ - 1; function_[id].op == Op::Set; --id) {
      const uint64_t variable = function_[id].imm;
      if (function_.variables[variable].is_array) continue;
      if (is_step_of(function_.operand(id, 0), variable, kCounterDepth)) counter_of_[variable] = loop_;
    }
  }

  bool follows_counter(Id value, uint32_t depth) const {
    const Instruction& instruction = function_[value];
    if (is_watched(value)) return false;
    if (instruction.op == Op::Get) return counter_of_[instruction.imm] == loop_;
    if (depth == 0 || (instruction.op != Op::Add && instruction.op != Op::Mul)) return false;
    return std::ranges::any_of(function_.operands(value), [&](Id part) { return follows_counter(part, depth - 1); });
  }

  bool compares_counter_with_bound(Id id) const {
    const Op op = function_[id].op;
    if (op != Op::LtU && op != Op::LtS && op != Op::LeU && op != Op::LeS) return false;
    return std::ranges::any_of(function_.operands(id), [&](Id side) { return follows_counter(side, kCounterDepth); });
  }

  bool gives_watched_value(Id id, bool has_watched_operand) const {
    const Instruction& instruction = function_[id];
    if (watches_memory(function_, id) || instruction.op == Op::GetReturn) return true;
    if (instruction.op == Op::Load && memory_is_watched_ && touches_shader_memory(function_, id)) return true;
    if (instruction.op == Op::Get && watched_variable_in_[instruction.imm] == loop_) return true;
    return has_watched_operand && !compares_counter_with_bound(id);
  }

  bool finds_watched_exit() {
    // Up to here, watched values decide whether an instruction runs.
    Id decided_until = 0;
    for (Id id = loop_ + 1; id < end_; ++id) {
      const Instruction& instruction = function_[id];
      const bool has_watched_operand =
          std::ranges::any_of(function_.operands(id), [&](Id operand) { return is_watched(operand); });
      const bool is_affected = has_watched_operand || id < decided_until;
      if (instruction.op == Op::If && is_affected) {
        decided_until = std::max(decided_until, structure_.end(id));
      } else if (instruction.op == Op::Break && is_affected) {
        if (instruction.imm <= loop_) return true;
        decided_until = std::max(decided_until, structure_.end(static_cast<Id>(instruction.imm)));
      } else if (instruction.op == Op::Set && is_affected) {
        changed_ |= std::exchange(watched_variable_in_[instruction.imm], loop_) != loop_;
      } else if (instruction.op == Op::Invoke ||
                 (instruction.op == Op::Store && is_affected && touches_shader_memory(function_, id))) {
        // As when one invocation polls, and tells the rest of its workgroup through shared memory.
        changed_ |= !std::exchange(memory_is_watched_, true);
      } else if (gives_watched_value(id, has_watched_operand)) {
        watched_value_in_[id] = loop_;
      }
    }
    return false;
  }

  const Function& function_;
  const Structure structure_;
  std::vector<uint32_t> watchers_before_;  // by Id: how many earlier instructions watch memory
  // These hold the loop for which the fact was found, so that they need no clearing between loops.
  std::vector<Id> watched_value_in_;
  std::vector<Id> watched_variable_in_;
  std::vector<Id> counter_of_;

  Id loop_ = kNoId;
  Id end_ = kNoId;
  bool memory_is_watched_ = false;  // plain loads give watched values too
  bool changed_ = false;
};

}  // namespace

std::vector<Id> find_wait_loops(const Function& function, bool calls_watch) {
  std::vector<Id> loops;
  WaitAnalysis analysis(function, calls_watch);
  for (Id id = 0; id < function.size(); ++id) {
    if (function[id].op == Op::Loop && analysis.may_wait(id)) loops.push_back(id);
  }
  return loops;
}

bool callees_watch_memory(const Function& routine) {
  if (!routine.callees) return false;
  for (const Function& callee : *routine.callees) {
    for (Id id = 0; id < callee.size(); ++id) {
      if (watches_memory(callee, id)) return true;
    }
  }
  return false;
}

bool has_wait_loops(const Function& routine) {
  const bool calls_watch = callees_watch_memory(routine);
  const auto waits = [&](const Function& function) { return !find_wait_loops(function, calls_watch).empty(); };
  return waits(routine) || (routine.callees && std::ranges::any_of(*routine.callees, waits));
}

}  // namespace scoria::ir
