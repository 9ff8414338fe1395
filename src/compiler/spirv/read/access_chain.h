#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "compiler/spirv/read/instruction.h"

namespace scoria::spirv {

// The operands of any of the eight access chain instructions.
struct AccessChain {
  Id base_type = 0;  // only in the untyped ones
  Id base = 0;
  Id element = 0;  // only in the Ptr ones
  std::span<const uint32_t> indices;
};

inline std::optional<AccessChain> access_chain_of(Instruction instruction) {
  switch (instruction.opcode()) {
    case spv::OpAccessChain:
    case spv::OpInBoundsAccessChain:
      return AccessChain{0, instruction[OpAccessChain::kBase], 0, instruction.from(OpAccessChain::kIndexes)};
    case spv::OpPtrAccessChain:
    case spv::OpInBoundsPtrAccessChain:
      return AccessChain{0, instruction[OpPtrAccessChain::kBase], instruction[OpPtrAccessChain::kElement],
                         instruction.from(OpPtrAccessChain::kIndexes)};
    case kOpUntypedAccessChain:
    case kOpUntypedInBoundsAccessChain:
      return AccessChain{instruction[OpUntypedAccessChain::kBaseType], instruction[OpUntypedAccessChain::kBase], 0,
                         instruction.from(OpUntypedAccessChain::kIndexes)};
    case kOpUntypedPtrAccessChain:
    case kOpUntypedInBoundsPtrAccessChain:
      return AccessChain{instruction[OpUntypedPtrAccessChain::kBaseType], instruction[OpUntypedPtrAccessChain::kBase],
                         instruction[OpUntypedPtrAccessChain::kElement],
                         instruction.from(OpUntypedPtrAccessChain::kIndexes)};
    default: return std::nullopt;
  }
}

}  // namespace scoria::spirv
