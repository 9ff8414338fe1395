// Moves the arithmetic that leads to a slow gather in front of the slow gather before it: see slow_gathers.h. Nothing
// leaves the construct that it is in.
//
//   Before                    After
//   %1 = ... (a long chain)   %1 = ...
//   %2 = load scattered %1    %4 = ...
//   %3 = ... %2               %2 = load scattered %1
//   %4 = ... (a long chain)   %3 = ... %2
//   %5 = load scattered %4    %5 = load scattered %4

#include <algorithm>
#include <numeric>

#include "compiler/ir/passes/passes.h"
#include "compiler/ir/passes/slow_gathers.h"
#include "compiler/ir/structure.h"
#include "compiler/ir/traits.h"

namespace scoria::ir {
namespace {

// Further than this, a value would hold a register for long and hide no more latency.
constexpr uint32_t kMaxDistance = 600;

// The instruction or construct in the region of `later` that is or holds `earlier`, if there is one.
Id sibling_holding(const Structure& structure, Id earlier, Id later) {
  while (earlier != kNoId && structure.parent(earlier) != structure.parent(later)) earlier = structure.parent(earlier);
  return earlier != kNoId && earlier < later && later < structure.region_end(earlier) ? earlier : kNoId;
}

}  // namespace

Function advance_addresses(Function function) {
  const std::vector<SlowGather> gathers = find_slow_gathers(function);
  if (gathers.size() < 2) return function;
  const Structure structure(function);
  // By Id: the last instruction before it that returns for a while, and the last that may skip it.
  std::vector<Id> last_suspension(function.size());
  std::vector<Id> last_exit(function.size());
  for (Id id = 1; id < function.size(); ++id) {
    const Op op = function[id - 1].op;
    last_suspension[id] = has(op, kResumable) ? id - 1 : last_suspension[id - 1];
    last_exit[id] = op == Op::Break || op == Op::Stop ? id - 1 : last_exit[id - 1];
  }

  // The key to sort by: 2 * id + 1 for an instruction that stays, 2 * target for one that goes in front of that.
  std::vector<uint32_t> place(function.size());
  for (Id id = 0; id < function.size(); ++id) place[id] = 2 * id + 1;
  for (size_t index = 1; index < gathers.size(); ++index) {
    for (const Id id : gathers[index].chain) {
      if (function[id].op == Op::Result) {
        if (const uint32_t of_load = place[function.operand(id, 0)]; of_load % 2 == 0) place[id] = of_load;
        continue;
      }
      const Id target = sibling_holding(structure, gathers[index - 1].load, id);
      if (target == kNoId || id - target > kMaxDistance || last_suspension[id] > target) continue;
      if (function[id].op == Op::Load && !is_speculable(function[id]) && last_exit[id] > target) continue;
      if (std::ranges::all_of(function.operands(id), [&](Id operand) { return place[operand] <= 2 * target; })) {
        place[id] = 2 * target;
      }
    }
  }
  std::vector<Id> order(function.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](Id id) { return uint64_t{place[id]} << 32 | id; });
  return reorder(function, order);
}

}  // namespace scoria::ir
