#pragma once

#include <cstdint>
#include <vector>

#include "compiler/ir/program.h"

namespace scoria::ir::test {

// A program that ends, with divergent control flow, variables, arrays, calls, suspensions and every arithmetic
// operation. Its argument is the memory, of which it reads the first part and writes the rest. No lane depends on
// another.
struct RandomProgram {
  Function function;
  std::vector<uint32_t> memory;
  Subgroups subgroups;
};

// With several subgroups, each writes a part of its own. There are then no calls, and more Suspends.
RandomProgram make_random_program(uint32_t seed, uint32_t subgroups = 1);

// What the memory must hold afterwards, from running the lanes one by one.
std::vector<uint32_t> expected_memory(const RandomProgram& program);

}  // namespace scoria::ir::test
