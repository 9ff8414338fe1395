// Turns the Counts of shader instrumentation into additions to a runtime::RunCount in memory. Those that go to one
// counter in a stretch of straight-line code are summed first. A subgroup known to be full takes one addition, not two.
//
//   Before                    After
//   count %0, %1              %2 = pop_count %1
//                             [%0].invocations += %2
//                             [%0].subgroups += min_u %2, 1
//   count %3, 0xFFFF          [%3].full_subgroups += 1

#include <algorithm>
#include <cstddef>
#include <map>

#include "compiler/ir/emitter.h"
#include "compiler/ir/evaluate.h"
#include "compiler/ir/passes/counts/counts.h"
#include "compiler/ir/passes/passes.h"
#include "compiler/ir/traits.h"
#include "runtime/shader_info.h"

namespace scoria::ir {
namespace {

using runtime::RunCount;

class CountLowerer {
 public:
  CountLowerer(const Function& function, uint32_t counted_lanes)
      : in_(function), counted_lanes_(counted_lanes), out_(function.empty_copy()), moved_(function.size()) {
    out_.function().variables = function.variables;
    out_.function().lane_constants = function.lane_constants;
  }

  Function run() {
    for (Id id = 0; id < in_.size(); ++id) {
      if (in_[id].op == Op::Count) {
        add_up(id);
        continue;
      }
      // The counters must be up to date wherever control may go elsewhere.
      const OpClass op_class = class_of(in_[id].op);
      if (op_class == OpClass::Control || op_class == OpClass::Runtime) write_sums();
      moved_[id] = out_.copy(in_, id, moved_);
    }
    write_sums();
    return out_.finish();
  }

 private:
  void add_up(Id count) {
    const auto add = [&](uint64_t offset_bytes, Id amount) {
      const auto [sum, is_first] = sums_.try_emplace({moved_[in_.operand(count, 0)], offset_bytes}, amount);
      if (!is_first) sum->second = out_.emit(Op::Add, Type::I32, {sum->second, amount});
    };
    const Id ballot = moved_[in_.operand(count, 1)];
    const Id lanes = out_.emit(Op::PopCount, Type::I32, {ballot});
    const Id subgroups = count_subgroups(out_, ballot, counted_lanes_);
    if (const auto known = out_.constant_bits(subgroups);
        known && lanes == out_.constant(Type::I32, *known * RunCount::kFullLanes)) {
      return add(in_[count].imm + offsetof(RunCount, full_subgroups), subgroups);
    }
    add(in_[count].imm + offsetof(RunCount, invocations), lanes);
    add(in_[count].imm + offsetof(RunCount, subgroups), subgroups);
  }

  void write_sums() {
    for (const auto& [place, sum] : sums_) {
      add_to_counter(out_, place.first, place.second, out_.emit(Op::ZeroExtend, Type::I64, {sum}));
    }
    sums_.clear();
  }

  const Function& in_;
  uint32_t counted_lanes_;
  Emitter out_;
  std::vector<Id> moved_;
  std::map<std::pair<Id, uint64_t>, Id> sums_;  // by address and offset
};

}  // namespace

void add_to_counter(Emitter& out, Id address, uint64_t offset_bytes, Id amount) {
  const auto access =
      std::bit_cast<uint64_t>(Access{.type = Type::I64, .component_bytes = 8, .flags = kAlwaysReadable});
  Operands operands = {address, out.constant(Type::I32, offset_bytes), out.constant(Type::I32, 0),
                       out.constant(Type::Bool, kTrue)};
  const Id old = out.emit(Op::Result, Type::I64, {out.emit(Op::Load, Type::Void, operands, access)});
  operands.push_back(out.emit(Op::Add, Type::I64, {old, amount}));
  out.emit(Op::Store, Type::Void, operands, access);
}

Id count_subgroups(Emitter& out, Id ballot, uint32_t counted_lanes) {
  const auto compute = [&](Op op, Id a, uint32_t b) {
    return out.emit(op, Type::I32, {a, out.constant(Type::I32, b)});
  };
  const uint32_t lanes = out.function().lanes;
  Id sum = out.constant(Type::I32, 0);
  for (uint32_t first = 0; first < lanes; first += counted_lanes) {
    Id bits = compute(Op::ShrU, ballot, first);
    if (first + counted_lanes < lanes) bits = compute(Op::And, bits, (1U << counted_lanes) - 1);
    sum = out.emit(Op::Add, Type::I32, {sum, compute(Op::MinU, bits, 1)});
  }
  return sum;
}

Function lower_counts(Function function, uint32_t counted_lanes) {
  if (!function.contains(Op::Count)) return function;
  function = sum_counts_in_loops(hoist_invariants(remove_dead_code(function)), counted_lanes);
  return CountLowerer(function, counted_lanes).run();
}

}  // namespace scoria::ir
