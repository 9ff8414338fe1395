#pragma once

#include <cstdint>
#include <vector>

#include "compiler/ir/function.h"

// Forward progress: a loop that spins on memory must let the invocation that it waits for run.
namespace scoria::ir {

// The loops of a simplified function that may be waiting for another invocation to write memory, in ascending order.
// `calls_watch` says whether a function that it calls may have an atomic or a volatile load.
std::vector<Id> find_wait_loops(const Function& function, bool calls_watch = false);

bool callees_watch_memory(const Function& routine);

// In a simplified routine or any function that it calls.
bool has_wait_loops(const Function& routine);

struct YieldPolicy {
  // The iterations from entering a loop to its first Yield.
  uint32_t first_iterations;
  // Where in the routine's arguments a 32-bit word says how many follow from each Yield to the next.
  uint32_t later_iterations_offset;
};

// Makes all those loops count their iterations, and yield. The result must be simplified again.
Function insert_yields(const Function& routine, YieldPolicy policy);

}  // namespace scoria::ir
