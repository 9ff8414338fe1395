#include "compiler/spirv/translate/memory/pointers.h"

#include <algorithm>
#include <cstddef>

#include "base/bits.h"
#include "base/error.h"
#include "compiler/spirv/limits.h"
#include "compiler/spirv/read/grammar_names.h"
#include "compiler/spirv/read/type_walk.h"
#include "compiler/spirv/translate/memory/byte_memory.h"
#include "compiler/spirv/translate/memory/descriptors.h"
#include "compiler/spirv/translate/memory/heap_bindings.h"
#include "compiler/spirv/translate/memory/untyped.h"
#include "compiler/spirv/translate/rays/shader_calls.h"

namespace scoria::spirv {
namespace {

using ir::U32;
using ir::Value;

// Added to the offset in a variable pointer to workgroup memory, so that its first byte differs from a null pointer.
constexpr uint32_t kWorkgroupPointerBias = 1U << 30;

// Workgroup memory is bounds-checked as a buffer is. Clamping the index would turn vector loads into gathers.
Pointer workgroup_pointer(Translator& translator, const Type& type, const U32& offset) {
  const U32 limit =
      translator.trial() != nullptr ? kMaxWorkgroupBytes : translator.usage().reflection.workgroup_memory_bytes;
  return {.space = Space::Workgroup,
          .type = &type,
          .offset = offset,
          .memory = ir::Memory::checked(translator.environment().workgroup_memory(), limit, ir::kExclusive),
          .is_packed = !translator.shader().workgroup_has_layout};
}

void allocate_workgroup_variable(const Specialised& shader, Usage& usage, Id id, const Type& type) {
  constexpr uint32_t kVectorBytes = 64;
  uint32_t& total_bytes = usage.reflection.workgroup_memory_bytes;
  const uint32_t alignment =
      shader.workgroup_has_layout || type.packed_bytes >= kVectorBytes ? kVectorBytes : type.packed_alignment;
  // Blocks all start at 0, except that a module with untyped pointers must ask for that with Aliased.
  const bool is_aliased =
      shader.workgroup_has_layout && (shader.binary.decorations().of(id).has(spv::DecorationAliased) ||
                                      !shader.binary.has_capability(kCapabilityUntypedPointers));
  const uint32_t payload_bytes =
      shader.stage == ShaderStage::Task ? align_up(usage.reflection.task_payload_bytes, kVectorBytes) : 0;
  const uint32_t offset = align_up(
      is_aliased ? payload_bytes : std::max(total_bytes, payload_bytes + shader.aliased_workgroup_bytes), alignment);
  const uint64_t end = uint64_t{offset} + extent_bytes({.type = &type, .is_packed = !shader.workgroup_has_layout});
  if (end > kMaxWorkgroupBytes) fail_unsupported("more than %u bytes of workgroup memory", kMaxWorkgroupBytes);
  usage.workgroup_offsets[id] = offset;
  total_bytes = std::max(total_bytes, static_cast<uint32_t>(end));
}

Pointer workgroup_variable(Translator& translator, Id id, const Type& type) {
  const auto& offsets = translator.usage().workgroup_offsets;
  if (translator.trial() != nullptr && !offsets.contains(id)) {
    allocate_workgroup_variable(translator.shader(), translator.trial()->usage, id, type);
  }
  require(offsets.contains(id), "a workgroup variable was not seen in the trial");
  Pointer pointer = workgroup_pointer(translator, type, offsets.at(id));
  apply_memory_decorations(pointer, translator.decorations(id));
  return pointer;
}

// A task shader builds the payload in its workgroup memory, and mesh shaders read a copy.
Pointer payload_variable(Translator& translator, Id id, const Type& type) {
  require(type.packed_bytes <= translator.usage().reflection.task_payload_bytes,
          "a task payload is missing from its entry point's interface");
  Pointer pointer = translator.shader().stage == ShaderStage::Task
                        ? workgroup_pointer(translator, type, 0)
                        : constant_bytes(type, translator.environment().task_payload(), type.packed_bytes);
  pointer.is_packed = true;
  apply_memory_decorations(pointer, translator.decorations(id));
  return pointer;
}

// For a pointer whose target is known only at run time: a variable pointer or a device address.
Pointer pointer_from_scalars(Translator& translator, const Operand& operand) {
  const Type& type = *operand.type;
  require(type.kind == TypeKind::Pointer && type.element != nullptr && !operand.scalars.empty(),
          "a pointer, an image or a sampler cannot be traced to its variable");
  const Scalars scalars = operand.scalars;
  switch (type.storage_class) {
    case spv::StorageClassWorkgroup:
      return workgroup_pointer(translator, *type.element, U32(scalars[0]) - kWorkgroupPointerBias);
    case spv::StorageClassPhysicalStorageBuffer:
      return {.space = Space::Physical, .type = type.element, .memory = {ir::Address(scalars[0]), 0, {}}};
    default:
      return {.space = Space::StorageBuffer,
              .type = type.element,
              .offset = U32(scalars[kPointerOffset]),
              .memory = ir::Memory::checked(ir::Address(scalars[kPointerBase]), U32(scalars[kPointerLimit]))};
  }
}

Scalars scalars_of_pointer(Translator& translator, const Type& type, const Pointer& pointer) {
  if (type.scalar_count == 0 || !pointer.is_bytes()) return translator.zeros(type);
  const std::span<Value> scalars = translator.allocate(type.scalar_count);
  if (type.is_physical_pointer()) {
    scalars[0] = pointer.memory.base + pointer.offset.to<ir::U64>();
  } else if (type.storage_class == spv::StorageClassWorkgroup) {
    scalars[0] = pointer.offset + kWorkgroupPointerBias;
  } else {
    scalars[kPointerBase] = pointer.memory.base;
    scalars[kPointerLimit] = U32(Value(pointer.memory.limit_bytes));
    scalars[kPointerOffset] = pointer.offset;
  }
  return scalars;
}

void index_private(Translator& translator, Pointer& pointer, const U32& index) {
  const Type& type = *pointer.type;
  if (!index.is_constant() && translator.trial() != nullptr) {
    translator.trial()->usage.variables[pointer.variable].has_computed_index = true;
  }
  if (type.kind != TypeKind::Vector) {
    // The IR clamps the whole index, which is all that safety needs.
    pointer.offset = pointer.offset * type.length + index;
  } else if (const auto known = index.constant_bits()) {
    pointer.leaves = pointer.leaves.subspan(std::min<uint64_t>(*known, type.length - 1), 1);
  } else {
    pointer.component = index;
  }
}

void index_table_or_interface(Pointer& pointer, const U32& index) {
  if (pointer.interface != nullptr && pointer.interface->per_vertex && !pointer.vertex.is_set()) {
    pointer.vertex = index;  // the stage clamps it to the vertices that there are, which may be more than declared
  } else {
    pointer.offset += min(index, U32(pointer.type->length - 1)) * pointer.type->element->scalar_count;
  }
}

uint32_t pointer_stride_bytes(const Type& pointer_type, const Pointer& pointer) {
  return pointer.is_packed || pointer_type.array_stride_bytes == 0 ? pointer.type->packed_bytes
                                                                   : pointer_type.array_stride_bytes;
}

// The Element operand of OpPtrAccessChain, which may be negative.
void move_by_elements(Translator& translator, Pointer& pointer, const Type& pointer_type, Id elements) {
  const Value count = Integers(64).from_signed(translator.scalar(elements), Integers(*translator.get(elements).type));
  if (count.constant_bits() == 0) return;
  require(pointer.is_bytes(), "OpPtrAccessChain moves a pointer that has no address");
  const uint32_t stride = pointer_stride_bytes(pointer_type, pointer);
  if (pointer.space == Space::Physical) {
    pointer.memory.base += ir::U64(count) * stride;
  } else {
    pointer.offset += translator.index(elements) * stride;
  }
}

void access_chain(Translator& translator, Instruction instruction, const AccessChain& chain) {
  Pointer pointer = base_of(translator, chain);
  if (chain.element != 0) move_by_elements(translator, pointer, *translator.get(chain.base).type, chain.element);
  for (const Id index : chain.indices) {
    pointer = pointer.type->kind == TypeKind::Struct
                  ? member_pointer(translator, pointer, static_cast<uint32_t>(translator.constant(index)))
                  : element_pointer(translator, pointer, translator.index(index));
  }
  define_pointer(translator, instruction, pointer);
}

void array_length(Translator& translator, Instruction instruction, const Pointer& structure, uint32_t member) {
  const Pointer array = member_pointer(translator, structure, member);
  require(array.space == Space::StorageBuffer || array.space == Space::UniformBuffer, "OpArrayLength needs a buffer");
  const U32 size_bytes = max(array.memory.limit_bytes, array.offset) - array.offset;
  const Integers result(translator.result_type(instruction));
  translator.define(instruction, result.from_unsigned(size_bytes / array.type->array_stride_bytes));
}

// From a composite that holds images or samplers. Loading it only took its place.
void extract_from_descriptors(Translator& translator, Instruction instruction) {
  const Id composite = instruction[OpCompositeExtract::kComposite];
  Pointer pointer = pointer_of(translator, composite);
  for (const uint32_t index : instruction.from(OpCompositeExtract::kIndexes)) {
    pointer = pointer.type->kind == TypeKind::Struct ? member_pointer(translator, pointer, index)
                                                     : element_pointer(translator, pointer, index);
  }
  if (pointer.space == Space::Heap && !pointer.type->has_descriptors) {
    const std::span<Value> data = translator.allocate(pointer.type->scalar_count);
    translator.count_walk(*pointer.type);
    load_bytes(translator, pointer, data);
    return translator.define(instruction, data);
  }
  const bool is_in_heap = pointer.space == Space::Heap && pointer.type->is_handle();
  define_pointer(translator, instruction, is_in_heap ? heap_handle(translator, pointer, composite) : pointer);
}

// A decode function's pointer is an address into a descriptor's buffer, and stays one when it is cast.
bool cast_buffer_address(Translator& translator, Instruction instruction) {
  const Pointer* source = translator.get(instruction[UnaryOp::kOperand]).pointer;
  const Type& type = translator.result_type(instruction);
  if (source == nullptr || source->space != Space::StorageBuffer || !type.is_physical_pointer() ||
      type.element == nullptr) {
    return false;
  }
  define_pointer(translator, instruction, reinterpret_pointer(translator, *source, *type.element));
  return true;
}

// Whether the current instruction wants the image or sampler at its pointer, and not the place.
bool takes_handle(Translator& translator) {
  const uint32_t opcode = translator.binary().at(translator.site()).opcode();
  return opcode == spv::OpLoad || opcode == spv::OpImageTexelPointer || opcode == kOpUntypedImageTexelPointer;
}

ir::I64 address_of(const Pointer& pointer) {
  require(pointer.is_bytes(), "pointers that have no address are compared");
  const ir::U64 address = pointer.memory.base + pointer.offset.to<ir::U64>();
  return address.to<ir::I64>();
}

void compare_pointers(Translator& translator, Instruction instruction) {
  const Pointer left = pointer_of(translator, instruction[BinaryOp::kLeft]);
  const ir::I64 difference = address_of(left) - address_of(pointer_of(translator, instruction[BinaryOp::kRight]));
  if (instruction.opcode() != spv::OpPtrDiff) {
    translator.define(instruction, instruction.opcode() == spv::OpPtrEqual ? difference == 0 : difference != 0);
    return;
  }
  const Type& type = *translator.get(instruction[BinaryOp::kLeft]).type;
  const uint32_t stride = type.is_untyped ? 1 : pointer_stride_bytes(type, left);
  translator.define(instruction, Integers(translator.result_type(instruction)).from_unsigned(difference / stride));
}

}  // namespace

Pointer pointer_of(Translator& translator, Id id) {
  const Operand operand = translator.get(id);
  Pointer pointer = operand.pointer != nullptr ? *operand.pointer : pointer_from_scalars(translator, operand);
  if (const Type* accessed = operand.type->is_untyped ? accessed_type(translator) : nullptr) {
    pointer = reinterpret_pointer(translator, pointer, *accessed);
  }
  if (pointer.space != Space::Heap || !pointer.type->is_handle()) return pointer;
  return takes_handle(translator) ? heap_handle(translator, pointer, id) : pointer;
}

Pointer base_of(Translator& translator, const AccessChain& chain) {
  const Pointer base = pointer_of(translator, chain.base);
  return chain.base_type != 0 ? reinterpret_pointer(translator, base, translator.type(chain.base_type)) : base;
}

Operand pointer_operand(Translator& translator, const Type& type, const Pointer& pointer) {
  if (type.kind != TypeKind::Pointer) return {&type, translator.zeros(type), translator.keep(pointer)};
  return {&type, scalars_of_pointer(translator, type, pointer), translator.keep(pointer)};
}

void define_pointer(Translator& translator, Instruction instruction, const Pointer& pointer) {
  translator.set(instruction.result(), pointer_operand(translator, translator.result_type(instruction), pointer));
}

Pointer global_pointer(Translator& translator, Instruction variable) {
  const Id id = variable.result();
  const Type& type = translator.shader().types.data_type(variable);
  const uint32_t storage_class = variable[OpVariable::kStorageClass];
  switch (storage_class) {
    case spv::StorageClassInput:
    case spv::StorageClassOutput: {
      const InterfaceVariable& interface = translator.shader().interface.variable(id);
      return {.space = Space::Interface, .type = &type, .whole_type = interface.type, .interface = &interface};
    }
    case spv::StorageClassUniformConstant:
      if (const std::optional<Pointer> heap = heap_pointer(translator, id, type)) return *heap;
      [[fallthrough]];
    case spv::StorageClassUniform:
    case spv::StorageClassStorageBuffer: return descriptor_pointer(translator, id, type);
    case spv::StorageClassPushConstant:
      return constant_bytes(type, translator.environment().resources() + offsetof(Resources, push_constants),
                            kMaxPushConstantBytes);
    case spv::StorageClassWorkgroup: return workgroup_variable(translator, id, type);
    case spv::StorageClassTaskPayloadWorkgroupEXT: return payload_variable(translator, id, type);
    case spv::StorageClassShaderRecordBufferKHR: return shader_record(translator, type);
    case spv::StorageClassPrivate:
    case spv::StorageClassFunction: fail_invalid("variable %u is used where it does not exist", id);
    default: fail_unsupported("storage class %s", name_of(NameKind::StorageClass, storage_class).c_str());
  }
}

uint32_t stride_bytes(const Pointer& pointer) {
  const Type& type = *pointer.type;
  if (pointer.is_packed) return type.element->packed_bytes;
  if (type.is_array()) return type.array_stride_bytes;
  const bool follows_matrix_stride = (type.kind == TypeKind::Matrix) != pointer.row_major;
  return follows_matrix_stride ? pointer.matrix_stride_bytes : type.component().packed_bytes;
}

Pointer member_pointer(Translator& translator, Pointer pointer, uint32_t index) {
  require(index < pointer.type->members.size(), "a structure has no member of that index");
  require(pointer.space != Space::Descriptor, "a structure holds an image or a sampler");
  const Member& member = pointer.type->members[index];
  if (pointer.is_bytes()) {
    pointer.offset += pointer.is_packed ? member.packed_offset_bytes : member.offset_bytes;
    pointer.matrix_stride_bytes = member.matrix_stride_bytes;
    pointer.row_major = member.row_major;
    apply_memory_decorations(pointer, translator.decorations(pointer.type->id, index));
  } else if (pointer.space == Space::Private) {
    pointer.leaves = pointer.leaves.subspan(member.first_leaf, member.type->leaf_count);
  } else {
    pointer.offset += member.first_scalar;
  }
  pointer.type = member.type;
  return pointer;
}

Pointer element_pointer(Translator& translator, Pointer pointer, const U32& index) {
  const Type& type = *pointer.type;
  if (type.kind == TypeKind::CooperativeMatrix && pointer.space == Space::Private) {
    pointer.component = index;
    pointer.type = type.element;
    return pointer;
  }
  require(type.is_sequence(), "an index goes into something that has no parts");
  if (pointer.is_bytes()) {
    pointer.offset += index * stride_bytes(pointer);
  } else if (pointer.space == Space::Descriptor || pointer.space == Space::RayQuery) {
    pointer.offset = pointer.offset * type.length + index;
  } else {
    require(type.kind != TypeKind::RuntimeArray, "an array outside a buffer has no length");
    pointer.space == Space::Private ? index_private(translator, pointer, index)
                                    : index_table_or_interface(pointer, index);
  }
  pointer.type = type.element;
  return pointer.space == Space::Descriptor ? follow_descriptor(translator, pointer) : pointer;
}

void for_each_target(const Pointer& pointer, FunctionRef<void(uint32_t, const ir::Bool&)> visit) {
  if (const auto known = pointer.offset.constant_bits()) {
    visit(static_cast<uint32_t>(*known), true);
  } else {
    for_each_part(*pointer.whole_type, [&](const TypePart& part) {
      if (part.type == pointer.type) visit(part.first_scalar, pointer.offset == part.first_scalar);
      return part.type != pointer.type;
    });
  }
}

bool translate_pointer(Translator& translator, Instruction instruction) {
  if (const std::optional<AccessChain> chain = access_chain_of(instruction)) {
    access_chain(translator, instruction, *chain);
    return true;
  }
  switch (instruction.opcode()) {
    case spv::OpArrayLength:
      array_length(translator, instruction, pointer_of(translator, instruction[OpArrayLength::kStructure]),
                   instruction[OpArrayLength::kMember]);
      return true;
    case kOpUntypedArrayLength:
      array_length(translator, instruction,
                   base_of(translator, {instruction[OpUntypedArrayLength::kStructureType],
                                        instruction[OpUntypedArrayLength::kPointer]}),
                   instruction[OpUntypedArrayLength::kMember]);
      return true;
    case kOpBufferPointer: define_pointer(translator, instruction, heap_buffer(translator, instruction)); return true;
    case spv::OpBitcast: return cast_buffer_address(translator, instruction);
    case spv::OpPtrEqual:
    case spv::OpPtrNotEqual:
    case spv::OpPtrDiff: compare_pointers(translator, instruction); return true;
    case spv::OpCompositeExtract:
      if (translator.get(instruction[OpCompositeExtract::kComposite]).pointer == nullptr) return false;
      extract_from_descriptors(translator, instruction);
      return true;
    default: return false;
  }
}

}  // namespace scoria::spirv
