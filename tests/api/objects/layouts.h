#pragma once

#include <vector>

#include "api/harness.h"

// Set layouts and sets of any shape, beyond the harness's one descriptor for each binding.
namespace scoria::test {

inline VkDescriptorSetLayoutBinding slot(uint32_t binding, VkDescriptorType type, uint32_t count = 1,
                                         const VkSampler* immutable = nullptr) {
  return {binding, type, count, VK_SHADER_STAGE_ALL, immutable};
}

inline VkDescriptorSetLayout set_layout(Gpu& gpu, const std::vector<VkDescriptorSetLayoutBinding>& bindings,
                                        VkDescriptorSetLayoutCreateFlags flags = 0, const void* next = nullptr) {
  return gpu.create(
      vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
      {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, next, flags, count_of(bindings), bindings.data()});
}

inline VkDescriptorPool descriptor_pool(Gpu& gpu, uint32_t max_sets, const std::vector<VkDescriptorPoolSize>& sizes,
                                        VkDescriptorPoolCreateFlags flags = 0, const void* next = nullptr) {
  return gpu.create(
      vkCreateDescriptorPool, vkDestroyDescriptorPool,
      {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, next, flags, max_sets, count_of(sizes), sizes.data()});
}

inline DescriptorSet allocate_set(Gpu& gpu, VkDescriptorPool pool, VkDescriptorSetLayout layout,
                                  const void* next = nullptr) {
  const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, next, pool, 1, &layout};
  DescriptorSet set{.layout = layout};
  VK_CHECK(vkAllocateDescriptorSets(gpu, &info, &set.handle));
  return set;
}

inline VkDescriptorBufferInfo whole(const Buffer& buffer) { return {buffer.handle, 0, VK_WHOLE_SIZE}; }

// It points to `buffers`.
inline VkWriteDescriptorSet buffer_write(VkDescriptorSet set, uint32_t binding, uint32_t element,
                                         const std::vector<VkDescriptorBufferInfo>& buffers,
                                         VkDescriptorType type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER) {
  return {.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
          .dstSet = set,
          .dstBinding = binding,
          .dstArrayElement = element,
          .descriptorCount = count_of(buffers),
          .descriptorType = type,
          .pBufferInfo = buffers.data()};
}

inline void update(Gpu& gpu, const VkWriteDescriptorSet& write) { vkUpdateDescriptorSets(gpu, 1, &write, 0, nullptr); }

inline Pipeline pipeline_for(Gpu& gpu, VkDescriptorSetLayout layout, const std::string& source,
                             VkPipelineCreateFlags flags = 0) {
  return gpu.compute_pipeline(
      {.shader = compute_shader(source), .layout = gpu.pipeline_layout({layout}), .flags = flags});
}

inline void run_once(Gpu& gpu, const DescriptorSet& set, const std::string& source) {
  const Pipeline pipeline = pipeline_for(gpu, set.layout, source);
  gpu.run([&](Commands commands) {
    commands.bind(pipeline, set);
    vkCmdDispatch(commands, 1, 1, 1);
  });
}

}  // namespace scoria::test
