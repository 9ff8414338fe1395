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
// Where the mask is more likely to be empty, that is the case that costs nothing.

#include <algorithm>
#include <cstddef>
#include <utility>

#include "compiler/ir/evaluate.h"
#include "compiler/ir/passes/counts/counts.h"
#include "compiler/ir/passes/counts/sums.h"
#include "runtime/shader_info.h"

namespace scoria::ir {
namespace {

class CountSummer {
 public:
  CountSummer(const Function& function, uint32_t counted_lanes)
      : in_(function),
        counted_lanes_(counted_lanes),
        structure_(function),
        out_(function.empty_copy()),
        moved_(function.size()) {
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
  // The variables of a sum. The others correct the first, modulo 2^64.
  struct Registers {
    uint32_t runs = kNoId;
    uint32_t missing_lanes = kNoId;
    uint32_t empty_runs = kNoId;
    uint32_t incomplete_runs = kNoId;  // for its complement
  };

  Id wide(uint64_t value) { return out_.constant(Type::I64, value); }

  uint32_t add_sum_variable() {
    const uint32_t variable = out_.add_variable({.type = Type::I64});
    out_.set(variable, wide(0));
    return variable;
  }

  void copy_loop(Id loop) {
    registers_.clear();
    for (const Sum& sum : sums_) {
      const uint32_t runs = sum.leader == registers_.size() ? add_sum_variable() : registers_[sum.leader].runs;
      registers_.push_back({runs, add_sum_variable(), add_sum_variable(), add_sum_variable()});
    }
    for (Id id = loop; id <= structure_.end(loop); ++id) {
      const Op op = in_[id].op;
      if (op == Op::Count) {
        const auto sum = std::ranges::find(sums_, id, &Sum::first_count);
        if (sum != sums_.end()) add_to(sum - sums_.begin());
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
  Id subgroups_in(Id ballot) {
    return out_.emit(Op::ZeroExtend, Type::I64, {count_subgroups(out_, ballot, counted_lanes_)});
  }
  Id subgroups_of_runs(Id runs) { return compute(Op::Mul, runs, wide(in_.lanes / counted_lanes_)); }

  void add(uint32_t variable, Id amount) { out_.set(variable, compute(Op::Add, out_.get(variable), amount)); }

  // Variables that nothing reads are dropped later.
  void add_to(size_t index) {
    const Sum& sum = sums_[index];
    const Id run = wide(sum.expects_empty ? 0 : 1);
    if (sum.leader == index) add(registers_[index].runs, run);
    if (sum.is_constant || sum.is_implied || sum.complement) return;

    const Id expected = out_.constant(Type::I32, sum.expects_empty ? 0 : UINT32_MAX >> (kMaxLanes - in_.lanes));
    out_.begin(Op::If, {out_.emit(Op::Ne, Type::Bool, {ballot_of(sum), expected})}, kRarely);
    for (std::optional<size_t> wrong = index; wrong; wrong = sums_[*wrong].implied) {
      const Id ballot = ballot_of(sums_[*wrong]);
      const Id missing = compute(Op::Sub, compute(Op::Mul, run, wide(in_.lanes)), pop_count(ballot));
      add(registers_[*wrong].missing_lanes, missing);
      add(registers_[*wrong].empty_runs, compute(Op::Sub, subgroups_of_runs(run), subgroups_in(ballot)));
      add(registers_[*wrong].incomplete_runs, subgroups_in(compute(Op::Xor, ballot, expected)));
    }
    out_.end();
  }

  // Invocations and subgroups.
  std::pair<Id, Id> totals(size_t index) {
    const Sum& sum = sums_[index];
    const Registers& own = registers_[index];
    const Id runs = out_.get(own.runs);
    if (sum.is_constant) {
      const Id lanes = pop_count(ballot_of(sum));
      return {compute(Op::Mul, runs, lanes), compute(Op::Mul, runs, subgroups_in(ballot_of(sum)))};
    }
    const Id all_lanes = compute(Op::Mul, runs, wide(in_.lanes));
    const Id subgroups = subgroups_of_runs(runs);
    if (sum.complement) {
      const Registers& other = registers_[*sum.complement];
      const Id full_runs = compute(Op::Sub, subgroups_of_runs(out_.get(other.runs)), out_.get(other.incomplete_runs));
      return {compute(Op::Sub, all_lanes, totals(*sum.complement).first), compute(Op::Sub, subgroups, full_runs)};
    }
    return {compute(Op::Sub, all_lanes, out_.get(own.missing_lanes)),
            compute(Op::Sub, subgroups, out_.get(own.empty_runs))};
  }

  Operands address(Id base, uint64_t offset) {
    return {base, out_.constant(Type::I32, offset), out_.constant(Type::I32, 0), out_.constant(Type::Bool, kTrue)};
  }

  void write_sums() {
    for (size_t index = 0; index < sums_.size(); ++index) {
      const auto [invocations, subgroups] = totals(index);
      for (const auto& counter : sums_[index].counters) {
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
  uint32_t counted_lanes_;
  const Structure structure_;
  Emitter out_;
  std::vector<Id> moved_;
  std::vector<Sum> sums_;  // of the loop that is being copied
  std::vector<Registers> registers_;
};

}  // namespace

Function sum_counts_in_loops(const Function& function, uint32_t counted_lanes) {
  return CountSummer(function, counted_lanes).run();
}

}  // namespace scoria::ir
