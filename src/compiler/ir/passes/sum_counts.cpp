// Keeps the Counts of shader instrumentation in registers while a loop runs, and adds them to their counters wherever
// control leaves it. Counts that always run together share their registers, and a full subgroup costs least.
//
//   Before                    After
//   %1 = loop                 %1 = loop
//     count a, %2               $runs += 1
//     ...                       if (%2 is not full) $missing += pop_count (not %2), $empty += %2 == 0
//     count b, %2               ...
//   end                       end
//                             a and b: invocations += $runs * lanes - $missing, subgroups += $runs - $empty
//
// Where the mask may well be empty, as in an arm that has become selects, $runs counts lane 0, and only a mask that is
// neither full nor empty takes the branch.

#include <algorithm>
#include <cstddef>
#include <map>

#include "compiler/ir/evaluate.h"
#include "compiler/ir/passes/counts.h"
#include "compiler/ir/structure.h"
#include "runtime/shader_info.h"

namespace scoria::ir {
namespace {

// Past these, the sums would not stay in registers, or the code that writes them would outgrow the loop.
constexpr size_t kMaxSums = 10;
constexpr size_t kMaxExits = 4;

// Counts that run together, with the same lanes.
struct Sum {
  Id first_count = kNoId;
  bool is_often_empty = false;
  size_t leader = 0;                                     // the first sum that has the same `runs`
  std::map<std::pair<Id, uint64_t>, uint32_t> counters;  // by address and offset: how many of the Counts go there
  // Variables; the last two correct the first, modulo 2^64. A constant ballot needs neither.
  uint32_t runs = kNoId;
  uint32_t missing_lanes = kNoId;
  uint32_t empty_runs = kNoId;
};

// A Ballot is not merged with an equal one, so it stands for its mask.
Id lanes_of(const Function& function, Id count) {
  const Id ballot = function.operand(count, 1);
  return function[ballot].op == Op::Ballot ? function.operand(ballot, 0) : ballot;
}

// Only a guess, for speed. The vectoriser keeps the masks of loops in variables, and tests those of arms.
bool is_often_empty(const Function& function, const Structure& structure, Id count) {
  const Id mask = lanes_of(function, count);
  if (function[mask].op == Op::Const || function[mask].op == Op::Get) return false;
  for (Id at = structure.parent(count); at != kNoId && at > mask; at = structure.parent(at)) {
    if (function[at].op != Op::If) continue;
    const Id condition = function.operand(at, 0);
    if (function[condition].op == Op::Any && function.operand(condition, 0) == mask) return false;
  }
  return true;
}

// Nothing, if the loop has no Counts or is not suitable.
std::vector<Sum> find_sums(const Function& function, const Structure& structure, Id loop) {
  std::vector<Sum> sums;
  std::vector<size_t> open;  // the sums that are sure to reach this point, if its region is theirs
  size_t exits = 0;
  for (Id id = loop + 1; id < structure.end(loop); ++id) {
    const Instruction& instruction = function[id];
    const Op op = instruction.op;
    if (has(op, kResumable)) return {};
    if (op == Op::Poll || op == Op::Stop || op == Op::Break) {
      const Id target = op == Op::Break ? static_cast<Id>(instruction.imm) : 0;
      if ((op != Op::Break || target < loop) && ++exits > kMaxExits) return {};
      std::erase_if(open, [&](size_t sum) { return sums[sum].first_count > target; });
    }
    if (op != Op::Count) continue;
    if (function.operand(id, 0) > loop) return {};
    const auto runs_with = [&](size_t index) {
      return structure.region_end(sums[index].first_count) == structure.region_end(id);
    };
    auto sum = std::ranges::find_if(open, [&](size_t index) {
      return runs_with(index) && lanes_of(function, sums[index].first_count) == lanes_of(function, id);
    });
    if (sum == open.end()) {
      if (sums.size() == kMaxSums) return {};
      sum = open.insert(open.end(), sums.size());
      sums.push_back({.first_count = id, .is_often_empty = is_often_empty(function, structure, id), .leader = *sum});
      if (!sums.back().is_often_empty) {
        sums.back().leader =
            *std::ranges::find_if(open, [&](size_t index) { return runs_with(index) && !sums[index].is_often_empty; });
      }
    }
    ++sums[*sum].counters[{function.operand(id, 0), instruction.imm}];
  }
  return sums;
}

class CountSummer {
 public:
  explicit CountSummer(const Function& function)
      : in_(function), structure_(function), out_(function.empty_copy()), moved_(function.size()) {
    out_.function().variables = function.variables;
    out_.function().lane_constants = function.lane_constants;
  }

  Function run() {
    for (Id id = 0; id < in_.size(); ++id) {
      if (in_[id].op == Op::Loop) sums_ = find_sums(in_, structure_, id);
      if (sums_.empty()) {
        moved_[id] = out_.copy(in_, id, moved_);
        continue;
      }
      copy_loop(id);
      id = structure_.end(id);
      sums_.clear();
    }
    return out_.finish();
  }

 private:
  Id wide(uint64_t value) { return out_.constant(Type::I64, value); }

  bool is_leader(const Sum& sum) const { return &sums_[sum.leader] == &sum; }

  uint32_t add_sum_variable() {
    const uint32_t variable = out_.add_variable({.type = Type::I64});
    out_.set(variable, wide(0));
    return variable;
  }

  void copy_loop(Id loop) {
    for (Sum& sum : sums_) {
      sum.runs = is_leader(sum) ? add_sum_variable() : sums_[sum.leader].runs;
      if (in_[lanes_of(in_, sum.first_count)].op == Op::Const) continue;
      sum.missing_lanes = add_sum_variable();
      sum.empty_runs = add_sum_variable();
    }
    for (Id id = loop; id <= structure_.end(loop); ++id) {
      const Op op = in_[id].op;
      if (op == Op::Count) {
        const auto sum = std::ranges::find(sums_, id, &Sum::first_count);
        if (sum != sums_.end()) add_to(*sum);
      } else if (op == Op::Poll) {
        copy_poll(id);
      } else {
        if (op == Op::Stop || (op == Op::Break && in_[id].imm < loop)) write_sums();
        moved_[id] = out_.copy(in_, id, moved_);
      }
    }
    write_sums();
  }

  // An interrupt is never taken back, so the Poll inside stops the routine.
  void copy_poll(Id poll) {
    const Id flag = out_.emit(Op::Result, Type::I32,
                              {out_.emit(Op::Load, Type::Void, address(out_.emit(Op::Context, Type::I64), 0),
                                         std::bit_cast<uint64_t>(Access{.flags = kVolatile}))});
    out_.begin(Op::If, {out_.emit(Op::Ne, Type::Bool, {flag, out_.constant(Type::I32, 0)})}, kRarely);
    write_sums();
    out_.copy(in_, poll, moved_);
    out_.end();
  }

  Id compute(Op op, Id a, Id b) { return out_.emit(op, out_.type_of(a), {a, b}); }
  Id ballot_of(const Sum& sum) const { return moved_[in_.operand(sum.first_count, 1)]; }
  Id pop_count(Id bits) { return out_.emit(Op::ZeroExtend, Type::I64, {out_.emit(Op::PopCount, Type::I32, {bits})}); }

  void add_to(const Sum& sum) {
    const auto add = [&](uint32_t variable, Id amount) {
      out_.set(variable, out_.emit(Op::Add, Type::I64, {out_.get(variable), amount}));
    };
    const Id ballot = ballot_of(sum);
    const Id one = out_.constant(Type::I32, 1);
    const Id run = sum.is_often_empty ? out_.emit(Op::ZeroExtend, Type::I64, {compute(Op::And, ballot, one)}) : wide(1);
    if (is_leader(sum)) add(sum.runs, run);
    if (sum.missing_lanes == kNoId) return;

    const uint32_t full = UINT32_MAX >> (kMaxLanes - in_.lanes);
    const Id is_unusual =
        sum.is_often_empty
            ? out_.emit(Op::LtU, Type::Bool, {compute(Op::Sub, ballot, one), out_.constant(Type::I32, full - 1)})
            : out_.emit(Op::Ne, Type::Bool, {ballot, out_.constant(Type::I32, full)});
    out_.begin(Op::If, {is_unusual}, kRarely);
    const Id lanes = pop_count(ballot);
    add(sum.missing_lanes, compute(Op::Sub, compute(Op::Mul, run, wide(in_.lanes)), lanes));
    add(sum.empty_runs, compute(Op::Sub, run, compute(Op::MinU, lanes, wide(1))));
    out_.end();
  }

  // Invocations and subgroups.
  std::pair<Id, Id> totals(const Sum& sum) {
    const Id runs = out_.get(sum.runs);
    if (sum.missing_lanes == kNoId) {
      const Id lanes = pop_count(ballot_of(sum));
      return {compute(Op::Mul, runs, lanes), compute(Op::Mul, runs, compute(Op::MinU, lanes, wide(1)))};
    }
    return {compute(Op::Sub, compute(Op::Mul, runs, wide(in_.lanes)), out_.get(sum.missing_lanes)),
            compute(Op::Sub, runs, out_.get(sum.empty_runs))};
  }

  Operands address(Id base, uint64_t offset) {
    return {base, out_.constant(Type::I32, offset), out_.constant(Type::I32, 0), out_.constant(Type::Bool, kTrue)};
  }

  void write_sums() {
    for (const Sum& sum : sums_) {
      const auto [invocations, subgroups] = totals(sum);
      for (const auto& counter : sum.counters) {
        const auto add = [&](size_t member_offset, Id amount) {
          add_to_counter(out_, moved_[counter.first.first], counter.first.second + member_offset,
                         out_.emit(Op::Mul, Type::I64, {amount, wide(counter.second)}));
        };
        add(offsetof(runtime::RunCount, invocations), invocations);
        add(offsetof(runtime::RunCount, subgroups), subgroups);
      }
    }
  }

  const Function& in_;
  const Structure structure_;
  Emitter out_;
  std::vector<Id> moved_;
  std::vector<Sum> sums_;  // of the loop that is being copied
};

}  // namespace

Function sum_counts_in_loops(const Function& function) { return CountSummer(function).run(); }

}  // namespace scoria::ir
