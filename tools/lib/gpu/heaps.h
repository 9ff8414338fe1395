#pragma once

#include <cstdint>
#include <vector>

#include "gpu/device.h"
#include "gpu/needs.h"
#include "vulkan_additions.h"

namespace scoria::gpu {

using Mapping = VkDescriptorSetAndBindingMappingEXT;

// For all types of resource.
Mapping mapping(uint32_t set, uint32_t binding, VkDescriptorMappingSourceEXT source,
                const VkDescriptorMappingSourceDataEXT& data, uint32_t binding_count = 1);

// A resource heap and a sampler heap, in slots that are large enough on any driver.
class Heaps {
 public:
  static constexpr uint32_t kSlots = 64;
  static constexpr uint32_t kResourceStride = 128;
  static constexpr uint32_t kSamplerStride = 32;

  static Needs needs();

  explicit Heaps(Device& device);

  const Buffer& resources() const { return resources_; }
  const Buffer& samplers() const { return samplers_; }
  const VkBindHeapInfoEXT& resource_binding() const { return resource_binding_; }
  const VkBindHeapInfoEXT& sampler_binding() const { return sampler_binding_; }

  // The offset counts bytes.
  void write_at(uint32_t offset, VkDescriptorType type, const VkResourceDescriptorDataEXT& data) const;
  void write(uint32_t slot, const Buffer& buffer, VkDescriptorType type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER) const;
  void write(uint32_t slot, const Buffer& buffer, VkFormat format,
             VkDescriptorType type = VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER) const;
  // A view of the whole image.
  void write(uint32_t slot, const Image& image, VkDescriptorType type = VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE,
             const void* view_chain = nullptr) const;
  void write(uint32_t slot, const VkSamplerCreateInfo& sampler) const;

  Pipeline compute_pipeline(const Spirv& shader, const std::vector<Mapping>& mappings = {}) const;
  // All stages get the same mappings.
  Pipeline graphics_pipeline(GraphicsPipelineInfo info, const std::vector<Mapping>& mappings) const;

  void bind(Commands commands) const;
  template <class T>
  void push(Commands commands, const T& data, uint32_t offset = 0) const {
    const VkPushDataInfoEXT info{VK_STRUCTURE_TYPE_PUSH_DATA_INFO_EXT, nullptr, offset, {&data, sizeof data}};
    push_data_(commands, &info);
  }

 private:
  Device& device_;
  PFN_vkCmdPushDataEXT push_data_;
  Buffer resources_;
  Buffer samplers_;
  VkBindHeapInfoEXT resource_binding_;
  VkBindHeapInfoEXT sampler_binding_;
};

}  // namespace scoria::gpu
