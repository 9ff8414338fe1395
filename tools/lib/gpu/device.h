#pragma once

#include <vulkan/vulkan_core.h>

#include <cstring>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "gpu/check.h"
#include "gpu/commands.h"
#include "gpu/instance.h"
#include "gpu/pipelines.h"
#include "gpu/resources.h"

namespace scoria::gpu {

// Every feature of Vulkan 1.0 to 1.3 that the driver has is enabled, robustness aside, and so is every queue.
struct DeviceInfo {
  std::vector<const char*> extensions;
  void* features = nullptr;  // a chain of further feature structures
  bool robust = false;       // robustBufferAccess and robustImageAccess
};

using Recorder = std::function<void(Commands)>;

// A logical device that owns all it creates, until its own end. Failures throw VulkanError.
// Buffers and pipelines may be made on any thread; images, recording and submitting are for one thread at a time.
class Device {
 public:
  explicit Device(const DeviceInfo& info = {}) : Device(std::make_shared<Instance>(), info) {}
  Device(std::shared_ptr<Instance> instance, const DeviceInfo& info);
  ~Device();
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;

  operator VkDevice() const { return handle_; }
  Instance& instance() const { return *instance_; }
  VkPhysicalDevice physical_device() const { return instance_->physical_device(); }
  VkPhysicalDeviceProperties properties() const;
  VkQueue queue(uint32_t family = 0, uint32_t index = 0) const;

  // Any other object: device.create(vkCreateEvent, vkDestroyEvent, {VK_STRUCTURE_TYPE_EVENT_CREATE_INFO}).
  template <class Info, class Handle>
  Handle create(VkResult (*make)(VkDevice, const Info*, const VkAllocationCallbacks*, Handle*),
                void (*destroy)(VkDevice, Handle, const VkAllocationCallbacks*), const Info& info) {
    Handle object = VK_NULL_HANDLE;
    check(make(handle_, &info, nullptr, &object), "creating an object");
    defer([this, destroy, object] { destroy(handle_, object, nullptr); });
    return object;
  }
  // Runs `cleanup` before the device is destroyed, last come first.
  void defer(std::function<void()> cleanup);

  VkDeviceMemory allocate(const VkMemoryRequirements& requirements, const void* next = nullptr);
  Buffer buffer(VkDeviceSize size_bytes, VkBufferUsageFlags extra_usage = 0);  // zeroed
  template <class T>
  Buffer buffer(const std::vector<T>& items, VkBufferUsageFlags extra_usage = 0) {
    const Buffer result = buffer(items.size() * sizeof(T), extra_usage);
    std::memcpy(result.data, items.data(), result.size_bytes);
    return result;
  }

  Image image(const ImageInfo& info);
  template <class Texel>
  Image image(const ImageInfo& info, const std::vector<Texel>& texels) {
    const Image result = image(info);
    write(result, texels);
    return result;
  }
  // UNDEFINED: the image's format.
  VkImageView view(const Image& image, VkImageViewType type, const VkImageSubresourceRange& range,
                   VkFormat format = VK_FORMAT_UNDEFINED);
  VkSampler sampler(const SamplerInfo& info = {});

  template <class Texel>
  void write(const Image& image, const std::vector<Texel>& texels, ImagePart part = {}) {
    write_bytes(image, part, texels.data(), texels.size() * sizeof(Texel));
  }
  // Rows, then slices or layers, tightly packed. Texel must have the size of one texel.
  template <class Texel>
  std::vector<Texel> read(const Image& image, ImagePart part = {}) {
    const VkExtent3D extent = image.extent(part.level);
    std::vector<Texel> texels(size_t{extent.width} * extent.height * extent.depth * image.info.layers);
    read_bytes(image, part, texels.data(), texels.size() * sizeof(Texel));
    return texels;
  }
  void write_bytes(const Image& image, ImagePart part, const void* bytes, size_t size_bytes);
  void read_bytes(const Image& image, ImagePart part, void* bytes, size_t size_bytes);

  VkShaderModule shader_module(const Spirv& code);
  DescriptorSet descriptor_set(const std::vector<Binding>& bindings);
  VkPipelineLayout pipeline_layout(const std::vector<VkDescriptorSetLayout>& set_layouts);
  // All of a pipeline but its handle: `layout` if it is given, or else a layout and a set made of `bindings`.
  Pipeline pipeline_interface(VkPipelineBindPoint bind_point, const std::vector<Binding>& bindings,
                              VkPipelineLayout layout);
  Pipeline compute_pipeline(const ComputePipelineInfo& info);
  Pipeline graphics_pipeline(const GraphicsPipelineInfo& info);

  VkFence fence();
  VkSemaphore semaphore(VkSemaphoreType type = VK_SEMAPHORE_TYPE_BINARY, uint64_t initial_value = 0);
  VkQueryPool query_pool(VkQueryType type, uint32_t count, VkQueryPipelineStatisticFlags statistics = 0);  // reset
  std::vector<uint64_t> query_results(VkQueryPool pool, uint32_t count, uint32_t values_per_query = 1) const;

  // A command buffer that can be submitted any number of times.
  VkCommandBuffer record(const Recorder& recorder, uint32_t family = 0);
  // It continues a render pass if `inheritance` names one or has a pNext chain.
  VkCommandBuffer record_secondary(const Recorder& recorder, VkCommandBufferInheritanceInfo inheritance = {});
  // Submits and waits. The result is the caller's to judge.
  VkResult submit(VkCommandBuffer commands, uint32_t family = 0) const;
  // Records between two barriers, submits and waits.
  void run(const Recorder& recorder) { check(try_run(recorder), "running commands"); }
  VkResult try_run(const Recorder& recorder);

 private:
  void create_handle(const DeviceInfo& info, const std::vector<VkQueueFamilyProperties>& families);
  void destroy();
  void clean_up_to(size_t count);
  VkCommandBuffer record_commands(const Recorder& recorder, uint32_t family, VkCommandBufferUsageFlags usage,
                                  const VkCommandBufferInheritanceInfo* inheritance);

  std::shared_ptr<Instance> instance_;
  VkDevice handle_ = VK_NULL_HANDLE;
  bool has_buffer_addresses_ = false;
  std::vector<VkCommandPool> command_pools_;  // one for each queue family
  VkFence submit_fence_ = VK_NULL_HANDLE;
  std::mutex cleanups_mutex_;
  std::vector<std::function<void()>> cleanups_;
};

}  // namespace scoria::gpu

// A device-level extension function: VK_FUNCTION(device, vkCmdFooEXT)(arguments).
#define VK_FUNCTION(device, name) reinterpret_cast<PFN_##name>(vkGetDeviceProcAddr(device, #name))
