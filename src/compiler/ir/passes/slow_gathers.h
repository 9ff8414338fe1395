#pragma once

#include <vector>

#include "compiler/ir/function.h"

// A texture sample is a long chain of dependent arithmetic that ends in addresses, and then a burst of loads and
// filtering. A processor looks too few instructions ahead to run one sample's chain beside another's burst, unless the
// code has them side by side. pipeline_loops and advance_addresses put them so.
namespace scoria::ir {

// A scattered load whose addresses take long to compute.
struct SlowGather {
  Id load;
  // In program order: what it needs and no earlier gather did, as far as that can be computed elsewhere.
  std::vector<Id> chain;
};

// In program order. The function is vectorised.
std::vector<SlowGather> find_slow_gathers(const Function& function);

// Whether the instruction's result follows from its operands, and it is no gather.
bool can_be_in_chain(const Instruction& instruction);

// Roughly, in cycles.
uint32_t latency_of(const Instruction& instruction);

// A chain that is quicker than this is left where it is.
inline constexpr uint32_t kSlowChainCycles = 20;

}  // namespace scoria::ir
