// Compares the cycles that an iteration of a loop must wait for the one before with the work that it has to do
// meanwhile.
//
//   Latency-bound                       Not
//   loop                                loop
//     %1 = fmul (get $z), (get $z)        %1 = load ...
//     %2 = fma %1, %1, %c                 %2 = fmul %1, %1
//     set $z %2                           set $sum (fadd (get $sum), %2)
//   end                                 end

#include "compiler/ir/passes/recurrences.h"

#include <algorithm>
#include <vector>

#include "compiler/ir/structure.h"

namespace scoria::ir {
namespace {

// Work is counted in simple operations, of which a processor starts about this many in a cycle.
constexpr uint64_t kWorkPerCycle = 2;
constexpr uint64_t kAccessWork = 12;
// A shorter wait is hidden by the loop's own counting and branching.
constexpr uint64_t kMinRecurrenceCycles = 8;
constexpr uint64_t kAssumedIterations = 16;
// Past these the analysis, or compiling the code for more lanes, is not worth its time.
constexpr uint32_t kMaxLoopDepth = 4;
constexpr Id kMaxInstructions = 10'000;

uint64_t cycles_of(Op op) {
  if (!is_arithmetic(op)) return 0;
  if (has(op, kSlow) || has(op, kVerySlow)) return 12;
  if (op == Op::Fma) return 4;
  return op == Op::FMul || op == Op::Mul ? 3 : gives_floats(op) ? 2 : 1;
}

bool reads_changing_memory(const Instruction& instruction) {
  return instruction.op == Op::Atomic || (instruction.op == Op::Load && !instruction.access().has(kConstant));
}

class Estimator {
 public:
  explicit Estimator(const Function& function)
      : function_(function), structure_(function), ready_(function.size()), set_at_(function.variables.size()) {}

  bool run() {
    uint64_t bound_work = 0;
    uint64_t other_work = 0;
    uint64_t weight = 1;
    uint32_t depth = 0;
    Id bound_until = 0;
    for (Id id = 0; id < function_.size(); ++id) {
      const Instruction& instruction = function_[id];
      if (instruction.op == Op::Loop) {
        if (++depth > kMaxLoopDepth) return false;
        weight *= kAssumedIterations;
        if (id >= bound_until && waits_for_itself(id)) bound_until = structure_.end(id);
      } else if (instruction.op == Op::End && function_[instruction.imm].op == Op::Loop) {
        --depth;
        weight /= kAssumedIterations;
      }
      if (depth != 0 && reads_changing_memory(instruction)) return false;
      (id < bound_until ? bound_work : other_work) += weight * work_of(id);
    }
    return bound_work > other_work;
  }

 private:
  uint64_t work_of(Id id) const {
    const Instruction& instruction = function_[id];
    if (!is_access(instruction.op)) return is_arithmetic(instruction.op) ? 1 : 0;
    // Such a load will move out of the loop.
    const bool is_fixed =
        instruction.access().has(kConstant) && function_[function_.operand(id, kOffset)].op == Op::Const;
    return is_fixed ? 0 : kAccessWork;
  }

  // Gives the cycle by which all variables that the iteration sets have their values, with no limit on parallel work.
  uint64_t run_iteration(Id loop) {
    uint64_t last = 0;
    for (Id id = loop + 1; id < structure_.end(loop); ++id) {
      const Instruction& instruction = function_[id];
      uint64_t start = instruction.op == Op::Get ? std::max(set_at_[instruction.imm], now_) : now_;
      for (const Id operand : function_.operands(id)) start = std::max(start, ready_[operand]);
      ready_[id] = start + cycles_of(instruction.op);
      if (instruction.op != Op::Set) continue;
      set_at_[instruction.imm] = start;
      last = std::max(last, start);
    }
    return last;
  }

  bool waits_for_itself(Id loop) {
    uint64_t work = 0;
    for (Id id = loop + 1; id < structure_.end(loop); ++id) work += work_of(id);
    const uint64_t first = run_iteration(loop);
    const uint64_t second = run_iteration(loop);
    // All that came before is ready when the next loop starts.
    now_ = std::max(now_, second) + kMaxInstructions * cycles_of(Op::Sqrt);
    return second - first >= kMinRecurrenceCycles && (second - first) * kWorkPerCycle >= work;
  }

  const Function& function_;
  const Structure structure_;
  std::vector<uint64_t> ready_;   // by Id: the cycle of the result
  std::vector<uint64_t> set_at_;  // the same, by variable
  uint64_t now_ = 0;
};

}  // namespace

bool is_latency_bound(const Function& function) {
  if (function.size() > kMaxInstructions || !function.contains(Op::Loop) || function.contains(Op::Define)) return false;
  return Estimator(function).run();
}

}  // namespace scoria::ir
