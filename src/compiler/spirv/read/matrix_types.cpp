// Declares cooperative matrices, tensor layouts and tensor views.

#include <algorithm>

#include "base/error.h"
#include "compiler/spirv/read/types.h"

namespace scoria::spirv {

// Its size is checked where it is used, as specialisation may leave a type that nothing uses with any size.
void TypeTable::declare_cooperative_matrix(Instruction instruction, FunctionRef<uint64_t(Id)> constant) {
  const Type& component = (*this)[instruction[OpTypeCooperativeMatrix::kComponentType]];
  require(component.is_number(), "the components of a cooperative matrix are not numbers");
  if (component.bits == 64) fail_unsupported("a cooperative matrix of 64-bit numbers");
  const uint64_t scope = constant(instruction[OpTypeCooperativeMatrix::kScope]);
  require(scope == spv::ScopeSubgroup || scope == spv::ScopeWorkgroup,
          "the scope of a cooperative matrix is neither a subgroup nor a workgroup");
  const auto extent = [&](Word word) {
    return static_cast<uint32_t>(std::min<uint64_t>(constant(instruction[word]), UINT32_MAX));
  };
  const MatrixShape shape{extent(OpTypeCooperativeMatrix::kRows), extent(OpTypeCooperativeMatrix::kColumns),
                          scope == spv::ScopeWorkgroup};

  Type& type = add(instruction[OpType::kResult], TypeKind::CooperativeMatrix);
  type.element = &component;
  type.shape = shape;
  type.scalar_count = type.leaf_count = 1;
  type.packed_bytes = type.packed_alignment = sizeof(uint32_t);
  type.has_matrices = has_matrices_ = true;
}

void TypeTable::declare_tensor(Instruction instruction, FunctionRef<uint64_t(Id)> constant) {
  const uint64_t dimensions = constant(instruction[OpTypeTensor::kDimensions]);
  require(dimensions >= 1 && dimensions <= kMaxTensorDimensions, "a tensor does not have 1 to 5 dimensions");
  TensorTraits traits{.dimensions = static_cast<uint8_t>(dimensions),
                      .is_view = instruction.opcode() == kOpTypeTensorView};
  if (traits.is_view) {
    traits.has_dimensions = constant(instruction[OpTypeTensor::kHasDimensions]) != 0;
    for (uint32_t index = 0; index < dimensions; ++index) {
      const uint64_t axis = constant(instruction[OpTypeTensor::kPermutation + index]);
      const auto earlier = std::span(traits.permutation).first(index);
      require(axis < dimensions && std::ranges::count(earlier, axis) == 0, "a tensor view has no permutation");
      traits.permutation[index] = static_cast<uint8_t>(axis);
    }
  } else {
    const uint64_t clamp = constant(instruction[OpTypeTensor::kClampMode]);
    require(clamp <= static_cast<uint64_t>(TensorClamp::RepeatMirrored), "a tensor layout has an unknown clamp mode");
    traits.clamp = static_cast<TensorClamp>(clamp);
  }

  Type& type = add(instruction[OpType::kResult], TypeKind::Struct);
  type.tensor = traits;
  type.scalar_count = type.leaf_count = traits.word_count();
  type.part_count += type.scalar_count;
  type.packed_alignment = word_.packed_alignment;
  for (uint32_t index = 0; index < type.scalar_count; ++index) {
    type.members.push_back({&word_, index, index, type.packed_bytes});
    type.packed_bytes += word_.packed_bytes;
  }
}

}  // namespace scoria::spirv
