#include "compiler/spirv/read/types.h"

#include <algorithm>

#include "base/bits.h"
#include "base/error.h"
#include "compiler/spirv/limits.h"

namespace scoria::spirv {
namespace {

uint32_t saturate(uint64_t count) { return static_cast<uint32_t>(std::min<uint64_t>(count, 1U << 31)); }

void set_scalars(Type& type, uint32_t count, uint32_t size_bytes) {
  type.scalar_count = type.leaf_count = count;
  type.packed_bytes = type.packed_alignment = size_bytes;
}

void nest(Type& outer, const Type& inner) {
  outer.depth = std::max(outer.depth, inner.depth + 1);
  if (outer.depth > kMaxTypeDepth) fail_unsupported("types nest deeper than the limit of %u", kMaxTypeDepth);
  outer.packed_alignment = std::max(outer.packed_alignment, inner.packed_alignment);
}

}  // namespace

ir::Type ir_type(const Type& type) {
  const Type& component = type.component();
  switch (component.kind) {
    case TypeKind::Bool: return ir::Type::Bool;
    case TypeKind::Int: return component.bits == 64 ? ir::Type::I64 : ir::Type::I32;
    case TypeKind::Float: return component.bits == 64 ? ir::Type::F64 : ir::Type::F32;
    default: fail_invalid("type %u is used where a number or a Boolean is needed", type.id);
  }
}

void for_each_scalar(const Type& type, FunctionRef<void(ir::Type)> visit) {
  if (type.scalar_count == 0) return;
  if (type.is_sequence()) {
    for (uint32_t index = 0; index < type.length; ++index) for_each_scalar(*type.element, visit);
  } else if (type.kind == TypeKind::Struct) {
    for (const Member& member : type.members) for_each_scalar(*member.type, visit);
  } else if (type.kind == TypeKind::Pointer) {
    for (uint32_t index = 0; index < type.scalar_count; ++index) {
      const bool is_address = index == kPointerBase && type.storage_class != spv::StorageClassWorkgroup;
      visit(is_address ? ir::Type::I64 : ir::Type::I32);
    }
  } else {
    visit(ir_type(type));
  }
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
  type.array_stride_bytes = binary_.decorations().of(id).find(spv::DecorationArrayStride).value_or(0);
  by_slot_[binary_.slot(id)] = &type;
  return type;
}

bool TypeTable::declare(Instruction instruction, FunctionRef<uint64_t(Id)> constant) {
  switch (instruction.opcode()) {
    case spv::OpTypeVoid: add(instruction[1], TypeKind::Void); break;
    case spv::OpTypeFunction: add(instruction[1], TypeKind::Function); break;
    case spv::OpTypeSampler: add(instruction[1], TypeKind::Sampler); break;
    case spv::OpTypeBool: set_scalars(add(instruction[1], TypeKind::Bool), 1, sizeof(uint32_t)); break;
    case spv::OpTypeInt: declare_number(instruction, TypeKind::Int); break;
    case spv::OpTypeFloat: declare_number(instruction, TypeKind::Float); break;
    case spv::OpTypeVector: declare_sequence(instruction, TypeKind::Vector, instruction[3]); break;
    case spv::OpTypeMatrix: declare_sequence(instruction, TypeKind::Matrix, instruction[3]); break;
    case spv::OpTypeArray: declare_sequence(instruction, TypeKind::Array, constant(instruction[3])); break;
    case spv::OpTypeRuntimeArray: declare_sequence(instruction, TypeKind::RuntimeArray, 0); break;
    case spv::OpTypeStruct: declare_struct(instruction); break;
    case spv::OpTypeImage: {
      const Type& texel = (*this)[instruction[2]];
      require(texel.is_number(), "the texels of an image are not numbers");
      add(instruction[1], TypeKind::Image).element = &texel;
      break;
    }
    case spv::OpTypeSampledImage: {
      const Type& image = (*this)[instruction[2]];
      require(image.kind == TypeKind::Image, "a sampled image has no image");
      add(instruction[1], TypeKind::SampledImage).element = &image;
      break;
    }
    case spv::OpTypeForwardPointer:
      require(binary_.definition(instruction[1]).opcode() == spv::OpTypePointer, "a forward pointer is no pointer");
      declare_pointer(instruction[1], instruction[2]);
      break;
    case spv::OpTypePointer: {
      const Type& pointee = (*this)[instruction[3]];
      declare_pointer(instruction[1], instruction[2]).element = &pointee;
      break;
    }
    default: return false;
  }
  return true;
}

void TypeTable::declare_number(Instruction instruction, TypeKind kind) {
  const uint32_t bits = instruction[2];
  const bool is_int = kind == TypeKind::Int;
  if ((bits != 16 && bits != 32 && bits != 64 && !(is_int && bits == 8)) || (!is_int && instruction.size() > 3)) {
    fail_unsupported("this kind of %u-bit number", bits);
  }
  Type& type = add(instruction[1], kind);
  type.bits = static_cast<uint8_t>(bits);
  type.is_signed = is_int && instruction[3] != 0;
  set_scalars(type, 1, bits / 8);
}

void TypeTable::declare_sequence(Instruction instruction, TypeKind kind, uint64_t length) {
  const Type& element = (*this)[instruction[2]];
  if (kind == TypeKind::Vector) {
    require(element.is_number() || element.kind == TypeKind::Bool, "the components of a vector are not scalars");
  } else if (kind == TypeKind::Matrix) {
    require(element.kind == TypeKind::Vector, "the columns of a matrix are not vectors");
  }
  const bool is_array = kind == TypeKind::Array || kind == TypeKind::RuntimeArray;
  require(is_array || (length >= 2 && length <= 4), "a vector or a matrix does not have 2, 3 or 4 parts");

  Type& type = add(instruction[1], kind);
  type.element = &element;
  // Specialisation can make the length of an array that is not used 0.
  type.length = kind == TypeKind::RuntimeArray ? 0 : std::max(saturate(length), 1U);
  type.bits = is_array ? 0 : element.bits;
  type.scalar_count = saturate(uint64_t{type.length} * element.scalar_count);
  type.leaf_count = kind == TypeKind::Vector ? type.length : type.length != 0 ? element.leaf_count : 0;
  type.packed_bytes = saturate(uint64_t{type.length} * element.packed_bytes);
  nest(type, element);
}

void TypeTable::declare_struct(Instruction instruction) {
  std::vector<Member> members;
  for (const Id id : instruction.from(2)) members.push_back({.type = &(*this)[id]});
  Type& type = add(instruction[1], TypeKind::Struct);
  for (uint32_t index = 0; index < members.size(); ++index) {
    Member& member = members[index];
    const DecorationSet decorations = binary_.decorations().of(type.id, index);
    member.offset_bytes = decorations.find(spv::DecorationOffset).value_or(0);
    member.matrix_stride_bytes = decorations.find(spv::DecorationMatrixStride).value_or(0);
    member.row_major = decorations.has(spv::DecorationRowMajor);
    member.first_scalar = type.scalar_count;
    member.first_leaf = type.leaf_count;
    member.packed_offset_bytes = align_up(type.packed_bytes, member.type->packed_alignment);
    type.scalar_count = saturate(uint64_t{type.scalar_count} + member.type->scalar_count);
    type.leaf_count = saturate(uint64_t{type.leaf_count} + member.type->leaf_count);
    type.packed_bytes = saturate(uint64_t{member.packed_offset_bytes} + member.type->packed_bytes);
    nest(type, *member.type);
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
