#include "compiler/spirv/translate/memory/heap_bindings.h"

#include <algorithm>

#include "base/error.h"
#include "compiler/spirv/heap_descriptors.h"
#include "compiler/spirv/read/access_chain.h"
#include "compiler/spirv/translate/memory/descriptors.h"
#include "compiler/spirv/translate/memory/heap_access.h"
#include "compiler/spirv/translate/memory/pointers.h"
#include "compiler/texture/image_access.h"
#include "vulkan_additions.h"

namespace scoria::spirv {
namespace {

// The length of a heap's arrays is not known.
constexpr uint32_t kAnyCount = UINT32_MAX;

bool is_sampled(Instruction image_type) { return image_type[OpTypeImage::kSampled] == 1; }

Binding sampler_binding() {
  return {.layout = {.type = VK_DESCRIPTOR_TYPE_SAMPLER, .count = kAnyCount},
          .heap = HeapBinding{.resource = HeapResource::Sampler, .has_likely_place = 1}};
}

Binding image_binding(Instruction type) {
  const uint32_t dim = type[OpTypeImage::kDim];
  const auto shape = dim == spv::DimBuffer ? texture::Dim::Buffer
                     : dim <= spv::DimCube ? static_cast<texture::Dim>(dim)
                                           : texture::Dim::D2;
  const VkDescriptorType descriptor = dim == spv::DimSubpassData ? VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT
                                      : is_sampled(type)         ? VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE
                                                                 : VK_DESCRIPTOR_TYPE_STORAGE_IMAGE;
  return {.layout = {.type = descriptor, .count = kAnyCount},
          .heap = HeapBinding{.resource = dim == spv::DimBuffer ? HeapResource::TexelBuffer : HeapResource::Image,
                              .traits = dim == spv::DimCube ? uint32_t{kIsView | kIsCube} : uint32_t{kIsView},
                              .image_class = image_class_of(static_cast<uint32_t>(shape),
                                                            type[OpTypeImage::kArrayed] != 0, is_sampled(type))}};
}

// Without its place. Of a combined image sampler, that of the image.
Binding binding_for(const Binary& binary, const Type& type) {
  switch (type.kind) {
    case TypeKind::Sampler: return sampler_binding();
    case TypeKind::Image: return image_binding(binary.definition(type.id));
    case TypeKind::SampledImage: return image_binding(binary.definition(type.element->id));
    default: return {.layout = {.type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, .count = kAnyCount}, .heap = HeapBinding{}};
  }
}

// The bits of a mapping's resource mask that suit the variable, the better one first. Older compilers decorate the
// members of a read-only block and not its variable, so such a block takes either.
std::array<uint32_t, 2> resource_types_of(Translator& translator, Id variable, const Type& type) {
  const bool is_read_only = translator.decorations(variable).has(spv::DecorationNonWritable);
  switch (type.kind) {
    case TypeKind::Sampler: return {VK_SPIRV_RESOURCE_TYPE_SAMPLER_BIT_EXT};
    case TypeKind::AccelerationStructure: return {VK_SPIRV_RESOURCE_TYPE_ACCELERATION_STRUCTURE_BIT_EXT};
    case TypeKind::SampledImage: return {VK_SPIRV_RESOURCE_TYPE_COMBINED_SAMPLED_IMAGE_BIT_EXT};
    case TypeKind::Image:
      if (is_sampled(translator.binary().definition(type.id))) return {VK_SPIRV_RESOURCE_TYPE_SAMPLED_IMAGE_BIT_EXT};
      if (is_read_only) return {VK_SPIRV_RESOURCE_TYPE_READ_ONLY_IMAGE_BIT_EXT};
      return {VK_SPIRV_RESOURCE_TYPE_READ_WRITE_IMAGE_BIT_EXT};
    default:
      require(type.kind == TypeKind::Struct, "a variable with a binding is no resource");
      if (is_uniform_block(translator, variable, type)) return {VK_SPIRV_RESOURCE_TYPE_UNIFORM_BUFFER_BIT_EXT};
      if (is_read_only) return {VK_SPIRV_RESOURCE_TYPE_READ_ONLY_STORAGE_BUFFER_BIT_EXT};
      if (!type.is_non_writable) return {VK_SPIRV_RESOURCE_TYPE_READ_WRITE_STORAGE_BUFFER_BIT_EXT};
      return {VK_SPIRV_RESOURCE_TYPE_READ_ONLY_STORAGE_BUFFER_BIT_EXT,
              VK_SPIRV_RESOURCE_TYPE_READ_WRITE_STORAGE_BUFFER_BIT_EXT};
  }
}

// A mapping for this variable alone, with nothing in it that the variable does not use.
HeapMapping narrow_mapping(const HeapMapping& mapping, uint32_t binding, uint32_t resource_type, const Type& type) {
  const auto narrow = [&](const HeapPlace& whole) {
    HeapPlace place = whole.from_element(binding - mapping.first_binding);
    if (!type.is_array()) place.array_stride = 0;
    return place;
  };
  const TypeKind kind = type.innermost().kind;
  HeapMapping own{mapping.set, binding, 1, resource_type, mapping.kind};
  if (mapping.has_embedded_sampler != 0 && (kind == TypeKind::Sampler || kind == TypeKind::SampledImage)) {
    own.has_embedded_sampler = 1;
    own.embedded_sampler = mapping.embedded_sampler;
  }
  if (kind == TypeKind::SampledImage) {
    own.combined_image = narrow(mapping.combined_image);
    if (own.has_embedded_sampler == 0) own.combined_sampler = narrow(mapping.combined_sampler);
  } else if (own.has_embedded_sampler == 0) {
    own.place = narrow(mapping.place);
  }
  return own;
}

HeapMapping find_mapping(Translator& translator, Id variable, const Type& type) {
  const DecorationSet decorations = translator.decorations(variable);
  const uint32_t set = decorations.find(spv::DecorationDescriptorSet).value_or(0);
  const uint32_t binding = decorations.find(spv::DecorationBinding).value_or(0);
  for (const uint32_t resource_type : resource_types_of(translator, variable, type.innermost())) {
    for (const HeapMapping& mapping : translator.trial()->heap_mappings) {
      if (mapping.set == set && binding >= mapping.first_binding &&
          binding - mapping.first_binding < mapping.binding_count && (mapping.resource_mask & resource_type) != 0) {
        return narrow_mapping(mapping, binding, resource_type, type);
      }
    }
  }
  fail_invalid("it uses set %u, binding %u, which has no mapping for its type of resource", set, binding);
}

Binding placed(Binding binding, const HeapMapping& mapping, const HeapPlace& place, const Type& type) {
  const bool is_pushed_word = mapping.kind == MappingKind::PushData ||
                              (place.source == IndexSource::Push && mapping.kind != MappingKind::Address);
  if (place.push_offset > kMaxPushConstantBytes - (is_pushed_word ? sizeof(uint32_t) : sizeof(uint64_t))) {
    fail_invalid("the mapping of set %u, binding %u reads past maxPushDataSize", mapping.set, mapping.first_binding);
  }
  binding.set = mapping.set;
  binding.layout.binding = mapping.first_binding;
  HeapBinding& heap = *binding.heap;
  heap.place = heap.likely_place = place;
  // An array with no length is mostly a window on the whole heap, whose first descriptor says nothing of the rest.
  if (type.kind != TypeKind::RuntimeArray) heap.has_likely_place = 1;
  if (heap.resource == HeapResource::Sampler && mapping.has_embedded_sampler != 0) {
    heap.resource = HeapResource::EmbeddedSampler;
    heap.embedded_sampler = mapping.embedded_sampler;
  }
  return binding;
}

HeapResource buffer_without_descriptor(const HeapMapping& mapping, const Type& type) {
  if (type.kind == TypeKind::AccelerationStructure && mapping.kind == MappingKind::Address)
    return HeapResource::Address;
  const bool is_uniform = mapping.resource_mask == VK_SPIRV_RESOURCE_TYPE_UNIFORM_BUFFER_BIT_EXT;
  if (type.kind != TypeKind::Struct || (mapping.kind != MappingKind::Address && !is_uniform)) {
    fail_invalid("the mapping of set %u, binding %u has a source that does not suit its resource", mapping.set,
                 mapping.first_binding);
  }
  return mapping.kind == MappingKind::Address      ? HeapResource::Address
         : mapping.kind == MappingKind::HeapData   ? HeapResource::HeapData
         : mapping.kind == MappingKind::RecordData ? HeapResource::RecordData
                                                   : HeapResource::PushData;
}

// Where in the push data the value is, if it is just a word of that.
std::optional<uint32_t> push_offset_of(Translator& translator, Id value) {
  Instruction definition = translator.binary().definition(value);
  if (definition.opcode() == spv::OpBitcast || definition.opcode() == spv::OpCopyObject) {
    definition = translator.binary().definition(definition[UnaryOp::kOperand]);
  }
  if (definition.opcode() != spv::OpLoad || translator.result_type(definition).bits != 32) return std::nullopt;
  const Operand source = translator.get(definition[OpLoad::kPointer]);
  if (source.type->storage_class != spv::StorageClassPushConstant || source.pointer == nullptr) return std::nullopt;
  return source.pointer->offset.constant_bits();
}

// The place of `heap[push.index]`, which the driver can look at before the shader runs.
std::optional<HeapPlace> pushed_place(Translator& translator, Id pointer, Id heap) {
  const std::optional<AccessChain> chain = access_chain_of(translator.binary().definition(pointer));
  if (!chain || chain->base != heap || chain->base_type == 0 || chain->element != 0) return std::nullopt;
  HeapPlace place;
  const Type* type = &translator.type(chain->base_type);
  for (const Id index : chain->indices) {
    if (type->kind == TypeKind::Struct) {
      const Member& member = type->members[static_cast<uint32_t>(translator.constant(index))];
      place.heap_offset += member.offset_bytes;
      type = member.type;
      continue;
    }
    if (translator.shader().constants.has(index)) {
      place.heap_offset += translator.constant(index) * type->array_stride_bytes;
    } else if (const auto offset = push_offset_of(translator, index); offset && place.source == IndexSource::None) {
      place.source = IndexSource::Push;
      place.push_offset = *offset;
      place.index_stride = type->array_stride_bytes;
    } else {
      return std::nullopt;
    }
    type = type->element;
  }
  return place.source == IndexSource::Push ? std::optional(place) : std::nullopt;
}

// Instructions that take one type from a heap share a binding, unless they know more of where they look.
const Binding& direct_binding(Translator& translator, const Type& type, const std::optional<HeapPlace>& likely_place) {
  const Id instruction = translator.binary().at(translator.site()).result();
  if (const Trial* trial = translator.trial()) {
    Binding binding = binding_for(translator.binary(), type);
    binding.set = runtime::kNoSetInHeap;
    binding.heap->place.array_stride = 1;
    if (likely_place) {
      binding.heap->has_likely_place = 1;
      binding.heap->likely_place = *likely_place;
    }
    trial->usage.bindings.emplace(likely_place ? instruction : type.id, binding);
  }
  const auto& bindings = translator.usage().bindings;
  const auto found = bindings.find(bindings.contains(instruction) ? instruction : type.id);
  require(found != bindings.end(), "a descriptor was not seen in the trial");
  return found->second;
}

}  // namespace

Binding map_binding(Translator& translator, Id variable, const Type& type) {
  Usage& usage = translator.trial()->usage;
  const HeapMapping mapping = find_mapping(translator, variable, type);
  // Variables may share a binding. Only an array keeps its stride.
  const auto [used, is_new] = usage.heap_mappings.emplace(
      std::array<uint32_t, 3>{mapping.set, mapping.first_binding, mapping.resource_mask}, mapping);
  if (!is_new && type.is_array()) used->second = mapping;

  Binding binding = binding_for(translator.binary(), type.innermost());
  if (mapping.kind != MappingKind::Descriptor) {
    binding.layout.type = VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
    binding.heap->resource = buffer_without_descriptor(mapping, type);
  }
  if (type.innermost().kind != TypeKind::SampledImage) return placed(binding, mapping, mapping.place, type);
  usage.combined_samplers.emplace(variable, placed(sampler_binding(), mapping, mapping.combined_sampler, type));
  return placed(binding, mapping, mapping.combined_image, type);
}

Pointer mapped_sampler(Translator& translator, const Pointer& combined) {
  const auto found = translator.usage().combined_samplers.find(combined.variable);
  require(found != translator.usage().combined_samplers.end(), "an image has no sampler");
  return {.space = Space::Descriptor,
          .type = &translator.shader().types.sampler(),
          .variable = combined.variable,
          .offset = combined.offset,
          .binding = &found->second};
}

std::optional<Pointer> heap_pointer(Translator& translator, Id variable, const Type& type) {
  const std::optional<uint32_t> built_in = translator.decorations(variable).find(spv::DecorationBuiltIn);
  if (built_in != kBuiltInResourceHeap && built_in != kBuiltInSamplerHeap) return std::nullopt;
  require(translator.shader().heap_tables != nullptr, "it uses a heap, but was not created for descriptor heaps");
  return Pointer{
      .space = Space::Heap,
      .type = &type,
      .variable = variable,
      .memory = heap_memory(translator, built_in == kBuiltInSamplerHeap ? kSamplerHeapSet : kResourceHeapSet)};
}

Pointer heap_handle(Translator& translator, const Pointer& in_heap, Id id) {
  require(in_heap.type->kind != TypeKind::SampledImage, "a heap holds no combined image sampler");
  const std::optional<HeapPlace> likely_place =
      translator.trial() != nullptr ? pushed_place(translator, id, in_heap.variable) : std::nullopt;
  // With no variable of its own, an image has Coherent or Volatile on the value that is loaded.
  const Id loaded = translator.binary().at(translator.site()).result();
  const DecorationSet decorations = translator.decorations(loaded);
  const bool is_volatile = decorations.has(spv::DecorationCoherent) || decorations.has(spv::DecorationVolatile);
  return {.space = Space::Descriptor,
          .type = in_heap.type,
          .variable = is_volatile ? loaded : in_heap.variable,
          .offset = in_heap.offset,
          .binding = &direct_binding(translator, *in_heap.type, likely_place)};
}

Pointer heap_buffer(Translator& translator, Instruction instruction) {
  const Type& type = translator.result_type(instruction);
  const bool is_uniform = type.storage_class == spv::StorageClassUniform;
  require(type.kind == TypeKind::Pointer && type.element != nullptr &&
              (is_uniform || type.storage_class == spv::StorageClassStorageBuffer),
          "OpBufferPointerEXT gives no pointer to a buffer");
  const Pointer in_heap = pointer_of(translator, instruction[OpBufferPointer::kBuffer]);
  require(in_heap.space == Space::Heap, "OpBufferPointerEXT has no pointer into a heap");
  return buffer_pointer(translator,
                        {.space = Space::Descriptor,
                         .type = type.element,
                         .variable = instruction.result(),
                         .offset = in_heap.offset,
                         .binding = &direct_binding(translator, type, std::nullopt)},
                        is_uniform && !translator.decorations(type.element->id).has(spv::DecorationBufferBlock));
}

Pointer for_atomics(Translator& translator, Pointer image, const Type& texel) {
  if (!image.binding->heap) return image;
  Binding binding = *image.binding;
  binding.heap->traits |= texel.bits == 64 ? kHas64BitTexels : kHas32BitTexels;
  image.binding = translator.keep(binding);
  return image;
}

}  // namespace scoria::spirv
