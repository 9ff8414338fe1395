// Replaces variables by their values, folds constant branches, turns small branches into selects and unrolls short
// loops. It emits through an Emitter, so constants fold and equal values merge on the way.
//
//   Before                        After
//   set $0 %a
//   %1 = if %c
//     set $0 (add (get $0), 1)    %1 = add %a, 1
//   end                           %2 = select %c, %1, %a
//   store ... (get $0)            store ... %2

#include <utility>

#include "base/recursion.h"
#include "compiler/ir/emitter.h"
#include "compiler/ir/passes/joins.h"
#include "compiler/ir/passes/passes.h"
#include "compiler/ir/passes/trip_count.h"
#include "compiler/ir/traits.h"

namespace scoria::ir {
namespace {

// Copies the function in program order, and keeps track of each variable's current value.
class Simplifier {
 public:
  explicit Simplifier(const Function& function)
      : in_(function),
        structure_(function),
        joins_(function, structure_),
        out_(function.empty_copy()),
        moved_(function.size(), kNoId),
        current_(function.variables.size(), kNoId),
        is_left_early_(function.size()) {
    for (Id id = 0; id < in_.size(); ++id) {
      if (in_[id].op == Op::Break && !is_fall_through(id)) is_left_early_[in_[id].imm] = true;
      if (is_leaf(in_[id].op)) moved_[id] = out_.emit(in_[id]);
    }
  }

  Simplified run() {
    copy_region(0, in_.size()).run();
    return {out_.finish(), worth_repeating_};
  }

 private:
  // A variable's phi at one join. Each path there sets `new_variable`, which is read after the join.
  struct Merge {
    uint32_t variable;
    uint32_t new_variable;
    Id common_value = kNoId;  // if all paths so far bring the same value
  };

  // The end of an open construct, and the paths that reach it.
  struct Exit {
    Id label = kNoId;
    uint32_t arrivals = 0;
    std::vector<Merge> merges;
  };

  // Whether the Break goes where the end of its region leads anyway.
  bool is_fall_through(Id jump) const {
    for (Id at = structure_.region_end(jump); at < in_.size();) {
      if (in_[at].op != Op::Else && in_[at].op != Op::End) return false;
      const Id construct = static_cast<Id>(in_[at].imm);
      if (in_[construct].op == Op::Loop) return false;
      if (construct == in_[jump].imm) return true;
      at = structure_.end(construct) + 1;
      while (at < in_.size() && is_leaf(in_[at].op)) ++at;
    }
    return false;
  }

  Id value_of(uint32_t variable) {
    return current_[variable] != kNoId ? current_[variable] : out_.constant(in_.variables[variable].type, 0);
  }

  void assign(uint32_t variable, Id value) { undo_.emplace_back(variable, std::exchange(current_[variable], value)); }

  void roll_back(size_t mark) {
    for (; undo_.size() > mark; undo_.pop_back()) current_[undo_.back().first] = undo_.back().second;
  }

  std::vector<Merge> merges_at(Id marker) {
    std::vector<Merge> merges;
    for (const uint32_t variable : joins_.at(marker)) {
      merges.push_back({variable, out_.add_variable({.type = in_.variables[variable].type})});
    }
    return merges;
  }

  // The copy functions return whether control can reach the end of what they copied.
  Recursive<bool> copy_region(Id first, Id last) {
    for (Id id = first; id < last; ++id) {
      const Op op = in_[id].op;
      if (opens_construct(op)) {
        const bool goes_on = co_await copy_construct(id);
        if (!goes_on) co_return false;
        id = structure_.end(id);
      } else if (op == Op::Break) {
        co_return copy_break(id);
      } else if (!is_leaf(op)) {
        copy_instruction(id);
      }
    }
    co_return true;
  }

  Recursive<bool> copy_construct(Id construct) {
    if (in_[construct].op == Op::Loop) return copy_loop(construct);
    if (in_[construct].op == Op::If) return copy_if(construct);
    return copy_block(construct, construct + 1);
  }

  void copy_instruction(Id id) {
    Instruction instruction = in_[id];
    if (instruction.op == Op::Poll && unrolling_) return;
    Operands operands;
    for (const Id operand : in_.operands(id)) operands.push_back(moved_[operand]);
    if (instruction.op == Op::Ballot && speculated_if_ != kNoId) {
      operands[0] = out_.emit(Op::And, Type::Bool, {operands[0], speculated_if_});
    }
    if (instruction.op == Op::Get || instruction.op == Op::Set) {
      const auto variable = static_cast<uint32_t>(instruction.imm);
      if (!in_.variables[variable].is_array) {
        if (instruction.op == Op::Set) return assign(variable, operands[0]);
        moved_[id] = value_of(variable);
        return;
      }
      // For an array, current_ holds its new index.
      if (current_[variable] == kNoId) current_[variable] = out_.add_variable(in_.variables[variable]);
      instruction.imm = current_[variable];
    }
    moved_[id] = out_.emit(instruction, operands);
  }

  bool copy_break(Id jump) {
    if (is_fall_through(jump)) return true;
    Exit& exit = exits_[moved_[in_[jump].imm]];
    arrive(exit);
    out_.break_to(exit.label);
    return false;
  }

  void open(Id construct, Op op, const Operands& operands = {}) {
    moved_[construct] = static_cast<Id>(exits_.size());
    exits_.push_back({.label = out_.begin(op, operands), .merges = merges_at(structure_.end(construct))});
  }

  void arrive(Exit& exit) {
    for (Merge& merge : exit.merges) {
      const Id value = value_of(merge.variable);
      merge.common_value = exit.arrivals == 0 || merge.common_value == value ? value : kNoId;
      out_.set(merge.new_variable, value);
    }
    ++exit.arrivals;
  }

  Recursive<> copy_arm(Id first, Id last) {
    const size_t mark = undo_.size();
    const bool goes_on = co_await copy_region(first, last);
    if (goes_on) arrive(exits_.back());
    roll_back(mark);
  }

  bool close() {
    out_.end();
    const Exit exit = std::move(exits_.back());
    exits_.pop_back();
    if (exit.arrivals == 0) return false;
    for (const Merge& merge : exit.merges) {
      const bool is_known = merge.common_value != kNoId && out_.is_visible(merge.common_value);
      assign(merge.variable, is_known ? merge.common_value : out_.get(merge.new_variable));
    }
    return true;
  }

  // Copies the one region of the construct that starts at `first`.
  Recursive<bool> copy_block(Id construct, Id first) {
    const Id last = first <= structure_.middle(construct) ? structure_.middle(construct) : structure_.end(construct);
    if (!is_left_early_[construct]) co_return co_await copy_region(first, last);
    open(construct, Op::Block);
    co_await copy_arm(first, last);
    co_return close();
  }

  Recursive<bool> copy_if(Id construct) {
    const Id condition = moved_[in_.operand(construct, 0)];
    const Id middle = structure_.middle(construct);
    const Id end = structure_.end(construct);
    if (const auto bits = out_.constant_bits(condition)) {
      worth_repeating_ = true;
      const Id first = *bits != 0 ? construct + 1 : middle + 1;
      co_return co_await copy_block(construct, first);
    }
    if (is_cheap_to_speculate(in_, construct + 1, middle) && is_cheap_to_speculate(in_, middle + 1, end)) {
      copy_as_selects(construct, condition);
      co_return true;
    }
    open(construct, Op::If, {condition});
    co_await copy_arm(construct + 1, middle);
    out_.begin_else();
    co_await copy_arm(middle + 1, end);
    co_return close();
  }

  void copy_as_selects(Id construct, Id condition) {
    const Id middle = structure_.middle(construct);
    const Id end = structure_.end(construct);
    const size_t mark = undo_.size();
    speculated_if_ = condition;
    copy_region(construct + 1, middle).run();
    std::vector<Id> if_true;
    for (const uint32_t variable : joins_.at(end)) if_true.push_back(value_of(variable));
    roll_back(mark);
    speculated_if_ = out_.emit(Op::Not, Type::Bool, {condition});
    copy_region(middle + 1, end).run();
    speculated_if_ = kNoId;
    size_t index = 0;
    for (const uint32_t variable : joins_.at(end)) {
      const Type type = in_.variables[variable].type;
      assign(variable, out_.emit(Op::Select, type, {condition, if_true[index++], value_of(variable)}));
    }
    worth_repeating_ = true;
  }

  Recursive<bool> copy_loop(Id loop) {
    const size_t mark = undo_.size();
    const auto constant_of = [&](Id value) { return value == kNoId ? std::nullopt : out_.constant_bits(value); };
    const uint32_t iterations = iterations_to_unroll(
        in_, structure_, loop, [&](uint32_t variable) { return constant_of(value_of(variable)); },
        [&](Id value) { return constant_of(moved_[value]); });
    if (iterations == 0) {
      const std::vector<Merge> carried = enter_loop(loop);
      open(loop, Op::Loop);
      co_await copy_loop_body(loop, exits_.back().label, carried);
    } else {
      open(loop, Op::Block);
      co_await unroll(loop, iterations);
    }
    roll_back(mark);
    co_return close();
  }

  Recursive<> unroll(Id loop, uint32_t iterations) {
    worth_repeating_ = true;
    bool goes_on = true;
    unrolling_ = true;
    for (; iterations > 0 && goes_on; --iterations) goes_on = co_await copy_region(loop + 1, structure_.end(loop));
    unrolling_ = false;
    if (!goes_on) co_return;
    const std::vector<Merge> carried = enter_loop(loop);
    co_await copy_loop_body(loop, out_.begin(Op::Loop), carried);
    out_.end();
  }

  std::vector<Merge> enter_loop(Id loop) {
    std::vector<Merge> carried = merges_at(loop);
    for (const Merge& merge : carried) out_.set(merge.new_variable, value_of(merge.variable));
    return carried;
  }

  Recursive<> copy_loop_body(Id loop, Id label, std::span<const Merge> carried) {
    const Id first_get = out_.function().size();
    for (const Merge& merge : carried) assign(merge.variable, out_.get(merge.new_variable));
    const bool repeats = co_await copy_region(loop + 1, structure_.end(loop));
    if (!repeats) {
      // It never repeats, so it is a block. Its variables are now needless, and the next run removes them.
      out_.function().code[label].op = Op::Block;
      worth_repeating_ = true;
      co_return;
    }
    for (uint32_t index = 0; index < carried.size(); ++index) {
      const Id value = value_of(carried[index].variable);
      if (value != first_get + index) out_.set(carried[index].new_variable, value);
    }
  }

  const Function& in_;
  const Structure structure_;
  const Joins joins_;
  Emitter out_;
  std::vector<Id> moved_;                      // a value's copy; for an open construct, its index in exits_
  std::vector<Id> current_;                    // each variable's value
  std::vector<std::pair<uint32_t, Id>> undo_;  // earlier entries of current_, to restore after an arm
  std::vector<bool> is_left_early_;
  std::vector<Exit> exits_;
  Id speculated_if_ = kNoId;  // in an arm that becomes selects: the condition under which it would have run
  bool unrolling_ = false;
  bool worth_repeating_ = false;
};

}  // namespace

Simplified simplify(const Function& function) { return Simplifier(function).run(); }

}  // namespace scoria::ir
