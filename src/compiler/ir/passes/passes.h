#pragma once

#include <span>

#include "compiler/ir/function.h"

// The passes that prepare() runs, in its order. Each has a file of its own.
namespace scoria::ir {

// Sends values that are used outside their construct through variables.
Function close_scopes(const Function& function);

// Makes a variable of each element of the arrays that only constants index. Says whether there were any.
bool split_arrays(Function& function);

struct Simplified {
  Function function;
  bool worth_repeating = false;
};

// Replaces variables by values, folds constant branches, turns small branches into selects and unrolls short loops.
// Afterwards each scalar variable serves one join: it is set just before control goes there, and read just after.
Simplified simplify(const Function& function);

// Also moves the leaves to the start.
Function remove_dead_code(const Function& function);

// From one lane's simplified code to a subgroup's: shapes, masks and uniform branches.
Function vectorize(const Function& function);

// Turns Counts into loads and stores, one set for each counter in a stretch of straight-line code.
Function lower_counts(Function function);

// Moves what does not change in a loop out of it.
Function hoist_invariants(const Function& function);

// Keeps the instructions listed, in that order, and the variables they use.
Function reorder(const Function& function, std::span<const Id> order);

}  // namespace scoria::ir
