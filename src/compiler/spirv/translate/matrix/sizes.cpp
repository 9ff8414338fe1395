#include "compiler/spirv/translate/matrix/sizes.h"

#include "base/error.h"
#include "runtime/matrix_kernels.h"

namespace scoria::spirv {

uint32_t choose_subgroup_size(const Binary& binary, const ShaderInfo& info) {
  // From this version on, the size may differ from the device's subgroupSize (Vulkan, "Built-In Variables").
  constexpr uint32_t kVersionWord = 1;
  constexpr uint32_t kSpirv16 = 0x10600;
  if (info.requires_subgroup_size || binary.words()[kVersionWord] < kSpirv16) return info.subgroup_size;
  for (const Instruction instruction : binary.declarations()) {
    if (instruction.opcode() != kOpTypeCooperativeMatrix) continue;
    const Instruction scope = binary.definition(instruction[OpTypeCooperativeMatrix::kScope]);
    if (scope.opcode() == spv::OpConstant && scope[OpConstant::kValue] == spv::ScopeWorkgroup) return ir::kMaxLanes;
  }
  return info.subgroup_size;
}

uint32_t element_count(const Type& matrix) {
  if (matrix.kind != TypeKind::CooperativeMatrix) {
    fail_invalid("type %u is used where a cooperative matrix is needed", matrix.id);
  }
  for (const uint32_t extent : {matrix.shape.rows, matrix.shape.columns}) {
    if (extent != 0 && extent % runtime::kMatrixGranularity == 0 && extent <= runtime::kMaxMatrixDimension) continue;
    fail_unsupported("a cooperative matrix of %ux%u, as each side must be a multiple of %u up to %u", matrix.shape.rows,
                     matrix.shape.columns, runtime::kMatrixGranularity, runtime::kMaxMatrixDimension);
  }
  return matrix.shape.rows * matrix.shape.columns;
}

uint32_t matrix_length(const Specialised& shader, const Type& matrix) {
  const uint32_t elements = element_count(matrix);
  if (!matrix.shape.spans_workgroup) return elements / shader.subgroup_size;
  const std::array<uint32_t, 3>& size = shader.modes.workgroup_size;
  const uint32_t invocations = size[0] * size[1] * size[2];
  if (invocations == 0 || invocations % shader.subgroup_size != 0 || elements % invocations != 0) {
    fail_unsupported("a cooperative matrix of %ux%u for a workgroup of %u invocations in subgroups of %u",
                     matrix.shape.rows, matrix.shape.columns, invocations, shader.subgroup_size);
  }
  return elements / invocations;
}

}  // namespace scoria::spirv
