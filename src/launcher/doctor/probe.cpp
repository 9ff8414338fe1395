#include "launcher/doctor/probe.h"

#include <cstdint>
#include <functional>
#include <stdexcept>
#include <vector>

#include "probe_shader.h"

#define CALL(name, ...) SCORIA_VULKAN(loader_, name)(__VA_ARGS__)
#define CHECKED(name, ...) check(CALL(name, __VA_ARGS__), #name)
#define CREATE(kind, ...) create<Vk##kind, Vk##kind##CreateInfo>("vkCreate" #kind, "vkDestroy" #kind, __VA_ARGS__)

namespace scoria::launcher {
namespace {

constexpr auto kStorageBuffer = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;

// It relies on what Scoria has: a first queue family and a first memory type that can do everything.
class Probe {
 public:
  Probe(const Loader& loader, VkPhysicalDevice physical_device) : loader_(loader) {
    const float priority = 1;
    const VkDeviceQueueCreateInfo queue{VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, 0, 1, &priority};
    const VkDeviceCreateInfo info{VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, nullptr, 0, 1, &queue};
    CHECKED(vkCreateDevice, physical_device, &info, nullptr, &device_);
  }

  ~Probe() {
    for (; !cleanups_.empty(); cleanups_.pop_back()) cleanups_.back()();
    CALL(vkDestroyDevice, device_, nullptr);
  }

  Probe(const Probe&) = delete;
  Probe& operator=(const Probe&) = delete;

  uint32_t run(uint32_t input) {
    const VkBuffer buffer = CREATE(
        Buffer, {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, sizeof input, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT});
    uint32_t& word = give_memory(buffer);
    word = input;
    const VkDescriptorSetLayoutBinding binding{0, kStorageBuffer, 1, VK_SHADER_STAGE_COMPUTE_BIT};
    const VkDescriptorSetLayout set_layout =
        CREATE(DescriptorSetLayout, {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr, 0, 1, &binding});
    const VkPipelineLayout layout =
        CREATE(PipelineLayout, {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, &set_layout});
    dispatch(make_pipeline(layout), layout, make_set(set_layout, buffer));
    return word;
  }

 private:
  template <class Handle, class Info>
  Handle create(const char* creator, const char* destroyer, const Info& info) {
    using Create = VkResult (*)(VkDevice, const Info*, const VkAllocationCallbacks*, Handle*);
    using Destroy = void (*)(VkDevice, Handle, const VkAllocationCallbacks*);
    Handle handle = VK_NULL_HANDLE;
    check(reinterpret_cast<Create>(loader_.function(creator))(device_, &info, nullptr, &handle), creator);
    cleanups_.emplace_back(
        [=, this] { reinterpret_cast<Destroy>(loader_.function(destroyer))(device_, handle, nullptr); });
    return handle;
  }

  uint32_t& give_memory(VkBuffer buffer) {
    VkMemoryRequirements requirements{};
    CALL(vkGetBufferMemoryRequirements, device_, buffer, &requirements);
    const auto memory = create<VkDeviceMemory, VkMemoryAllocateInfo>(
        "vkAllocateMemory", "vkFreeMemory", {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, requirements.size});
    CHECKED(vkBindBufferMemory, device_, buffer, memory, 0);
    void* data = nullptr;
    CHECKED(vkMapMemory, device_, memory, 0, VK_WHOLE_SIZE, 0, &data);
    return *static_cast<uint32_t*>(data);
  }

  VkPipeline make_pipeline(VkPipelineLayout layout) {
    const VkShaderModule module = CREATE(
        ShaderModule, {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0, sizeof kProbeShader, kProbeShader});
    const VkComputePipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                           .stage = {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr, 0,
                                                     VK_SHADER_STAGE_COMPUTE_BIT, module, "main"},
                                           .layout = layout};
    VkPipeline pipeline = VK_NULL_HANDLE;
    CHECKED(vkCreateComputePipelines, device_, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline);
    cleanups_.emplace_back([=, this] { CALL(vkDestroyPipeline, device_, pipeline, nullptr); });
    return pipeline;
  }

  VkDescriptorSet make_set(VkDescriptorSetLayout layout, VkBuffer buffer) {
    const VkDescriptorPoolSize size{kStorageBuffer, 1};
    const VkDescriptorPool pool =
        CREATE(DescriptorPool, {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 1, 1, &size});
    const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 1, &layout};
    VkDescriptorSet set = VK_NULL_HANDLE;
    CHECKED(vkAllocateDescriptorSets, device_, &info, &set);
    const VkDescriptorBufferInfo range{buffer, 0, VK_WHOLE_SIZE};
    const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                     .dstSet = set,
                                     .descriptorCount = 1,
                                     .descriptorType = kStorageBuffer,
                                     .pBufferInfo = &range};
    CALL(vkUpdateDescriptorSets, device_, 1, &write, 0, nullptr);
    return set;
  }

  void dispatch(VkPipeline pipeline, VkPipelineLayout layout, VkDescriptorSet set) {
    const VkCommandBufferAllocateInfo info{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr,
                                           CREATE(CommandPool, {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO}),
                                           VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    VkCommandBuffer commands = VK_NULL_HANDLE;
    CHECKED(vkAllocateCommandBuffers, device_, &info, &commands);
    const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    CHECKED(vkBeginCommandBuffer, commands, &begin);
    CALL(vkCmdBindPipeline, commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
    CALL(vkCmdBindDescriptorSets, commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, &set, 0, nullptr);
    CALL(vkCmdDispatch, commands, 1, 1, 1);
    const VkMemoryBarrier to_host{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, VK_ACCESS_SHADER_WRITE_BIT,
                                  VK_ACCESS_HOST_READ_BIT};
    CALL(vkCmdPipelineBarrier, commands, VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1,
         &to_host, 0, nullptr, 0, nullptr);
    CHECKED(vkEndCommandBuffer, commands);
    VkQueue queue = VK_NULL_HANDLE;
    CALL(vkGetDeviceQueue, device_, 0, 0, &queue);
    const VkSubmitInfo submit{
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
    CHECKED(vkQueueSubmit, queue, 1, &submit, VK_NULL_HANDLE);
    CHECKED(vkQueueWaitIdle, queue);
  }

  const Loader& loader_;
  VkDevice device_ = VK_NULL_HANDLE;
  std::vector<std::function<void()>> cleanups_;
};

}  // namespace

void run_probe_shader(const Loader& loader, VkPhysicalDevice physical_device) {
  if (Probe(loader, physical_device).run(12) != 12 * 12 + 1) throw std::runtime_error("a shader gave a wrong result");
}

}  // namespace scoria::launcher
