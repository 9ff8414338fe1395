// An analysis for simplify.cpp: which variables need a phi, as LLVM would say, where control flow joins.
//
//   Code                      Result
//   %1 = if %0
//     set $a 1
//     set $b 2
//   end                       {$a}: $b is not read again, and $c is the same on both paths
//   %2 = add (get $a), (get $c)

#include "compiler/ir/passes/joins.h"

#include <algorithm>

namespace scoria::ir {
namespace {

// Liveness, one variable at a time, by a backward search from its reads over the basic blocks. The
// cost follows the lengths of the live ranges, where bit sets would cost variables times constructs.
class Liveness {
 public:
  Liveness(const Function& function, const Structure& structure) : function_(function), block_of_(function.size() + 1) {
    uint32_t block = 0;
    for (Id id = 0; id < function.size(); ++id) {
      block_of_[id] = block;
      if (class_of(function[id].op) == OpClass::Control) {
        ++block;
        marker_before_.push_back(id);
      }
    }
    block_of_.back() = block;
    blocks_.resize(block + 1);
    for (const Id marker : std::span(marker_before_).subspan(1)) link(marker, structure);
  }

  // Calls visit(marker) for each control instruction after which the variable is live.
  template <typename Visit>
  void search(uint32_t variable, std::span<const Id> accesses, Visit visit) {
    const uint32_t stamp = variable + 1;
    const auto reach = [&](uint32_t block) {
      if (blocks_[block].live_stamp == stamp) return;
      blocks_[block].live_stamp = stamp;
      pending_.push_back(block);
    };
    for (const Id access : accesses) {
      BasicBlock& block = blocks_[block_of_[access]];
      if (function_[access].op == Op::Set) block.set_stamp = stamp;
      if (block.set_stamp != stamp) reach(block_of_[access]);
    }
    while (!pending_.empty()) {
      const uint32_t block = pending_.back();
      pending_.pop_back();
      if (block != 0) visit(marker_before_[block]);
      for (uint32_t edge = blocks_[block].first_edge; edge != kNoId; edge = edges_[edge].next) {
        if (blocks_[edges_[edge].from].set_stamp != stamp) reach(edges_[edge].from);
      }
    }
  }

 private:
  struct BasicBlock {
    uint32_t first_edge = kNoId;
    // A stamp is 1 + the last variable that was found to be set in the block, or live at its start.
    uint32_t set_stamp = 0;
    uint32_t live_stamp = 0;
  };
  struct Edge {
    uint32_t from;
    uint32_t next;
  };

  void link(Id marker, const Structure& structure) {
    const auto goes_on_after = [&](Id target) {
      BasicBlock& to = blocks_[block_of_[target + 1]];
      edges_.push_back({block_of_[marker], to.first_edge});
      to.first_edge = static_cast<uint32_t>(edges_.size() - 1);
    };
    const Instruction& instruction = function_[marker];
    const Id construct = static_cast<Id>(instruction.imm);
    if (instruction.op == Op::If) goes_on_after(structure.middle(marker));
    if (opens_construct(instruction.op)) {
      goes_on_after(marker);
    } else if (instruction.op == Op::End && function_[construct].op == Op::Loop) {
      goes_on_after(construct);
    } else {
      goes_on_after(structure.end(construct));
    }
  }

  const Function& function_;
  std::vector<uint32_t> block_of_;
  std::vector<Id> marker_before_ = {kNoId};
  std::vector<BasicBlock> blocks_;
  std::vector<Edge> edges_;
  std::vector<uint32_t> pending_;
};

}  // namespace

Joins::Joins(const Function& function, const Structure& structure) : ranges_(function.size()) {
  std::vector<std::pair<uint32_t, Id>> accesses;
  for (Id id = 0; id < function.size(); ++id) {
    const Instruction& instruction = function[id];
    if (instruction.op != Op::Get && instruction.op != Op::Set) continue;
    if (!function.variables[instruction.imm].is_array) accesses.emplace_back(instruction.imm, id);
  }
  std::ranges::sort(accesses);

  Liveness liveness(function, structure);
  std::vector<std::pair<Id, uint32_t>> found;
  std::vector<Id> of_variable;
  std::vector<Id> sets;
  for (size_t next = 0; next < accesses.size();) {
    const uint32_t variable = accesses[next].first;
    of_variable.clear();
    sets.clear();
    for (; next < accesses.size() && accesses[next].first == variable; ++next) {
      of_variable.push_back(accesses[next].second);
      if (function[accesses[next].second].op == Op::Set) sets.push_back(accesses[next].second);
    }
    liveness.search(variable, of_variable, [&](Id marker) {
      const Op op = function[marker].op;
      if (op != Op::End && op != Op::Loop) return;
      const Id construct = op == Op::Loop ? marker : static_cast<Id>(function[marker].imm);
      const auto set = std::ranges::upper_bound(sets, construct);
      if (set != sets.end() && *set < structure.end(construct)) found.emplace_back(marker, variable);
    });
  }

  std::ranges::sort(found);
  for (const auto& [marker, variable] : found) {
    if (ranges_[marker].count++ == 0) ranges_[marker].first = static_cast<uint32_t>(variables_.size());
    variables_.push_back(variable);
  }
}

}  // namespace scoria::ir
