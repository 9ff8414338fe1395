#pragma once

#include <cstdint>

#include "compiler/spirv/read/grammar.h"

namespace scoria::spirv {

// For an OpImageSparse* access, the instruction that has the same operands and gives just the texel. Any other opcode
// stays what it is.
constexpr uint32_t without_residency(uint32_t opcode) {
  if (opcode == spv::OpImageSparseRead) return spv::OpImageRead;
  // The samples, the fetch and the gathers come in the same order in both runs.
  const bool is_sparse = opcode >= spv::OpImageSparseSampleImplicitLod && opcode <= spv::OpImageSparseDrefGather;
  return is_sparse ? opcode - spv::OpImageSparseSampleImplicitLod + spv::OpImageSampleImplicitLod : opcode;
}

}  // namespace scoria::spirv
