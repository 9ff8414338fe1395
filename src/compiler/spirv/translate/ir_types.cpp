#include "compiler/spirv/translate/ir_types.h"

#include "base/error.h"
#include "compiler/spirv/read/type_walk.h"

namespace scoria::spirv {

ir::Type ir_type(const Type& type) {
  const Type& component = type.component();
  switch (component.kind) {
    case TypeKind::Bool: return ir::Type::Bool;
    case TypeKind::AccelerationStructure: return ir::Type::I64;
    case TypeKind::Int: return component.bits == 64 ? ir::Type::I64 : ir::Type::I32;
    case TypeKind::Float: return component.bits == 64 ? ir::Type::F64 : ir::Type::F32;
    default: fail_invalid("type %u is used where a number or a Boolean is needed", type.id);
  }
}

void for_each_scalar(const Type& whole, FunctionRef<void(ir::Type)> visit) {
  for_each_part(whole, [&](const TypePart& part) {
    const Type& type = *part.type;
    if (type.is_array() || type.kind == TypeKind::Struct) return true;
    for (uint32_t index = 0; index < type.scalar_count; ++index) {
      if (type.kind == TypeKind::Pointer) {
        const bool is_address = index == kPointerBase && type.storage_class != spv::StorageClassWorkgroup;
        visit(is_address ? ir::Type::I64 : ir::Type::I32);
      } else if (type.kind == TypeKind::CooperativeMatrix) {
        visit(ir::Type::I64);
      } else {
        visit(ir_type(type));
      }
    }
    return false;
  });
}

}  // namespace scoria::spirv
