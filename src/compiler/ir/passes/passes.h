#pragma once

#include <span>

#include "compiler/ir/function.h"

// The passes that prepare() runs, in its order. Each has a file of its own.
namespace scoria::ir {

struct Linkage;
struct Signature;
struct Subgroups;

// Moves the Defines to Function::callees. The other passes work on one function at a time.
Function outline_functions(const Function& function);

// Sends values that are used outside their construct through variables.
Function close_scopes(const Function& function);

// Makes a variable of each element of the arrays that only constants index. Says whether there were any.
bool split_arrays(Function& function);

struct Simplified {
  Function function;
  bool worth_repeating = false;
};

// Replaces variables by values, folds constant branches, turns small branches into selects and unrolls short loops.
// Afterwards each scalar variable acts as one phi: it is set just before control goes to a join, and read just after.
Simplified simplify(const Function& function);

// Drops what has no effect, and moves the leaves to the start.
Function remove_dead_code(const Function& function);

// From one lane's simplified code to a subgroup's: shapes, masks and uniform branches.
Function vectorize(const Function& function, const Signature& signature, const Linkage& linkage);

// Makes one access of several to adjacent words, where that is faster.
Function merge_accesses(Function function);

// Makes one call run all the subgroups, with no Suspend, if they are known to agree on their path between barriers.
// Says whether it has.
bool loop_over_subgroups(Function& function, const Subgroups& subgroups);

// Turns Counts into loads and stores, one set for each counter in a small loop or a stretch of straight-line code.
// `counted_lanes` is as in Subgroups.
Function lower_counts(Function function, uint32_t counted_lanes);

// Turns Logs into stores. With `has_one_writer`, no other subgroup runs on the thread until this one has ended, and
// headings whose word is 0 are left out.
Function lower_logs(Function function, bool has_one_writer);

// In a routine that yields, keeps the words of the arguments that are not kConstant in variables between Yields.
// They must be uniform, 32 bits wide and at constant offsets.
Function cache_arguments(const Function& function);

// Moves what does not change in a loop out of it.
Function hoist_invariants(const Function& function);

// Computes the addresses of each slow gather before the one that precedes it.
Function advance_addresses(Function function);

// Computes the addresses of a loop's first texture sample, or other slow gather, an iteration ahead.
Function pipeline_loops(Function function);

// Keeps the instructions listed, in that order, and the variables they use.
Function reorder(const Function& function, std::span<const Id> order);

}  // namespace scoria::ir
