#include "gpu/device.h"

#include <utility>

namespace scoria::gpu {
namespace {

struct CoreFeatures {
  explicit CoreFeatures(VkPhysicalDevice physical_device) { vkGetPhysicalDeviceFeatures2(physical_device, &v10); }

  VkPhysicalDeviceVulkan13Features v13{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES};
  VkPhysicalDeviceVulkan12Features v12{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES, &v13};
  VkPhysicalDeviceVulkan11Features v11{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES, &v12};
  VkPhysicalDeviceFeatures2 v10{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &v11};
};

std::vector<VkQueueFamilyProperties> queue_families(VkPhysicalDevice physical_device) {
  return enumerate<VkQueueFamilyProperties>(vkGetPhysicalDeviceQueueFamilyProperties, physical_device);
}

}  // namespace

Device::Device(std::shared_ptr<Instance> instance, const DeviceInfo& info) : instance_(std::move(instance)) {
  const std::vector<VkQueueFamilyProperties> families = queue_families(physical_device());
  create_handle(info, families);
  try {
    for (uint32_t family = 0; family < families.size(); ++family) {
      command_pools_.push_back(create(vkCreateCommandPool, vkDestroyCommandPool,
                                      {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                       .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT,
                                       .queueFamilyIndex = family}));
    }
    submit_fence_ = fence();
  } catch (...) {
    destroy();
    throw;
  }
}

Device::~Device() { destroy(); }

void Device::create_handle(const DeviceInfo& info, const std::vector<VkQueueFamilyProperties>& families) {
  CoreFeatures features(physical_device());
  features.v10.features.robustBufferAccess = info.robust;
  features.v13.robustImageAccess = info.robust;
  features.v13.pNext = info.features;
  has_buffer_addresses_ = features.v12.bufferDeviceAddress;

  std::vector<std::vector<float>> priorities;
  std::vector<VkDeviceQueueCreateInfo> queues;
  queues.reserve(families.size());
  for (uint32_t family = 0; family < families.size(); ++family) {
    queues.push_back({.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                      .queueFamilyIndex = family,
                      .queueCount = families[family].queueCount,
                      .pQueuePriorities = priorities.emplace_back(families[family].queueCount, 1.0f).data()});
  }
  const VkDeviceCreateInfo create_info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                       .pNext = &features.v10,
                                       .queueCreateInfoCount = count_of(queues),
                                       .pQueueCreateInfos = queues.data(),
                                       .enabledExtensionCount = count_of(info.extensions),
                                       .ppEnabledExtensionNames = info.extensions.data()};
  check(vkCreateDevice(physical_device(), &create_info, nullptr, &handle_), "vkCreateDevice");
}

void Device::destroy() {
  vkDeviceWaitIdle(handle_);
  clean_up_to(0);
  vkDestroyDevice(handle_, nullptr);
}

void Device::defer(std::function<void()> cleanup) {
  const std::lock_guard lock(cleanups_mutex_);
  cleanups_.push_back(std::move(cleanup));
}

void Device::clean_up_to(size_t count) {
  for (; cleanups_.size() > count; cleanups_.pop_back()) cleanups_.back()();
}

VkPhysicalDeviceProperties Device::properties() const {
  VkPhysicalDeviceProperties result;
  vkGetPhysicalDeviceProperties(physical_device(), &result);
  return result;
}

VkQueue Device::queue(uint32_t family, uint32_t index) const {
  VkQueue result = VK_NULL_HANDLE;
  vkGetDeviceQueue(handle_, family, index, &result);
  return result;
}

VkFence Device::fence() { return create(vkCreateFence, vkDestroyFence, {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}); }

VkSemaphore Device::semaphore(VkSemaphoreType type, uint64_t initial_value) {
  const VkSemaphoreTypeCreateInfo type_info{
      .sType = VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, .semaphoreType = type, .initialValue = initial_value};
  return create(vkCreateSemaphore, vkDestroySemaphore, {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &type_info});
}

VkQueryPool Device::query_pool(VkQueryType type, uint32_t count, VkQueryPipelineStatisticFlags statistics) {
  VkQueryPool pool = create(vkCreateQueryPool, vkDestroyQueryPool,
                            {.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                             .queryType = type,
                             .queryCount = count,
                             .pipelineStatistics = statistics});
  vkResetQueryPool(handle_, pool, 0, count);
  return pool;
}

std::vector<uint64_t> Device::query_results(VkQueryPool pool, uint32_t count, uint32_t values_per_query) const {
  std::vector<uint64_t> values(size_t{count} * values_per_query);
  check(vkGetQueryPoolResults(handle_, pool, 0, count, values.size() * sizeof(uint64_t), values.data(),
                              values_per_query * sizeof(uint64_t), VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT),
        "vkGetQueryPoolResults");
  return values;
}

VkCommandBuffer Device::record_commands(const Recorder& recorder, uint32_t family, VkCommandBufferUsageFlags usage,
                                        const VkCommandBufferInheritanceInfo* inheritance) {
  const VkCommandBufferAllocateInfo allocate_info{
      .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
      .commandPool = command_pools_.at(family),
      .level = inheritance ? VK_COMMAND_BUFFER_LEVEL_SECONDARY : VK_COMMAND_BUFFER_LEVEL_PRIMARY,
      .commandBufferCount = 1};
  VkCommandBuffer commands = VK_NULL_HANDLE;
  check(vkAllocateCommandBuffers(handle_, &allocate_info, &commands), "vkAllocateCommandBuffers");
  const VkCommandBufferBeginInfo begin_info{
      .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, .flags = usage, .pInheritanceInfo = inheritance};
  check(vkBeginCommandBuffer(commands, &begin_info), "vkBeginCommandBuffer");
  recorder(Commands(commands));
  check(vkEndCommandBuffer(commands), "vkEndCommandBuffer");
  return commands;
}

VkCommandBuffer Device::record(const Recorder& recorder, uint32_t family) {
  return record_commands(recorder, family, VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT, nullptr);
}

VkCommandBuffer Device::record_secondary(const Recorder& recorder, VkCommandBufferInheritanceInfo inheritance) {
  inheritance.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO;
  VkCommandBufferUsageFlags usage = VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT;
  if (inheritance.renderPass || inheritance.pNext) usage |= VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT;
  return record_commands(recorder, 0, usage, &inheritance);
}

VkResult Device::submit(VkCommandBuffer commands, uint32_t family) const {
  const VkSubmitInfo info{
      .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
  VkResult result = vkQueueSubmit(queue(family), 1, &info, submit_fence_);
  if (result == VK_SUCCESS) result = vkWaitForFences(handle_, 1, &submit_fence_, VK_TRUE, UINT64_MAX);
  if (result == VK_SUCCESS) result = vkResetFences(handle_, 1, &submit_fence_);
  return result;
}

VkResult Device::try_run(const Recorder& recorder) {
  const auto between_barriers = [&](Commands commands) {
    commands.barrier();
    recorder(commands);
    commands.barrier();
  };
  VkCommandBuffer commands = record_commands(between_barriers, 0, VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT, nullptr);
  const VkResult result = submit(commands);
  if (result == VK_SUCCESS) vkFreeCommandBuffers(handle_, command_pools_.front(), 1, &commands);
  return result;
}

}  // namespace scoria::gpu
