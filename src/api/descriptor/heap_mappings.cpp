#include "api/descriptor/heap_mappings.h"

#include <optional>

#include "api/registry/chain.h"
#include "api/resource/sampler.h"
#include "vulkan_additions.h"

namespace scoria::api {
namespace {

using spirv::HeapMapping;
using spirv::HeapPlace;
using spirv::IndexSource;
using spirv::MappingKind;

// With useCombinedImageSamplerIndex, the image has the low bits of the word, and the sampler the rest.
constexpr uint32_t kCombinedImageIndexBits = 20;

// The structures that lead to a descriptor name their members alike, and each lacks some.
template <typename Source>
void map_to_descriptor(Device& device, const Source& source, IndexSource index_source, HeapMapping& mapping) {
  HeapPlace image{.heap_offset = source.heapOffset, .source = index_source};
  HeapPlace sampler{.heap_offset = source.samplerHeapOffset, .source = index_source};
  if constexpr (requires { source.heapArrayStride; }) {
    image.array_stride = source.heapArrayStride;
    sampler.array_stride = source.samplerHeapArrayStride;
  }
  if constexpr (requires { source.addressOffset; }) {
    image.address_offset = source.addressOffset;
    sampler.address_offset = source.samplerAddressOffset;
  }
  mapping.place = image;
  if constexpr (requires { source.pushOffset; }) {
    image.push_offset = source.pushOffset;
    sampler.push_offset = source.samplerPushOffset;
  } else if constexpr (requires { source.shaderRecordOffset; }) {
    image.address_offset = source.shaderRecordOffset;
    sampler.address_offset = source.samplerShaderRecordOffset;
  }
  if constexpr (requires { source.heapIndexStride; }) {
    image.index_stride = source.heapIndexStride;
    sampler.index_stride = source.samplerHeapIndexStride;
    mapping.place = image;
    if (source.useCombinedImageSamplerIndex != VK_FALSE) {
      image.index_mask = (1U << kCombinedImageIndexBits) - 1;
      sampler.push_offset = image.push_offset;
      sampler.address_offset = image.address_offset;
      sampler.index_shift = kCombinedImageIndexBits;
    }
  }
  mapping.combined_image = image;
  mapping.combined_sampler = sampler;
  if (source.pEmbeddedSampler == nullptr) return;
  mapping.has_embedded_sampler = 1;
  mapping.embedded_sampler = Sampler(device, *source.pEmbeddedSampler).descriptor();
}

std::optional<HeapMapping> mapping_of(Device& device, const VkDescriptorSetAndBindingMappingEXT& info) {
  HeapMapping mapping{info.descriptorSet, info.firstBinding, info.bindingCount, info.resourceMask};
  const VkDescriptorMappingSourceDataEXT& data = info.sourceData;
  switch (info.source) {
    case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_CONSTANT_OFFSET_EXT:
      map_to_descriptor(device, data.constantOffset, IndexSource::None, mapping);
      break;
    case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_PUSH_INDEX_EXT:
      map_to_descriptor(device, data.pushIndex, IndexSource::Push, mapping);
      break;
    case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_EXT:
      map_to_descriptor(device, data.indirectIndex, IndexSource::Indirect, mapping);
      break;
    case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_ARRAY_EXT:
      map_to_descriptor(device, data.indirectIndexArray, IndexSource::IndirectArray, mapping);
      break;
    case VK_DESCRIPTOR_MAPPING_SOURCE_RESOURCE_HEAP_DATA_EXT:
      mapping.kind = MappingKind::HeapData;
      mapping.place = {.heap_offset = data.heapData.heapOffset,
                       .source = IndexSource::Push,
                       .push_offset = data.heapData.pushOffset,
                       .index_stride = 1};
      break;
    case VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_DATA_EXT:
      mapping.kind = MappingKind::PushData;
      mapping.place = {.push_offset = data.pushDataOffset};
      break;
    case VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_ADDRESS_EXT:
      mapping.kind = MappingKind::Address;
      mapping.place = {.source = IndexSource::Push, .push_offset = data.pushAddressOffset};
      break;
    case VK_DESCRIPTOR_MAPPING_SOURCE_INDIRECT_ADDRESS_EXT:
      mapping.kind = MappingKind::Address;
      mapping.place = {.source = IndexSource::Indirect,
                       .push_offset = data.indirectAddress.pushOffset,
                       .address_offset = data.indirectAddress.addressOffset};
      break;
    case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_SHADER_RECORD_INDEX_EXT:
      map_to_descriptor(device, data.shaderRecordIndex, IndexSource::Record, mapping);
      break;
    case VK_DESCRIPTOR_MAPPING_SOURCE_SHADER_RECORD_DATA_EXT:
      mapping.kind = MappingKind::RecordData;
      mapping.place = {.address_offset = data.shaderRecordDataOffset};
      break;
    case VK_DESCRIPTOR_MAPPING_SOURCE_SHADER_RECORD_ADDRESS_EXT:
      mapping.kind = MappingKind::Address;
      mapping.place = {.source = IndexSource::Record, .address_offset = data.shaderRecordAddressOffset};
      break;
    default: return std::nullopt;
  }
  return mapping;
}

}  // namespace

std::vector<HeapMapping> heap_mappings_of(Device& device, const void* chain) {
  std::vector<HeapMapping> mappings;
  const auto* list = find_in_chain<VkShaderDescriptorSetAndBindingMappingInfoEXT>(
      chain, VK_STRUCTURE_TYPE_SHADER_DESCRIPTOR_SET_AND_BINDING_MAPPING_INFO_EXT);
  if (list == nullptr) return mappings;
  for (const VkDescriptorSetAndBindingMappingEXT& info : array_of(list->pMappings, list->mappingCount)) {
    if (const std::optional<HeapMapping> mapping = mapping_of(device, info)) mappings.push_back(*mapping);
  }
  return mappings;
}

}  // namespace scoria::api
