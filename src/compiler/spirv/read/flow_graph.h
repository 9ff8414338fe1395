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

// Completes the blocks of one function, the first of which has that index.
void analyse_flow(const Binary& binary, BlockIndex first_block, std::span<Block> blocks);

}  // namespace scoria::spirv
