#pragma once

#include "compiler/ir/emitter.h"

// What lower_counts.cpp and sum_counts.cpp need of each other.
namespace scoria::ir {

// Removes the Counts of small loops. Their addresses must have been hoisted.
Function sum_counts_in_loops(const Function& function, uint32_t counted_lanes);

// Emits, as an I32, how many subgroups of `counted_lanes` lanes have a bit in the ballot.
Id count_subgroups(Emitter& out, Id ballot, uint32_t counted_lanes);

// Emits the addition of an I64 to the one at address + offset_bytes.
void add_to_counter(Emitter& out, Id address, uint64_t offset_bytes, Id amount);

}  // namespace scoria::ir
