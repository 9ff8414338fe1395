#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "compiler/ir/function.h"

// Forward progress: a loop that spins on memory must let the invocation that it waits for run.
namespace scoria::ir {

// The loops of a simplified function that may be waiting for another invocation to write memory, in ascending order.
std::vector<Id> find_wait_loops(const Function& function);

struct YieldPolicy {
  // The iterations from entering a loop to its first Yield.
  uint32_t first_iterations;
  // Where in the routine's arguments a 32-bit word says how many follow from each Yield to the next.
  uint32_t later_iterations_offset;
};

// Makes these loops count their iterations, and yield. The result must be simplified again.
Function insert_yields(const Function& function, std::span<const Id> loops, YieldPolicy policy);

}  // namespace scoria::ir
