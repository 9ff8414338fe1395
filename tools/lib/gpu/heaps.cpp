#include "gpu/heaps.h"

#include <cstddef>
#include <tuple>
#include <utility>

namespace scoria::gpu {
namespace {

VkPipelineCreateFlags2CreateInfoKHR heap_flag(const void* next) {
  return {VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO_KHR, next,
          VK_PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT};
}

VkShaderDescriptorSetAndBindingMappingInfoEXT list_of(const std::vector<Mapping>& mappings) {
  return {VK_STRUCTURE_TYPE_SHADER_DESCRIPTOR_SET_AND_BINDING_MAPPING_INFO_EXT, nullptr, count_of(mappings),
          mappings.data()};
}

// The driver's reserved range follows the slots.
std::pair<Buffer, VkBindHeapInfoEXT> make_heap(Device& device, VkDeviceSize slot_bytes, VkDeviceSize reserved_bytes) {
  const Buffer heap = device.buffer(slot_bytes + reserved_bytes, VK_BUFFER_USAGE_DESCRIPTOR_HEAP_BIT_EXT);
  return {heap,
          {VK_STRUCTURE_TYPE_BIND_HEAP_INFO_EXT, nullptr, {heap.address, heap.size_bytes}, slot_bytes, reserved_bytes}};
}

}  // namespace

Mapping mapping(uint32_t set, uint32_t binding, VkDescriptorMappingSourceEXT source,
                const VkDescriptorMappingSourceDataEXT& data, uint32_t binding_count) {
  return {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_AND_BINDING_MAPPING_EXT,
          .descriptorSet = set,
          .firstBinding = binding,
          .bindingCount = binding_count,
          .resourceMask = VK_SPIRV_RESOURCE_TYPE_ALL_EXT,
          .source = source,
          .sourceData = data};
}

Needs Heaps::needs() {
  return {{VK_EXT_DESCRIPTOR_HEAP_EXTENSION_NAME, VK_KHR_MAINTENANCE_5_EXTENSION_NAME},
          {GPU_FEATURE(VkPhysicalDeviceDescriptorHeapFeaturesEXT, DESCRIPTOR_HEAP_FEATURES_EXT, descriptorHeap)}};
}

Heaps::Heaps(Device& device) : device_(device), push_data_(VK_FUNCTION(device, vkCmdPushDataEXT)) {
  VkPhysicalDeviceDescriptorHeapPropertiesEXT limits{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_HEAP_PROPERTIES_EXT};
  VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &limits};
  vkGetPhysicalDeviceProperties2(device.physical_device(), &properties);
  std::tie(resources_, resource_binding_) =
      make_heap(device, kSlots * kResourceStride, limits.minResourceHeapReservedRange);
  std::tie(samplers_, sampler_binding_) =
      make_heap(device, kSlots * kSamplerStride, limits.minSamplerHeapReservedRangeWithEmbedded);
}

void Heaps::write_at(uint32_t offset, VkDescriptorType type, const VkResourceDescriptorDataEXT& data) const {
  const VkResourceDescriptorInfoEXT info{VK_STRUCTURE_TYPE_RESOURCE_DESCRIPTOR_INFO_EXT, nullptr, type, data};
  const VkHostAddressRangeEXT target{static_cast<std::byte*>(resources_.data) + offset, kResourceStride};
  VK_CHECK(VK_FUNCTION(device_, vkWriteResourceDescriptorsEXT)(device_, 1, &info, &target));
}

void Heaps::write(uint32_t slot, const Buffer& buffer, VkDescriptorType type) const {
  const VkDeviceAddressRangeEXT range{buffer.address, buffer.size_bytes};
  write_at(slot * kResourceStride, type, {.pAddressRange = &range});
}

void Heaps::write(uint32_t slot, const Buffer& buffer, VkFormat format, VkDescriptorType type) const {
  const VkTexelBufferDescriptorInfoEXT texels{
      VK_STRUCTURE_TYPE_TEXEL_BUFFER_DESCRIPTOR_INFO_EXT, nullptr, format, {buffer.address, buffer.size_bytes}};
  write_at(slot * kResourceStride, type, {.pTexelBuffer = &texels});
}

void Heaps::write(uint32_t slot, const Image& image, VkDescriptorType type, const void* view_chain) const {
  const VkImageViewCreateInfo view{.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                   .pNext = view_chain,
                                   .image = image,
                                   .viewType = image.info.view_type,
                                   .format = image.info.format,
                                   .subresourceRange = image.range()};
  const VkImageDescriptorInfoEXT info{VK_STRUCTURE_TYPE_IMAGE_DESCRIPTOR_INFO_EXT, nullptr, &view,
                                      VK_IMAGE_LAYOUT_GENERAL};
  write_at(slot * kResourceStride, type, {.pImage = &info});
}

void Heaps::write(uint32_t slot, const VkSamplerCreateInfo& sampler) const {
  const VkHostAddressRangeEXT target{static_cast<std::byte*>(samplers_.data) + slot * kSamplerStride, kSamplerStride};
  VK_CHECK(VK_FUNCTION(device_, vkWriteSamplerDescriptorsEXT)(device_, 1, &sampler, &target));
}

Pipeline Heaps::compute_pipeline(const Spirv& shader, const std::vector<Mapping>& mappings) const {
  const auto flag = heap_flag(nullptr);
  const auto list = list_of(mappings);
  const auto adjust = [&](VkComputePipelineCreateInfo& info) {
    info.layout = VK_NULL_HANDLE;
    info.stage.pNext = &list;
  };
  return device_.compute_pipeline({.shader = shader, .next = &flag, .adjust = adjust});
}

Pipeline Heaps::graphics_pipeline(GraphicsPipelineInfo info, const std::vector<Mapping>& mappings) const {
  const auto flag = heap_flag(info.next);
  const auto list = list_of(mappings);
  info.next = &flag;
  info.adjust = [&, adjust = info.adjust](GraphicsPipelineState& state) {
    state.create_info.layout = VK_NULL_HANDLE;
    for (VkPipelineShaderStageCreateInfo& stage : state.stages) stage.pNext = &list;
    if (adjust) adjust(state);
  };
  return device_.graphics_pipeline(info);
}

void Heaps::bind(Commands commands) const {
  VK_FUNCTION(device_, vkCmdBindResourceHeapEXT)(commands, &resource_binding_);
  VK_FUNCTION(device_, vkCmdBindSamplerHeapEXT)(commands, &sampler_binding_);
}

}  // namespace scoria::gpu
