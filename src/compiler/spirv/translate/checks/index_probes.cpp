#include "compiler/spirv/translate/checks/index_probes.h"

#include <algorithm>
#include <array>
#include <vector>

#include "compiler/spirv/translate/checks/probes.h"
#include "compiler/spirv/translate/matrix/sizes.h"
#include "compiler/spirv/translate/memory/descriptors.h"
#include "compiler/spirv/translate/memory/pointers.h"

namespace scoria::spirv {
namespace {

using ir::U32;
using runtime::ProbeKind;

bool is_decorated_non_uniform(Translator& translator, Id id) {
  return translator.decorations(id).has(spv::DecorationNonUniform);
}

const IndexChain* chain_of(Translator& translator, const Pointer* pointer) {
  const auto found = translator.probes()->chains().find(pointer);
  return found != translator.probes()->chains().end() ? &found->second : nullptr;
}

// Vulkan wants the decoration on the operand of the access. Compilers put it there or on a step before, and GPU drivers
// take either, so any step will do.
bool is_declared_non_uniform(Translator& translator, Id resource) {
  constexpr uint32_t kMaxSteps = 64;
  std::vector<Id> pending{resource};
  for (uint32_t step = 0; !pending.empty(); ++step) {
    const Id id = pending.back();
    pending.pop_back();
    if (step == kMaxSteps || is_decorated_non_uniform(translator, id)) return true;
    const Instruction definition = translator.binary().definition(id);
    switch (definition.opcode()) {
      case spv::OpSampledImage: pending.push_back(definition[OpSampledImage::kSampler]); [[fallthrough]];
      case spv::OpLoad:
      case spv::OpImage:
      case spv::OpCopyObject: pending.push_back(definition[UnaryOp::kOperand]); break;
      case spv::OpVariable: break;
      default:
        // An image that came through a call may have been decorated on the way.
        const IndexChain* chain = chain_of(translator, translator.get(id).pointer);
        if (chain == nullptr || chain->is_non_uniform) return true;
    }
  }
  return false;
}

void probe_descriptor(Translator& translator, Id resource, const Pointer& pointer) {
  if (pointer.binding == nullptr || pointer.binding->layout.type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK) return;
  // A combined descriptor's sampler may be immutable, and then needs no write.
  if (pointer.type->kind == TypeKind::Sampler &&
      pointer.binding->layout.type == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER)
    return;
  ir::Builder& builder = translator.builder();
  Probes& probes = *translator.probes();
  const U32 index = pointer.space == Space::Descriptor ? pointer.offset : pointer.descriptor_index;
  const auto emit = [&](ProbeKind kind, const ir::Bool& condition) {
    probes.emit({.kind = kind, .variable = pointer.variable, .binding = probed_binding(*pointer.binding)},
                std::array<ir::Value, 1>{index}, condition);
  };

  const auto descriptor = ir::Memory::constant(descriptor_address(translator, *pointer.binding, index));
  emit(ProbeKind::UnwrittenDescriptor,
       (builder.load<U32>(descriptor, runtime::kUnwrittenDescriptorMarkOffset) == runtime::kUnwrittenDescriptorMark) &
           (index < pointer.binding->layout.count));
  if (index.is_constant() || is_declared_non_uniform(translator, resource)) return;
  // VUID-RuntimeSpirv-subgroupSize-10149 asks such a module for no decoration.
  if (translator.binary().has_capability(kCapabilityDescriptorHeap)) return;
  // Nor does an index need one that a mapping takes from a shader record.
  if (pointer.binding->heap && is_ray_stage(translator.shader().stage)) return;
  const U32 first_lane = trailing_zeros(builder.ballot(!translator.is_helper()));
  emit(ProbeKind::VaryingDescriptor, index != U32(builder.read_lane(index, first_lane)));
}

}  // namespace

void note_indices(Translator& translator, Instruction chain) {
  const AccessChain operands = *access_chain_of(chain);
  const Id base_id = operands.base;
  const Pointer base = base_of(translator, operands);
  IndexChain known;
  if (const IndexChain* before = chain_of(translator, translator.get(base_id).pointer)) known = *before;
  if (declares_variable(translator.binary().definition(base_id).opcode())) known.variable = base_id;
  known.is_non_uniform |=
      is_decorated_non_uniform(translator, chain.result()) || is_decorated_non_uniform(translator, base_id);

  const Type* type = base.type;
  // An array of vertices has as many as the primitive, whatever the shader declares.
  bool picks_vertex = base.interface != nullptr && base.interface->per_vertex && !base.vertex.is_set() &&
                      translator.shader().stage != ShaderStage::Mesh;
  for (const Id index : operands.indices) {
    known.is_non_uniform |= is_decorated_non_uniform(translator, index);
    if (type->kind == TypeKind::Struct) {
      type = type->members[translator.constant(index)].type;
      continue;
    }
    // The end of a buffer's last array is the business of SCORIA_CHECK=bounds.
    uint32_t length = type->kind != TypeKind::RuntimeArray ? type->length : 0;
    if (type->kind == TypeKind::CooperativeMatrix) length = matrix_length(translator.shader(), *type);
    if (length == 0 && type == base.type && base.space == Space::Descriptor) length = base.binding->layout.count;
    if (length != 0 && !picks_vertex) known.indices.push_back({translator.index(index), length});
    picks_vertex = false;
    type = type->element;
  }
  translator.probes()->chains()[translator.get(chain.result()).pointer] = std::move(known);
}

void probe_index(Translator& translator, const U32& index, uint32_t length, Id variable) {
  translator.probes()->emit({.kind = ProbeKind::BadIndex, .variable = variable, .length = length},
                            std::array<ir::Value, 1>{index}, index >= length);
}

void probe_indices(Translator& translator, Id pointer) {
  const IndexChain* chain = chain_of(translator, translator.get(pointer).pointer);
  if (chain == nullptr) return;
  for (const auto& [index, length] : chain->indices) probe_index(translator, index, length, chain->variable);
}

void probe_descriptors(Translator& translator, Id resource) {
  const Pointer pointer = pointer_of(translator, resource);
  probe_descriptor(translator, resource, pointer);
  if (pointer.sampler != nullptr) probe_descriptor(translator, resource, *pointer.sampler);
}

}  // namespace scoria::spirv
