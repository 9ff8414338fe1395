// An analysis for sum_counts.cpp: which Counts of a loop go together, and which follow from others.
//
//   Code                          Result
//   count a, (ballot %1)          one sum for a and b, which is implied by the next
//   count b, (ballot %1)
//   %2 = and %1, ...
//   count c, (ballot %2)
//   count d, (ballot (not %2))    the complement of c

#include "compiler/ir/passes/counts/sums.h"

#include <algorithm>

namespace scoria::ir {
namespace {

// Past these, the sums would not stay in registers, or the code that writes them would outgrow the loop.
constexpr size_t kMaxSums = 10;
constexpr size_t kMaxExits = 4;

// A Ballot is not merged with an equal one, so it stands for its mask.
Id lanes_of(const Function& function, Id count) {
  const Id ballot = function.operand(count, 1);
  return function[ballot].op == Op::Ballot ? function.operand(ballot, 0) : ballot;
}

bool is_and_of(const Function& function, Id mask, const auto& matches) {
  return function[mask].op == Op::And && std::ranges::any_of(function.operands(mask), matches);
}

bool tests_mask(const Function& function, Id construct, Id mask) {
  if (function[construct].op != Op::If) return false;
  const Id condition = function.operand(construct, 0);
  return function[condition].op == Op::Any && function.operand(condition, 0) == mask;
}

// Only a guess, for speed: the mask is that of an else arm which is too cheap to be skipped.
bool expects_empty(const Function& function, const Structure& structure, Id count) {
  const Id mask = lanes_of(function, count);
  const auto is_negated = [&](Id value) { return function[value].op == Op::Not; };
  if (!is_negated(mask) && !is_and_of(function, mask, is_negated)) return false;
  for (Id at = structure.parent(count); at != kNoId && at > mask; at = structure.parent(at)) {
    if (tests_mask(function, at, mask)) return false;
  }
  return true;
}

// Whether the earlier Count has run once on the way to the later, unless its mask was empty. Nothing between the two
// may have left the later one's region.
bool runs_before(const Function& function, const Structure& structure, Id earlier, Id later) {
  if (structure.region_end(earlier) == structure.region_end(later)) return true;
  const Id branch = structure.parent(earlier);
  const auto may_leave = [](const Instruction& instruction) {
    return class_of(instruction.op) == OpClass::Control || class_of(instruction.op) == OpClass::Runtime;
  };
  return tests_mask(function, branch, lanes_of(function, earlier)) &&
         structure.region_end(branch) == structure.region_end(later) &&
         std::none_of(&function[branch + 1], &function[earlier], may_leave);
}

// `open` has the sums that are sure to reach this point, if its region is theirs.
void add_sum(const Function& function, const Structure& structure, Id count, std::span<const size_t> open,
             std::vector<Sum>& sums) {
  const Id mask = lanes_of(function, count);
  Sum sum{.first_count = count, .is_constant = function[mask].op == Op::Const, .leader = sums.size()};
  for (const size_t index : open) {
    const Sum& earlier = sums[index];
    if (function[mask].op == Op::Not && function.operand(mask, 0) == lanes_of(function, earlier.first_count) &&
        !earlier.expects_empty && !earlier.complement && runs_before(function, structure, earlier.first_count, count)) {
      sum.complement = index;
    }
  }
  sum.expects_empty = !sum.complement && expects_empty(function, structure, count);
  for (const size_t index : open) {
    Sum& earlier = sums[index];
    if (sum.expects_empty || earlier.expects_empty ||
        structure.region_end(earlier.first_count) != structure.region_end(count))
      continue;
    sum.leader = earlier.leader;
    const auto is_earlier_mask = [&](Id value) { return value == lanes_of(function, earlier.first_count); };
    if (sum.implied || earlier.is_implied || earlier.complement || !is_and_of(function, mask, is_earlier_mask))
      continue;
    sum.implied = index;
    earlier.is_implied = true;
  }
  sums.push_back(sum);
}

}  // namespace

std::vector<Sum> find_sums(const Function& function, const Structure& structure, Id loop) {
  std::vector<Sum> sums;
  std::vector<size_t> open;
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
    auto sum = std::ranges::find_if(open, [&](size_t index) {
      const Id first = sums[index].first_count;
      return structure.region_end(first) == structure.region_end(id) &&
             lanes_of(function, first) == lanes_of(function, id);
    });
    if (sum == open.end()) {
      if (sums.size() == kMaxSums) return {};
      add_sum(function, structure, id, open, sums);
      sum = open.insert(open.end(), sums.size() - 1);
    }
    ++sums[*sum].counters[{function.operand(id, 0), instruction.imm}];
  }
  return sums;
}

}  // namespace scoria::ir
