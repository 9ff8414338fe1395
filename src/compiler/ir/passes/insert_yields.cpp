// Lets the loops that wait for memory return to the scheduler now and then. The Yield comes at the end of an iteration,
// so a lock that is taken and released within one is never held across it.
//
//   Before                              After
//                                       set $left 256
//   %1 = loop                           %1 = loop
//     %2 = atomic add ...                 %2 = atomic add ...
//     if (ne %2, 0) break %1              if (ne %2, 0) break %1
//                                         set $left (add (get $left), -1)
//                                         if (eq (get $left), 0)
//                                           yield
//                                           set $left (load arguments)
//                                         end
//   end                                 end

#include "compiler/ir/emitter.h"
#include "compiler/ir/evaluate.h"
#include "compiler/ir/passes/wait_loops.h"

namespace scoria::ir {
namespace {

void count_iteration(Emitter& out, uint32_t left, YieldPolicy policy) {
  const Id zero = out.constant(Type::I32, 0);
  const Id now_left = out.emit(Op::Sub, Type::I32, {out.get(left), out.constant(Type::I32, 1)});
  out.set(left, now_left);
  out.begin(Op::If, {out.emit(Op::Eq, Type::Bool, {now_left, zero})});
  out.emit(Op::Yield, Type::Void);
  // Not kConstant: the scheduler may have changed it.
  const Operands place = {out.emit(Op::Arguments, Type::I64), out.constant(Type::I32, policy.later_iterations_offset),
                          zero, out.constant(Type::Bool, kTrue)};
  const Id load = out.emit(Op::Load, Type::Void, place, std::bit_cast<uint64_t>(Access{}));
  out.set(left, out.emit(Op::Result, Type::I32, {load}));
  out.end();
}

Function with_yields(const Function& function, bool calls_watch, YieldPolicy policy) {
  Emitter out(function.empty_copy());
  out.function().variables = function.variables;
  std::vector<uint32_t> counter_of(function.size(), kNoId);
  for (const Id loop : find_wait_loops(function, calls_watch)) counter_of[loop] = out.add_variable({.type = Type::I32});

  std::vector<Id> moved(function.size(), kNoId);
  for (Id id = 0; id < function.size(); ++id) {
    const Instruction& instruction = function[id];
    if (counter_of[id] != kNoId) out.set(counter_of[id], out.constant(Type::I32, policy.first_iterations));
    if (instruction.op == Op::End && counter_of[instruction.imm] != kNoId) {
      count_iteration(out, counter_of[instruction.imm], policy);
    }
    moved[id] = out.copy(function, id, moved);
  }
  return out.finish();
}

}  // namespace

Function insert_yields(const Function& routine, YieldPolicy policy) {
  const bool calls_watch = callees_watch_memory(routine);
  Function out = with_yields(routine, calls_watch, policy);
  if (!routine.callees) return out;
  std::vector<Function> callees;
  for (const Function& callee : *routine.callees) callees.push_back(with_yields(callee, calls_watch, policy));
  out.callees = std::make_shared<const std::vector<Function>>(std::move(callees));
  return out;
}

}  // namespace scoria::ir
