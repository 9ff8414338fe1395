#include "compiler/spirv/translate/ops/image_binding.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <map>
#include <type_traits>

#include "compiler/spirv/translate/checks/access_probes.h"
#include "compiler/spirv/translate/memory/descriptors.h"
#include "compiler/spirv/translate/memory/heap_access.h"
#include "compiler/texture/merge.h"
#include "runtime/routine_context.h"

namespace scoria::spirv {
namespace {

using ir::U32;
using texture::Descriptors;
using texture::ImageKey;
using texture::SamplerKey;
using texture::Texel;

uint32_t sampler_offset_bytes(const Pointer& sampler) {
  const VkDescriptorType type = sampler.binding->layout.type;
  const bool is_combined = type == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER ||
                           (type == VK_DESCRIPTOR_TYPE_MUTABLE_EXT && sampler.type->kind == TypeKind::SampledImage);
  require(is_combined || sampler.type->kind == TypeKind::Sampler, "it samples with a descriptor that has no sampler");
  return is_combined ? offsetof(texture::CombinedDescriptor, sampler) : 0;
}

// Whether the descriptor is surely the one whose key was read.
bool is_fixed(const Pointer& handle) {
  const BindingLayout& layout = handle.binding->layout;
  return layout.count == 1 || (handle.offset.is_constant() && !layout.variable_count);
}

// Where in the shader's key the words from that source are. A trial makes room for them.
template <typename Source>
std::optional<uint32_t> key_position(Translator& translator, std::map<Source, uint32_t> Usage::* positions,
                                     const Source& source, uint32_t words) {
  if (const Trial* trial = translator.trial()) {
    if ((trial->usage.*positions).emplace(source, trial->usage.key_words).second) trial->usage.key_words += words;
    return std::nullopt;
  }
  const auto found = (translator.usage().*positions).find(source);
  if (found == (translator.usage().*positions).end() || translator.key().empty()) return std::nullopt;
  return found->second;
}

// For an index that is not constant it is the first element, as arrays mostly hold descriptors of one kind.
KeySource source_in_set(const Pointer& handle, uint32_t offset_bytes, uint32_t words) {
  const BindingLayout& layout = handle.binding->layout;
  const auto element =
      static_cast<uint32_t>(std::min<uint64_t>(handle.offset.constant_bits().value_or(0), layout.count - 1));
  return {handle.binding->set, layout.offset_bytes + element * layout.stride_bytes + offset_bytes, words};
}

HeapKeySource source_in_heap(const HeapBinding& binding, const U32& element) {
  HeapKeySource source{binding.resource, std::nullopt, binding.traits, binding.image_class};
  if (const auto known = element.constant_bits()) {
    source.place = binding.place.from_element(*known);
  } else if (binding.has_likely_place != 0) {
    source.place = binding.likely_place;
  }
  return source;
}

// The descriptor's state, or its likely state, if the routine is specialised for it.
template <typename Key>
std::optional<Key> find_key(Translator& translator, const Pointer& handle, uint32_t offset_bytes) {
  constexpr uint32_t kWords = sizeof(Key) / sizeof(uint32_t);
  const std::optional<HeapBinding>& heap = handle.binding->heap;
  if constexpr (std::is_same_v<Key, SamplerKey>) {
    if (heap && heap->resource == HeapResource::EmbeddedSampler) return heap->embedded_sampler.key;
  }
  const std::optional<uint32_t> position =
      heap ? key_position(translator, &Usage::heap_key_positions, source_in_heap(*heap, handle.offset), kWords)
           : key_position(translator, &Usage::key_positions, source_in_set(handle, offset_bytes, kWords), kWords);
  if (!position) return std::nullopt;
  const std::span<const uint32_t> words = translator.key().subspan(*position, kWords);
  if (words.back() == kGeneralKeyWord) return std::nullopt;
  std::array<uint32_t, kWords> copy{};
  std::ranges::copy(words, copy.begin());
  return std::bit_cast<Key>(copy);
}

ir::Bool has_keys(ir::Builder& builder, const Descriptors& descriptors, ImageKey image, SamplerKey sampler) {
  const ir::Bool has_image =
      builder.load<ir::U64>(ir::Memory::constant(descriptors.image), 0) == std::bit_cast<uint64_t>(image);
  if (!descriptors.sampler.is_set()) return has_image;
  return has_image &
         (builder.load<U32>(ir::Memory::constant(descriptors.sampler), 0) == std::bit_cast<uint32_t>(sampler));
}

}  // namespace

Texel for_each_descriptor(Translator& translator, const Pointer& image, const Pointer* sampler,
                          FunctionRef<Texel(const Descriptors&)> body) {
  const auto run = [&](const U32& image_index, const U32& sampler_index) {
    Descriptors descriptors{descriptor_address(translator, *image.binding, image_index), {}};
    if (sampler != nullptr) {
      descriptors.sampler =
          descriptor_address(translator, *sampler->binding, sampler_index) + sampler_offset_bytes(*sampler);
    }
    return body(descriptors);
  };
  const U32 sampler_index = sampler != nullptr ? sampler->offset : U32(0);
  if (image.offset.is_constant() && sampler_index.is_constant()) return run(image.offset, sampler_index);

  // Each iteration serves the first remaining lane, and all that name the same descriptors.
  ir::Builder& builder = translator.builder();
  const auto first_of = [&](const U32& index) {
    return index.is_constant() ? index : U32(builder.read_first_lane(index));
  };
  texture::TexelVariable result(builder);
  builder.loop([&](ir::Label done) {
    const U32 first_image = first_of(image.offset);
    const U32 first_sampler = first_of(sampler_index);
    builder.when((image.offset == first_image) & (sampler_index == first_sampler), [&] {
      result.set(run(first_image, first_sampler));
      builder.break_to(done);
    });
  });
  return result.get();
}

Texel access_image(Translator& translator, const texture::ImageInstruction& instruction, const Pointer& image,
                   const Pointer* sampler, const texture::ImageOperands& operands) {
  if (translator.probes() != nullptr && !instruction.queries_residency)
    probe_image_access(translator, instruction, image, sampler, operands);
  const std::optional<ImageKey> image_key = find_key<ImageKey>(translator, image, 0);
  const std::optional<SamplerKey> sampler_key =
      sampler != nullptr ? find_key<SamplerKey>(translator, *sampler, sampler_offset_bytes(*sampler)) : SamplerKey{};
  if (translator.trial() != nullptr) {
    Texel texel;
    for (ir::Value& component : texel) component = translator.unknown(instruction.type.texel_type);
    return texel;
  }

  ir::Builder& builder = translator.builder();
  return for_each_descriptor(translator, image, sampler, [&](const Descriptors& descriptors) {
    const auto inlined = [&] {
      return texture::emit_image_access(builder, instruction, descriptors, *image_key, *sampler_key, operands);
    };
    const auto called = [&] {
      const auto function = builder.load<ir::Address>(ir::Memory::constant(builder.context()),
                                                      offsetof(runtime::RoutineContext, run_image_access));
      return texture::emit_image_access_call(builder, instruction, descriptors, function, operands);
    };
    if (!image_key || !sampler_key) return called();
    if (is_fixed(image) && (sampler == nullptr || is_fixed(*sampler))) {
      if (!image.binding->heap) return inlined();
      const Descriptors safe{image_with_key(translator, descriptors.image, *image_key), descriptors.sampler};
      return texture::emit_image_access(builder, instruction, safe, *image_key, *sampler_key, operands);
    }
    return texture::choose_texel(builder, has_keys(builder, descriptors, *image_key, *sampler_key), inlined, called);
  });
}

}  // namespace scoria::spirv
