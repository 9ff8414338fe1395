#pragma once

#include <spirv/unified1/spirv.hpp>

#include <cstdint>
#include <optional>

#include "compiler/spirv/read/operands.h"

namespace scoria::spirv {

using Id = uint32_t;

// Enumerants newer than the oldest supported SPIRV-Headers.
inline constexpr uint32_t kOpExtInstWithForwardRefs = 4433;
inline constexpr uint32_t kOpConstantCompositeReplicate = 4461;
inline constexpr uint32_t kOpSpecConstantCompositeReplicate = 4462;
inline constexpr uint32_t kOpCompositeConstructReplicate = 4463;
inline constexpr uint32_t kOpGroupNonUniformQuadAll = 5110;
inline constexpr uint32_t kOpGroupNonUniformQuadAny = 5111;

inline constexpr uint32_t kModeQuadDerivatives = 5088;
inline constexpr uint32_t kModeRequireFullQuads = 5089;
inline constexpr uint32_t kModeMaximallyReconverges = 6023;
inline constexpr uint32_t kModeFastMathDefault = 6028;

inline constexpr uint32_t kFastMathAllowContract = 0x10000;

// Where an instruction has its result id. Nothing if it has none, or if the opcode is unknown.
std::optional<Word> result_word(uint32_t opcode);

bool ends_block(uint32_t opcode);

}  // namespace scoria::spirv
