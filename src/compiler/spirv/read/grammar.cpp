#define SPV_ENABLE_UTILITY_CODE
#include "compiler/spirv/read/grammar.h"

#include "compiler/spirv/read/matrix_grammar.h"

namespace scoria::spirv {

std::optional<Word> result_word(uint32_t opcode) {
  switch (opcode) {
    case kOpTypeUntypedPointer:
    case kOpTypeBuffer: return OpType::kResult;
    case kOpUntypedVariable:
    case kOpUntypedAccessChain:
    case kOpUntypedInBoundsAccessChain:
    case kOpUntypedPtrAccessChain:
    case kOpUntypedInBoundsPtrAccessChain:
    case kOpUntypedArrayLength:
    case kOpBufferPointer:
    case kOpUntypedImageTexelPointer:
    case kOpConstantSizeOf:
    case kOpRayQueryGetVertexPositions:
    case kOpExtInstWithForwardRefs:
    case kOpConstantCompositeReplicate:
    case kOpSpecConstantCompositeReplicate:
    case kOpCompositeConstructReplicate:
    case kOpGroupNonUniformQuadAll:
    case kOpGroupNonUniformQuadAny: return ValueOp::kResult;
  }
  if (const std::optional<Word> word = matrix_result_word(opcode)) return word;
  bool has_result = false;
  bool has_type = false;
  spv::HasResultAndType(static_cast<spv::Op>(opcode), &has_result, &has_type);
  if (!has_result) return std::nullopt;
  return has_type ? ValueOp::kResult : OpType::kResult;
}

bool ends_block(uint32_t opcode) {
  switch (opcode) {
    case spv::OpBranch:
    case spv::OpBranchConditional:
    case spv::OpSwitch:
    case spv::OpKill:
    case spv::OpReturn:
    case spv::OpReturnValue:
    case spv::OpUnreachable:
    case spv::OpTerminateInvocation:
    case spv::OpIgnoreIntersectionKHR:
    case spv::OpTerminateRayKHR:
    case spv::OpEmitMeshTasksEXT: return true;
    default: return false;
  }
}

}  // namespace scoria::spirv
