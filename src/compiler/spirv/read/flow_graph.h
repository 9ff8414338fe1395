#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "compiler/spirv/read/binary.h"

namespace scoria::spirv {

struct SwitchCase {
  uint64_t literal = 0;
  BlockIndex target = kNoBlock;
};

// Without the default.
std::vector<SwitchCase> switch_cases(const Binary& binary, Instruction instruction);

// Fills in the merge blocks, predecessors, joins and dominators of one function's blocks. `first_block` is the index of
// the first of them in the module.
void analyse_flow(const Binary& binary, BlockIndex first_block, std::span<Block> blocks);

}  // namespace scoria::spirv
