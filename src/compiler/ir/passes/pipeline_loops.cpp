// Software pipelining: the addresses of a loop's first slow gather are computed one iteration ahead, beside the work of
// its last one. See slow_gathers.h for why. It takes a loop that starts with its exit test, and does only as much ahead
// as follows from variables that need nothing that the iteration gathers.
//
//   Before                    After
//                             if !done(get $0)
//                               set $1 (address(get $0))
//                             end
//   loop                      loop
//     %1 = get $0               %1 = get $0
//     if done(%1) break         if done(%1) break
//     %2 = address(%1)          %2 = get $1
//                               if !done(add %1, 1)
//                                 set $1 (address(add %1, 1))
//                               end
//     load scattered %2         load scattered %2
//     set $0 (add %1, 1)        set $0 (add %1, 1)
//   end                       end

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <unordered_map>

#include "base/function_ref.h"
#include "compiler/ir/emitter.h"
#include "compiler/ir/passes/passes.h"
#include "compiler/ir/passes/slow_gathers.h"
#include "compiler/ir/structure.h"
#include "compiler/ir/traits.h"

namespace scoria::ir {
namespace {

// In a longer loop, one chain is too small a share of the time to be worth a second copy.
constexpr uint32_t kMaxLoopSize = 2500;
// A value that takes fewer cycles is computed again, and not carried over.
constexpr uint32_t kLeastCyclesToCarry = 6;

struct Plan {
  Id loop = kNoId;
  Id exit_test = kNoId;
  Id look_ahead_before = kNoId;
  std::map<Id, uint32_t> carried;                  // values, and the new variables that hold them
  std::unordered_map<uint64_t, Id> next_value_of;  // by variable
};

class Planner {
 public:
  Planner(const Function& function, const Structure& structure, Id loop)
      : function_(function), structure_(structure), loop_(loop), end_(structure.end(loop)), cycles_(end_ - loop) {
    plan_.loop = loop;
  }

  // `gathers` are those in the loop.
  std::optional<Plan> plan(std::span<const SlowGather> gathers) {
    if (!survey()) return std::nullopt;
    while (!find_predictable()) {
    }
    if (!is_predictable(function_.operand(plan_.exit_test, 0))) return std::nullopt;
    uint32_t longest = 0;
    for (const Id id : gathers.front().chain) {
      if (id < plan_.exit_test || !is_predictable(id) || cycles_of(id) < kLeastCyclesToCarry) continue;
      longest = std::max(longest, cycles_of(id));
      if (function_[id].op != Op::Load) plan_.carried[id] = 0;
    }
    Id last = gathers.back().load;
    while (structure_.parent(last) != loop_) last = structure_.parent(last);
    plan_.look_ahead_before = last;
    if (longest < kSlowChainCycles || last <= plan_.exit_test) return std::nullopt;
    return std::move(plan_);
  }

 private:
  static constexpr uint32_t kUnpredictable = UINT32_MAX;

  uint32_t cycles_of(Id id) const { return id < loop_ ? 0 : cycles_[id - loop_]; }
  bool is_predictable(Id id) const { return cycles_of(id) != kUnpredictable; }

  // Finds the exit test, and the Set of each variable.
  bool survey() {
    for (Id id = loop_ + 1; id < end_; ++id) {
      const Instruction& instruction = function_[id];
      if (has(instruction.op, kResumable)) return false;
      if (instruction.op == Op::Set) {
        const bool is_first = sets_.emplace(instruction.imm, id).second;
        if (!is_first || structure_.parent(id) != loop_) sets_[instruction.imm] = kNoId;
      }
      if (instruction.op != Op::Stop && (instruction.op != Op::Break || instruction.imm > loop_)) continue;
      if (plan_.exit_test != kNoId) {
        has_other_exits_ = true;
        continue;
      }
      const Id test = structure_.parent(id);
      if (function_[test].op != Op::If || structure_.parent(test) != loop_ || id > structure_.middle(test)) {
        return false;
      }
      plan_.exit_test = test;
    }
    return plan_.exit_test != kNoId;
  }

  // Marks the values that can be known an iteration ahead, if all variables that are not yet ruled out can. Says
  // whether that held.
  bool find_predictable() {
    for (Id id = loop_ + 1; id < end_; ++id) cycles_[id - loop_] = predict(id);
    bool held = true;
    plan_.next_value_of.clear();
    for (auto& [variable, set] : sets_) {
      if (set == kNoId) continue;
      const Id value = function_.operand(set, 0);
      if (is_predictable(value)) {
        plan_.next_value_of[variable] = value;
      } else {
        set = kNoId;
        held = false;
      }
    }
    return held;
  }

  // The cycles from the start of the iteration until the value is ready.
  uint32_t predict(Id id) const {
    const Instruction& instruction = function_[id];
    if (structure_.parent(id) != loop_) return kUnpredictable;
    if (instruction.op == Op::Get && !function_.variables[instruction.imm].is_array) {
      const auto set = sets_.find(instruction.imm);
      return set != sets_.end() && set->second != kNoId && id < set->second ? 0 : kUnpredictable;
    }
    if (!can_be_in_chain(instruction)) return kUnpredictable;
    // Ahead of time, a load may only be one that the next iteration is sure to make, or that cannot fault.
    if (instruction.op == Op::Load && has_other_exits_ && !instruction.access().has(kChecked)) return kUnpredictable;
    uint32_t ready = 0;
    for (const Id operand : function_.operands(id)) ready = std::max(ready, cycles_of(operand));
    return ready == kUnpredictable ? ready : ready + latency_of(instruction);
  }

  const Function& function_;
  const Structure& structure_;
  Id loop_;
  Id end_;
  std::vector<uint32_t> cycles_;           // by Id, from the loop's
  std::unordered_map<uint64_t, Id> sets_;  // by variable; kNoId if its next value cannot be known ahead
  bool has_other_exits_ = false;
  Plan plan_;
};

class Rewriter {
 public:
  Rewriter(const Function& function, const Structure& structure, std::vector<Plan> plans)
      : in_(function),
        structure_(structure),
        out_(function.empty_copy()),
        plans_(std::move(plans)),
        moved_(function.size(), kNoId) {
    out_.variables = in_.variables;
    out_.lane_constants = in_.lane_constants;
  }

  Function run() {
    std::vector<const Plan*> open;
    auto next = plans_.begin();
    for (Id id = 0; id < in_.size(); ++id) {
      if (!open.empty() && id == open.back()->look_ahead_before) look_ahead(*open.back(), id);
      if (next != plans_.end() && id == next->loop) {
        start(*next);
        open.push_back(&*next++);
      }
      // What is carried keeps its instruction, which is now dead.
      const bool is_carried = moved_[id] != kNoId;
      const Id copied = copy(id, [&](Id operand) { return moved_[operand]; });
      if (!is_carried) moved_[id] = copied;
      if (open.empty()) continue;
      if (id == structure_.end(open.back()->exit_test)) {
        for (const auto& [value, variable] : open.back()->carried) moved_[value] = get(variable);
      }
      if (id == structure_.end(open.back()->loop)) open.pop_back();
    }
    return std::move(out_);
  }

 private:
  using Copies = std::unordered_map<Id, Id>;

  Id copy(Id id, FunctionRef<Id(Id)> new_id) {
    Instruction instruction = in_[id];
    if (names_construct(instruction.op)) instruction.imm = moved_[instruction.imm];
    Operands operands;
    for (const Id operand : in_.operands(id)) operands.push_back(new_id(operand));
    return out_.append(instruction, operands.span());
  }

  Id get(uint64_t variable) {
    const Variable& declared = out_.variables[variable];
    return out_.append({.op = Op::Get, .type = declared.type, .varying = declared.varying, .imm = variable}, {});
  }

  // In program order: the values, and what they need of the instructions from `first` on.
  std::vector<Id> needed_for(std::vector<Id> pending, Id first, FunctionRef<bool(Id)> is_at_hand) const {
    std::set<Id> needed;
    while (!pending.empty()) {
      const Id id = pending.back();
      pending.pop_back();
      if (id < first || is_at_hand(id) || !needed.insert(id).second) continue;
      pending.insert(pending.end(), in_.operands(id).begin(), in_.operands(id).end());
    }
    return {needed.begin(), needed.end()};
  }

  // Emits what the loop needs for these values, other than what `copies` has and what precedes `first`.
  void compute(std::vector<Id> values, Id first, Copies& copies) {
    for (const Id id : needed_for(std::move(values), first, [&](Id id) { return copies.contains(id); })) {
      const Id copied = copy(id, [&](Id operand) { return operand < first ? moved_[operand] : copies.at(operand); });
      copies[id] = copied;
    }
  }

  // Sets the carried values for an iteration, unless the loop ends first. `copies` has any of its Gets that differ
  // from what the variables hold now.
  void set_carried(const Plan& plan, Copies copies) {
    const Id done = in_.operand(plan.exit_test, 0);
    compute({done}, plan.loop, copies);
    const Id goes_on = out_.append({.op = Op::Not, .type = Type::Bool},
                                   Operands{done < plan.loop ? moved_[done] : copies.at(done)}.span());
    const Id test = out_.append({.op = Op::If}, {&goes_on, 1});
    compute(carried_values(plan), plan.loop, copies);
    for (const auto& [value, variable] : plan.carried) {
      out_.append({.op = Op::Set, .varying = in_[value].varying, .imm = variable}, {&copies.at(value), 1});
    }
    out_.append({.op = Op::End, .imm = test}, {});
  }

  static std::vector<Id> carried_values(const Plan& plan) {
    std::vector<Id> values;
    values.reserve(plan.carried.size());
    for (const auto& carried : plan.carried) values.push_back(carried.first);
    return values;
  }

  void start(Plan& plan) {
    for (auto& [value, variable] : plan.carried) {
      variable = static_cast<uint32_t>(out_.variables.size());
      out_.variables.push_back({.type = in_[value].type, .varying = in_[value].varying});
    }
    set_carried(plan, {});
  }

  void look_ahead(const Plan& plan, Id here) {
    std::vector<Id> wanted = carried_values(plan);
    wanted.push_back(in_.operand(plan.exit_test, 0));
    Copies now;
    for (const auto& [value, variable] : plan.carried) now[value] = moved_[value];
    Copies next;
    for (const Id id : needed_for(std::move(wanted), plan.loop, [](Id) { return false; })) {
      if (in_[id].op != Op::Get) continue;
      const Id value = plan.next_value_of.at(in_[id].imm);
      compute({value}, here, now);
      next[id] = value < here ? moved_[value] : now.at(value);
    }
    set_carried(plan, std::move(next));
  }

  const Function& in_;
  const Structure& structure_;
  Function out_;
  std::vector<Plan> plans_;  // in program order
  std::vector<Id> moved_;
};

}  // namespace

Function pipeline_loops(Function function) {
  const std::vector<SlowGather> gathers = find_slow_gathers(function);
  if (gathers.empty()) return function;
  const Structure structure(function);
  std::vector<Plan> plans;
  for (Id id = 0; id < function.size(); ++id) {
    if (function[id].op != Op::Loop || structure.end(id) - id > kMaxLoopSize) continue;
    const auto first = std::ranges::lower_bound(gathers, id, {}, &SlowGather::load);
    const auto last = std::ranges::lower_bound(gathers, structure.end(id), {}, &SlowGather::load);
    if (first == last) continue;
    if (auto plan = Planner(function, structure, id).plan({first, last})) plans.push_back(std::move(*plan));
  }
  return plans.empty() ? function : remove_dead_code(Rewriter(function, structure, std::move(plans)).run());
}

}  // namespace scoria::ir
