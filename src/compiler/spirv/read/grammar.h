#pragma once

#include <spirv/unified1/spirv.hpp>

#include <cstdint>
#include <optional>

#include "compiler/spirv/read/operands.h"

namespace scoria::spirv {

using Id = uint32_t;

// Enumerants newer than the oldest supported SPIRV-Headers.
inline constexpr uint32_t kOpTypeUntypedPointer = 4417;
inline constexpr uint32_t kOpUntypedVariable = 4418;
inline constexpr uint32_t kOpUntypedAccessChain = 4419;
inline constexpr uint32_t kOpUntypedInBoundsAccessChain = 4420;
inline constexpr uint32_t kOpUntypedPtrAccessChain = 4423;
inline constexpr uint32_t kOpUntypedInBoundsPtrAccessChain = 4424;
inline constexpr uint32_t kOpUntypedArrayLength = 4425;
inline constexpr uint32_t kOpExtInstWithForwardRefs = 4433;
inline constexpr uint32_t kOpConstantCompositeReplicate = 4461;
inline constexpr uint32_t kOpSpecConstantCompositeReplicate = 4462;
inline constexpr uint32_t kOpCompositeConstructReplicate = 4463;
inline constexpr uint32_t kOpGroupNonUniformQuadAll = 5110;
inline constexpr uint32_t kOpGroupNonUniformQuadAny = 5111;
inline constexpr uint32_t kOpTypeBuffer = 5115;
inline constexpr uint32_t kOpBufferPointer = 5119;
inline constexpr uint32_t kOpUntypedImageTexelPointer = 5126;
inline constexpr uint32_t kOpMemberDecorateId = 5127;
inline constexpr uint32_t kOpConstantSizeOf = 5129;
inline constexpr uint32_t kOpRayQueryGetVertexPositions = 5340;

inline constexpr uint32_t kCapabilityUntypedPointers = 4473;
inline constexpr uint32_t kCapabilityDescriptorHeap = 5128;
inline constexpr uint32_t kBuiltInSamplerHeap = 5122;
inline constexpr uint32_t kBuiltInResourceHeap = 5123;
inline constexpr uint32_t kBuiltInHitVertexPositions = 5335;
inline constexpr uint32_t kDecorationArrayStrideId = 5124;
inline constexpr uint32_t kDecorationOffsetId = 5125;

inline constexpr uint32_t kModeQuadDerivatives = 5088;
inline constexpr uint32_t kModeRequireFullQuads = 5089;
inline constexpr uint32_t kModeMaximallyReconverges = 6023;
inline constexpr uint32_t kModeFastMathDefault = 6028;

inline constexpr uint32_t kEncodingBfloat16 = 0;
inline constexpr uint32_t kFastMathAllowContract = 0x10000;

// Where an instruction has its result id. Nothing if it has none, or if the opcode is unknown.
std::optional<Word> result_word(uint32_t opcode);

bool ends_block(uint32_t opcode);

constexpr bool declares_variable(uint32_t opcode) { return opcode == spv::OpVariable || opcode == kOpUntypedVariable; }

// Whether it runs other shaders of a ray pipeline.
constexpr bool calls_shaders(uint32_t opcode) {
  return opcode == spv::OpTraceRayKHR || opcode == spv::OpExecuteCallableKHR || opcode == spv::OpReportIntersectionKHR;
}

constexpr bool is_atomic_opcode(uint32_t opcode) {
  return (opcode >= spv::OpAtomicLoad && opcode <= spv::OpAtomicXor) || opcode == spv::OpAtomicFAddEXT ||
         opcode == spv::OpAtomicFMinEXT || opcode == spv::OpAtomicFMaxEXT;
}

}  // namespace scoria::spirv
