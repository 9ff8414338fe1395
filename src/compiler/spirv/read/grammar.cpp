#define SPV_ENABLE_UTILITY_CODE
#include "compiler/spirv/read/grammar.h"

namespace scoria::spirv {

uint32_t result_word(uint32_t opcode) {
  switch (opcode) {
    case kOpFma:
    case kOpExtInstWithForwardRefs:
    case kOpConstantCompositeReplicate:
    case kOpSpecConstantCompositeReplicate:
    case kOpCompositeConstructReplicate:
    case kOpGroupNonUniformQuadAll:
    case kOpGroupNonUniformQuadAny: return 2;
  }
  bool has_result = false;
  bool has_type = false;
  spv::HasResultAndType(static_cast<spv::Op>(opcode), &has_result, &has_type);
  return has_type ? 2 : has_result ? 1 : 0;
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
