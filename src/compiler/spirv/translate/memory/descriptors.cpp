#include "compiler/spirv/translate/memory/descriptors.h"

#include <algorithm>
#include <cstddef>

#include "base/error.h"
#include "compiler/spirv/translate/memory/byte_memory.h"
#include "compiler/spirv/translate/memory/heap_access.h"
#include "compiler/spirv/translate/memory/heap_bindings.h"
#include "compiler/spirv/translate/rays/shader_calls.h"

namespace scoria::spirv {
namespace {

using ir::Address;
using ir::Memory;
using ir::U32;

bool is_dynamic(VkDescriptorType type) {
  return type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC || type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
}

// Whether the bytes of such a descriptor can be read as that type's.
bool can_hold(VkDescriptorType descriptor, const Type& type) {
  switch (descriptor) {
    case VK_DESCRIPTOR_TYPE_MUTABLE_EXT:
      return type.is_handle() || type.kind == TypeKind::Struct || type.kind == TypeKind::AccelerationStructure;
    case VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR: return type.kind == TypeKind::AccelerationStructure;
    case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER: return type.is_handle();
    case VK_DESCRIPTOR_TYPE_SAMPLER: return type.kind == TypeKind::Sampler;
    case VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE:
    case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE:
    case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER:
    case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT:
      // Compilers declare a texel buffer as a sampled image, and never sample it.
      return type.kind == TypeKind::Image || type.kind == TypeKind::SampledImage;
    default: return type.kind == TypeKind::Struct;
  }
}

Binding look_up_binding(const ResourceLayout& layout, DecorationSet decorations, const Type& type) {
  const uint32_t set = decorations.find(spv::DecorationDescriptorSet).value_or(0);
  const uint32_t number = decorations.find(spv::DecorationBinding).value_or(0);
  const std::span<const BindingLayout> bindings = set < layout.size() ? layout[set] : std::span<const BindingLayout>();
  const auto found = std::ranges::find(bindings, number, &BindingLayout::binding);
  if (found == bindings.end() || found->count == 0) {
    fail_invalid("it uses set %u, binding %u, which the pipeline layout lacks", set, number);
  }
  if (!can_hold(found->type, type.innermost())) {
    fail_invalid("set %u, binding %u has another type of descriptor in the pipeline layout", set, number);
  }
  return {set, *found};
}

const Binding& binding_of(Translator& translator, Id variable, const Type& type) {
  const auto& bindings = translator.usage().bindings;
  if (const Trial* trial = translator.trial(); trial != nullptr && !bindings.contains(variable)) {
    const Binding binding = translator.shader().heap_tables != nullptr
                                ? map_binding(translator, variable, type)
                                : look_up_binding(trial->layout, translator.decorations(variable), type);
    trial->usage.bindings.emplace(variable, binding);
  }
  const auto found = bindings.find(variable);
  require(found != bindings.end(), "a binding was not seen in the trial");
  return found->second;
}

template <typename T>
T load_from_set(Translator& translator, const Binding& binding, size_t member_offset) {
  const size_t offset = offsetof(Resources, sets) + binding.set * sizeof(BoundSet) + member_offset;
  return translator.builder().load<T>(translator.resources(), offset);
}

Memory set_memory(Translator& translator, const Binding& binding) {
  return Memory::constant(load_from_set<Address>(translator, binding, offsetof(BoundSet, descriptors)));
}

// The bytes that the set has for a binding of variable size.
U32 allocated_bytes(Translator& translator, const Binding& binding) {
  return load_from_set<U32>(translator, binding, offsetof(BoundSet, size_bytes)) - binding.layout.offset_bytes;
}

U32 clamp_index(Translator& translator, const Binding& binding, const U32& index) {
  const BindingLayout& layout = binding.layout;
  if (layout.count == 1) return 0;
  const U32 declared = min(index, U32(layout.count - 1));
  if (!layout.variable_count) return declared;
  return min(declared, allocated_bytes(translator, binding) / layout.stride_bytes - 1);
}

Memory buffer_memory(Translator& translator, const Binding& binding, const U32& index) {
  if (binding.heap) return heap_buffer_memory(translator, *binding.heap, index);
  const BindingLayout& layout = binding.layout;
  ir::Builder& builder = translator.builder();
  const Memory set = set_memory(translator, binding);
  if (layout.type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK) {
    const U32 size_bytes = layout.variable_count ? allocated_bytes(translator, binding) : U32(layout.count);
    return Memory::checked(set.base + layout.offset_bytes, size_bytes);
  }
  const U32 element = clamp_index(translator, binding, index);
  const U32 offset = element * layout.stride_bytes + layout.offset_bytes;
  auto base = builder.load<Address>(set, offset + offsetof(BufferDescriptor, address));
  if (is_dynamic(layout.type)) {
    const auto offsets = load_from_set<Address>(translator, binding, offsetof(BoundSet, dynamic_offsets));
    const U32 position = (element + layout.dynamic_index) * sizeof(uint32_t);
    base += builder.load<U32>(Memory::constant(offsets), position).to<Address>();
  }
  return Memory::checked(base, builder.load<U32>(set, offset + offsetof(BufferDescriptor, size_bytes)));
}

bool is_read_only(Translator& translator, Id variable, const Type& block) {
  const DecorationSet decorations = translator.decorations(variable);
  if (decorations.has(spv::DecorationAliased)) return false;
  return decorations.has(spv::DecorationNonWritable) || block.is_non_writable;
}

}  // namespace

Pointer descriptor_pointer(Translator& translator, Id variable, const Type& type) {
  const Binding& binding = binding_of(translator, variable, type);
  return follow_descriptor(translator,
                           {.space = Space::Descriptor, .type = &type, .variable = variable, .binding = &binding});
}

bool is_uniform_block(Translator& translator, Id variable, const Type& block) {
  return translator.binary().definition(variable)[OpVariable::kStorageClass] == spv::StorageClassUniform &&
         !translator.decorations(block.id).has(spv::DecorationBufferBlock);
}

Pointer follow_descriptor(Translator& translator, const Pointer& pointer) {
  if (pointer.type->kind == TypeKind::Struct) {
    return buffer_pointer(translator, pointer, is_uniform_block(translator, pointer.variable, *pointer.type));
  }
  if (!pointer.type->is_handle() || !pointer.binding->heap) return pointer;
  Pointer handle = with_record_index(translator, pointer);
  if (pointer.type->kind == TypeKind::SampledImage) {
    handle.sampler = translator.keep(with_record_index(translator, mapped_sampler(translator, pointer)));
  }
  return handle;
}

Pointer buffer_pointer(Translator& translator, const Pointer& pointer, bool is_uniform) {
  const Type& block = *pointer.type;
  Pointer buffer{.space = is_uniform ? Space::UniformBuffer : Space::StorageBuffer,
                 .type = &block,
                 .variable = pointer.variable,
                 .memory = buffer_memory(translator, *pointer.binding, pointer.offset),
                 .binding = pointer.binding,
                 .descriptor_index = pointer.offset};
  if (pointer.binding->heap && pointer.binding->heap->resource == HeapResource::RecordData) {
    buffer = shader_record(translator, block);
    buffer.offset += pointer.binding->heap->place.address_offset;
  }
  if (is_uniform || is_read_only(translator, pointer.variable, block)) buffer.memory.flags |= ir::kConstant;
  apply_memory_decorations(buffer, translator.decorations(pointer.variable));
  return buffer;
}

Address descriptor_address(Translator& translator, const Binding& binding, const U32& index) {
  if (binding.heap) return heap_descriptor_address(translator, *binding.heap, index);
  const U32 offset =
      clamp_index(translator, binding, index) * binding.layout.stride_bytes + binding.layout.offset_bytes;
  return set_memory(translator, binding).base + offset.to<Address>();
}

}  // namespace scoria::spirv
