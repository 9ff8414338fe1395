#include "compiler/spirv/read/types.h"

#include <algorithm>

#include "base/bits.h"
#include "base/error.h"

namespace scoria::spirv {
namespace {

uint32_t saturate(uint64_t count) { return static_cast<uint32_t>(std::min<uint64_t>(count, 1U << 31)); }

void set_scalars(Type& type, uint32_t count, uint32_t size_bytes) {
  type.scalar_count = type.leaf_count = count;
  type.packed_bytes = type.packed_alignment = size_bytes;
}

}  // namespace

uint32_t explicit_extent_bytes(const Type& type, uint32_t matrix_stride_bytes, bool row_major) {
  if (type.scalar_count == 0) return 0;
  const Type& base = type.innermost();
  uint64_t extent = base.kind == TypeKind::Struct ? base.explicit_span_bytes : base.component().packed_bytes;
  const uint64_t component_step = row_major ? matrix_stride_bytes : base.component().packed_bytes;
  const uint64_t column_step = row_major ? base.component().packed_bytes : matrix_stride_bytes;
  if (base.kind == TypeKind::Vector) extent += (base.length - 1) * component_step;
  if (base.kind == TypeKind::Matrix)
    extent += (base.length - 1) * column_step + (base.element->length - 1) * component_step;
  return saturate(extent + (type.is_array() ? type.explicit_span_bytes : 0));
}

Id initialiser_of(Instruction variable) {
  const bool is_untyped = variable.opcode() == kOpUntypedVariable;
  return variable.word_or(is_untyped ? OpUntypedVariable::kInitializer : OpVariable::kInitializer, 0);
}

TypeTable::TypeTable(const Binary& binary) : binary_(binary), by_slot_(binary.slot_count()) {
  set_scalars(byte_, 1, sizeof(uint8_t));
  set_scalars(word_, 1, sizeof(uint32_t));
}

const Type& TypeTable::data_type(Instruction variable) const {
  const Type& pointer = (*this)[variable.result_type()];
  require(pointer.kind == TypeKind::Pointer && pointer.element != nullptr, "a variable is not a pointer");
  const bool names_type = variable.opcode() == kOpUntypedVariable && variable.has(OpUntypedVariable::kDataType);
  return names_type ? (*this)[variable[OpUntypedVariable::kDataType]] : *pointer.element;
}

const Type& TypeTable::operator[](Id id) const {
  const Type* type = by_slot_[binary_.slot(id)];
  if (type == nullptr) fail_invalid("id %u is not a type declared earlier", id);
  return *type;
}

Type& TypeTable::add(Id id, TypeKind kind) {
  Type& type = types_.emplace_back();
  type.id = id;
  type.kind = kind;
  type.has_descriptors = type.is_handle() || kind == TypeKind::Buffer;
  type.array_stride_bytes = binary_.decorations().of(id).find(spv::DecorationArrayStride).value_or(0);
  by_slot_[binary_.slot(id)] = &type;
  return type;
}

bool TypeTable::declare(Instruction instruction, FunctionRef<uint64_t(Id)> constant) {
  switch (instruction.opcode()) {
    case spv::OpTypeVoid: add(instruction[OpType::kResult], TypeKind::Void); break;
    case spv::OpTypeFunction: add(instruction[OpType::kResult], TypeKind::Function); break;
    case spv::OpTypeSampler: add(instruction[OpType::kResult], TypeKind::Sampler); break;
    case kOpTypeBuffer: add(instruction[OpType::kResult], TypeKind::Buffer); break;
    case spv::OpTypeRayQueryKHR: add(instruction[OpType::kResult], TypeKind::RayQuery); break;
    case spv::OpTypeAccelerationStructureKHR:
      set_scalars(add(instruction[OpType::kResult], TypeKind::AccelerationStructure), 1, sizeof(uint64_t));
      break;
    case spv::OpTypeBool: set_scalars(add(instruction[OpType::kResult], TypeKind::Bool), 1, sizeof(uint32_t)); break;
    case spv::OpTypeInt: declare_number(instruction, TypeKind::Int); break;
    case spv::OpTypeFloat: declare_number(instruction, TypeKind::Float); break;
    case spv::OpTypeVector:
      declare_sequence(instruction, TypeKind::Vector, instruction[OpTypeArray::kLength], constant);
      break;
    case spv::OpTypeMatrix:
      declare_sequence(instruction, TypeKind::Matrix, instruction[OpTypeArray::kLength], constant);
      break;
    case spv::OpTypeArray:
      declare_sequence(instruction, TypeKind::Array, constant(instruction[OpTypeArray::kLength]), constant);
      break;
    case spv::OpTypeRuntimeArray: declare_sequence(instruction, TypeKind::RuntimeArray, 0, constant); break;
    case spv::OpTypeStruct: declare_struct(instruction, constant); break;
    case kOpTypeCooperativeMatrix: declare_cooperative_matrix(instruction, constant); break;
    case kOpTypeTensorLayout:
    case kOpTypeTensorView: declare_tensor(instruction, constant); break;
    case spv::OpTypeImage: {
      const Type& texel = (*this)[instruction[OpTypeImage::kSampledType]];
      require(texel.is_number(), "the texels of an image are not numbers");
      add(instruction[OpType::kResult], TypeKind::Image).element = &texel;
      break;
    }
    case spv::OpTypeSampledImage: {
      const Type& image = (*this)[instruction[OpTypeSampledImage::kImageType]];
      require(image.kind == TypeKind::Image, "a sampled image has no image");
      add(instruction[OpType::kResult], TypeKind::SampledImage).element = &image;
      break;
    }
    case spv::OpTypeForwardPointer: {
      const Id pointer = instruction[OpTypeForwardPointer::kPointerType];
      const uint32_t opcode = binary_.definition(pointer).opcode();
      require(opcode == spv::OpTypePointer || opcode == kOpTypeUntypedPointer, "a forward pointer is no pointer");
      declare_pointer(pointer, instruction[OpTypeForwardPointer::kStorageClass]);
      break;
    }
    case spv::OpTypePointer: {
      const Type& pointee = (*this)[instruction[OpTypePointer::kPointeeType]];
      declare_pointer(instruction[OpType::kResult], instruction[OpTypePointer::kStorageClass]).element = &pointee;
      break;
    }
    case kOpTypeUntypedPointer: {
      Type& pointer = declare_pointer(instruction[OpType::kResult], instruction[OpTypePointer::kStorageClass]);
      pointer.element = &byte_;
      pointer.is_untyped = true;
      break;
    }
    default: return false;
  }
  return true;
}

void TypeTable::declare_number(Instruction instruction, TypeKind kind) {
  const bool is_int = kind == TypeKind::Int;
  const uint32_t bits = instruction[is_int ? OpTypeInt::kWidth : OpTypeFloat::kWidth];
  const bool is_bfloat = !is_int && bits == 16 && instruction.word_or(OpTypeFloat::kEncoding, ~0U) == kEncodingBfloat16;
  if ((bits != 16 && bits != 32 && bits != 64 && !(is_int && bits == 8)) ||
      (!is_int && !is_bfloat && instruction.has(OpTypeFloat::kEncoding))) {
    fail_unsupported("this kind of %u-bit number", bits);
  }
  Type& type = add(instruction[OpType::kResult], kind);
  type.bits = static_cast<uint8_t>(bits);
  type.is_signed = is_int && instruction[OpTypeInt::kSignedness] != 0;
  type.is_bfloat = is_bfloat;
  set_scalars(type, 1, bits / 8);
}

void TypeTable::declare_sequence(Instruction instruction, TypeKind kind, uint64_t length,
                                 FunctionRef<uint64_t(Id)> constant) {
  const Type& element = (*this)[instruction[OpTypeArray::kElementType]];
  if (kind == TypeKind::Vector) {
    require(element.is_number() || element.kind == TypeKind::Bool, "the components of a vector are not scalars");
  } else if (kind == TypeKind::Matrix) {
    require(element.kind == TypeKind::Vector, "the columns of a matrix are not vectors");
  }
  const bool is_array = kind == TypeKind::Array || kind == TypeKind::RuntimeArray;
  require(is_array || (length >= 2 && length <= 4), "a vector or a matrix does not have 2, 3 or 4 parts");

  Type& type = add(instruction[OpType::kResult], kind);
  type.element = &element;
  type.has_descriptors = element.has_descriptors;
  type.has_matrices = element.has_matrices;
  if (const auto stride = binary_.decorations().of(type.id).find(kDecorationArrayStrideId)) {
    type.array_stride_bytes = saturate(constant(*stride));
  }
  // Specialisation can make the length of an array that is not used 0.
  type.length = kind == TypeKind::RuntimeArray ? 0 : std::max(saturate(length), 1U);
  type.bits = is_array ? 0 : element.bits;
  type.scalar_count = saturate(uint64_t{type.length} * element.scalar_count);
  type.leaf_count = kind == TypeKind::Vector ? type.length : type.length != 0 ? element.leaf_count : 0;
  type.packed_bytes = saturate(uint64_t{type.length} * element.packed_bytes);
  type.packed_alignment = element.packed_alignment;
  type.part_count = saturate(1 + uint64_t{type.length} * element.part_count);
  if (!is_array) return;
  type.array_base = &element.innermost();
  const uint64_t last_offset_bytes = uint64_t{std::max(type.length, 1U) - 1} * type.array_stride_bytes;
  type.explicit_span_bytes = saturate(last_offset_bytes + (element.is_array() ? element.explicit_span_bytes : 0));
}

void TypeTable::declare_struct(Instruction instruction, FunctionRef<uint64_t(Id)> constant) {
  std::vector<Member> members;
  for (const Id id : instruction.from(OpTypeStruct::kMemberTypes)) members.push_back({.type = &(*this)[id]});
  Type& type = add(instruction[OpType::kResult], TypeKind::Struct);
  type.is_non_writable = true;
  for (uint32_t index = 0; index < members.size(); ++index) {
    Member& member = members[index];
    const DecorationSet decorations = binary_.decorations().of(type.id, index);
    member.offset_bytes = decorations.find(spv::DecorationOffset).value_or(0);
    if (const auto offset = decorations.find(kDecorationOffsetId)) member.offset_bytes = saturate(constant(*offset));
    member.matrix_stride_bytes = decorations.find(spv::DecorationMatrixStride).value_or(0);
    member.row_major = decorations.has(spv::DecorationRowMajor) && member.type->innermost().kind == TypeKind::Matrix;
    member.first_scalar = type.scalar_count;
    member.first_leaf = type.leaf_count;
    member.packed_offset_bytes = align_up(type.packed_bytes, member.type->packed_alignment);
    type.scalar_count = saturate(uint64_t{type.scalar_count} + member.type->scalar_count);
    type.leaf_count = saturate(uint64_t{type.leaf_count} + member.type->leaf_count);
    type.packed_bytes = saturate(uint64_t{member.packed_offset_bytes} + member.type->packed_bytes);
    type.packed_alignment = std::max(type.packed_alignment, member.type->packed_alignment);
    type.part_count = saturate(uint64_t{type.part_count} + member.type->part_count);
    type.has_descriptors |= member.type->has_descriptors;
    type.has_matrices |= member.type->has_matrices;
    type.is_non_writable &= decorations.has(spv::DecorationNonWritable);
    if (const uint64_t extent = explicit_extent_bytes(*member.type, member.matrix_stride_bytes, member.row_major)) {
      type.explicit_span_bytes = std::max(type.explicit_span_bytes, saturate(member.offset_bytes + extent));
    }
  }
  type.packed_bytes = align_up(type.packed_bytes, type.packed_alignment);
  type.members = std::move(members);
}

Type& TypeTable::declare_pointer(Id id, uint32_t storage_class) {
  if (Type* forward = by_slot_[binary_.slot(id)]) return *forward;
  Type& type = add(id, TypeKind::Pointer);
  type.storage_class = storage_class;
  switch (storage_class) {
    case spv::StorageClassPhysicalStorageBuffer: set_scalars(type, 1, sizeof(uint64_t)); break;
    case spv::StorageClassWorkgroup: set_scalars(type, 1, sizeof(uint32_t)); break;
    case spv::StorageClassUniform:
    case spv::StorageClassStorageBuffer: set_scalars(type, kBufferPointerScalars, 2 * sizeof(uint64_t)); break;
  }
  return type;
}

}  // namespace scoria::spirv
