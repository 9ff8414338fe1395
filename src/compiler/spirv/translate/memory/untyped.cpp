#include "compiler/spirv/translate/memory/untyped.h"

#include "compiler/spirv/translate/memory/descriptors.h"

namespace scoria::spirv {
namespace {

// A matrix has the layout that the last structure on the way gave it, and so has one of its columns.
bool keeps_matrix_layout(const Type& from, const Type& to) {
  return to.innermost().kind == TypeKind::Matrix || (from.kind == TypeKind::Vector && to.kind == TypeKind::Vector);
}

const Type* copied_type(Translator& translator, Instruction copy) {
  const Type* target = translator.get(copy[OpCopyMemory::kTarget]).type;
  const Type* typed = target->is_untyped ? translator.get(copy[OpCopyMemory::kSource]).type : target;
  require(typed->kind == TypeKind::Pointer && !typed->is_untyped, "OpCopyMemory has no typed pointer");
  return typed->element;
}

}  // namespace

Pointer reinterpret_pointer(Translator& translator, Pointer pointer, const Type& type) {
  const Type& from = *pointer.type;
  if (&from == &type) return pointer;
  pointer.type = &type;
  if (pointer.space == Space::Descriptor) {
    require(&type.innermost() == &from.innermost(), "a descriptor is used as one of another type");
    return follow_descriptor(translator, pointer);
  }
  require(pointer.is_bytes(), "an untyped pointer points to memory that has no layout");
  require(pointer.space != Space::Texel || (type.is_number() && type.bits == from.bits),
          "an atomic does not have the size of its texel");
  if (!keeps_matrix_layout(from, type)) pointer.row_major = false;
  return pointer;
}

const Type* accessed_type(Translator& translator) {
  const Instruction instruction = translator.binary().at(translator.site());
  switch (const uint32_t opcode = instruction.opcode()) {
    case spv::OpLoad: return &translator.result_type(instruction);
    case spv::OpStore: return translator.get(instruction[OpStore::kObject]).type;
    case spv::OpAtomicStore: return translator.get(instruction[OpAtomicStore::kValue]).type;
    case spv::OpCopyMemory: return copied_type(translator, instruction);
    case kOpUntypedImageTexelPointer: return &translator.type(instruction[OpUntypedImageTexelPointer::kImageType]);
    default: return is_atomic_opcode(opcode) ? &translator.result_type(instruction) : nullptr;
  }
}

}  // namespace scoria::spirv
