#include "api/device/physical_device.h"

#include <algorithm>
#include <array>

#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/registry/extension_set.h"
#include "api/registry/features.h"
#include "base/error.h"
#include "platform/os/affinity.h"
#include "platform/os/system_limits.h"

namespace scoria::api {
namespace {

constexpr std::array<VkQueueFlags, kQueueFamilyCount> kFamilyFlags = {
    VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT,
    VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT,
    VK_QUEUE_TRANSFER_BIT,
};

void get_features2(PhysicalDevice& /*device*/, VkPhysicalDeviceFeatures2& features) {
  write_supported_features(features);
}

void get_features(PhysicalDevice& device, VkPhysicalDeviceFeatures& features) {
  VkPhysicalDeviceFeatures2 all{};
  get_features2(device, all);
  features = all.features;
}

VkResult enumerate_device_extensions(PhysicalDevice& /*device*/, const char* layer, uint32_t& count,
                                     VkExtensionProperties* properties) {
  return enumerate_extensions(device_extensions(), layer, count, properties);
}

void enumerate_device_layers(PhysicalDevice& /*device*/, uint32_t& count, VkLayerProperties* /*properties*/) {
  count = 0;
}

void get_tool_properties(PhysicalDevice& /*device*/, uint32_t& count, VkPhysicalDeviceToolProperties* /*tools*/) {
  count = 0;
}

VkQueueFamilyProperties describe_family(VkQueueFlags flags) {
  return {.queueFlags = flags | VK_QUEUE_SPARSE_BINDING_BIT,
          .queueCount = kQueuesPerFamily,
          .timestampValidBits = 64,
          .minImageTransferGranularity = {1, 1, 1}};
}

void write_family_extensions(void* chain) {
  constexpr VkPipelineStageFlags kCheckpointStages =
      VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT | VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT;
  if (auto* checkpoints = find_in_chain<VkQueueFamilyCheckpointPropertiesNV>(
          chain, VK_STRUCTURE_TYPE_QUEUE_FAMILY_CHECKPOINT_PROPERTIES_NV)) {
    checkpoints->checkpointExecutionStageMask = kCheckpointStages;
  }
  if (auto* checkpoints = find_in_chain<VkQueueFamilyCheckpointProperties2NV>(
          chain, VK_STRUCTURE_TYPE_QUEUE_FAMILY_CHECKPOINT_PROPERTIES_2_NV)) {
    checkpoints->checkpointExecutionStageMask = kCheckpointStages;
  }
  // All queues share the host's threads on equal terms.
  if (auto* priorities = find_in_chain<VkQueueFamilyGlobalPriorityProperties>(
          chain, VK_STRUCTURE_TYPE_QUEUE_FAMILY_GLOBAL_PRIORITY_PROPERTIES)) {
    fill_output(*priorities, {.priorityCount = 1, .priorities = {VK_QUEUE_GLOBAL_PRIORITY_MEDIUM}});
  }
  if (auto* ownership = find_in_chain<VkQueueFamilyOwnershipTransferPropertiesKHR>(
          chain, VK_STRUCTURE_TYPE_QUEUE_FAMILY_OWNERSHIP_TRANSFER_PROPERTIES_KHR)) {
    ownership->optimalImageTransferToQueueFamilies = (1U << kQueueFamilyCount) - 1;
  }
  if (auto* transfer = find_in_chain<VkQueueFamilyOptimalImageTransferGranularityPropertiesKHR>(
          chain, VK_STRUCTURE_TYPE_QUEUE_FAMILY_OPTIMAL_IMAGE_TRANSFER_GRANULARITY_PROPERTIES_KHR)) {
    transfer->optimalImageTransferGranularity = {1, 1, 1};
  }
}

void get_queue_families(PhysicalDevice& /*device*/, uint32_t& count, VkQueueFamilyProperties* families) {
  OutputArray output(&count, families);
  for (const VkQueueFlags flags : kFamilyFlags) output.append(describe_family(flags));
}

void get_queue_families2(PhysicalDevice& /*device*/, uint32_t& count, VkQueueFamilyProperties2* families) {
  OutputArray output(&count, families);
  for (const VkQueueFlags flags : kFamilyFlags) {
    if (VkQueueFamilyProperties2* family = output.next()) {
      family->queueFamilyProperties = describe_family(flags);
      write_family_extensions(family->pNext);
    }
  }
}

void get_memory_properties(PhysicalDevice& device, VkPhysicalDeviceMemoryProperties& properties) {
  constexpr VkMemoryPropertyFlags kFlags = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT | VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT |
                                           VK_MEMORY_PROPERTY_HOST_COHERENT_BIT | VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
  properties = {
      .memoryTypeCount = 1,
      .memoryTypes = {{.propertyFlags = kFlags, .heapIndex = 0}},
      .memoryHeapCount = 1,
      .memoryHeaps = {{.size = device.heap_size_bytes(), .flags = VK_MEMORY_HEAP_DEVICE_LOCAL_BIT}},
  };
}

void get_memory_properties2(PhysicalDevice& device, VkPhysicalDeviceMemoryProperties2& properties) {
  get_memory_properties(device, properties.memoryProperties);
  if (auto* budget = find_in_chain<VkPhysicalDeviceMemoryBudgetPropertiesEXT>(
          properties.pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_BUDGET_PROPERTIES_EXT)) {
    const VkDeviceSize usage_bytes = device.heap_usage_bytes();
    const VkDeviceSize budget_bytes =
        std::clamp<VkDeviceSize>(os::memory_budget_bytes(usage_bytes), 1, device.heap_size_bytes());
    fill_output(*budget, {.heapBudget = {budget_bytes}, .heapUsage = {usage_bytes}});
  }
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkGetPhysicalDeviceFeatures, get_features),
                    SCORIA_ENTRY(vkGetPhysicalDeviceFeatures2, get_features2),
                    SCORIA_ENTRY(vkEnumerateDeviceExtensionProperties, enumerate_device_extensions),
                    SCORIA_ENTRY(vkEnumerateDeviceLayerProperties, enumerate_device_layers),
                    SCORIA_ENTRY(vkGetPhysicalDeviceToolProperties, get_tool_properties),
                    SCORIA_ENTRY(vkGetPhysicalDeviceQueueFamilyProperties, get_queue_families),
                    SCORIA_ENTRY(vkGetPhysicalDeviceQueueFamilyProperties2, get_queue_families2),
                    SCORIA_ENTRY(vkGetPhysicalDeviceMemoryProperties, get_memory_properties),
                    SCORIA_ENTRY(vkGetPhysicalDeviceMemoryProperties2, get_memory_properties2))

}  // namespace

PhysicalDevice::PhysicalDevice(Instance& instance) : instance_(instance), heap_size_bytes_(os::usable_memory_bytes()) {
  os::remember_process_cpus();
}

HeapReservation::HeapReservation(PhysicalDevice& device, VkDeviceSize size_bytes)
    : device_(device), size_bytes_(size_bytes) {
  VkDeviceSize usage_bytes = device.heap_usage_bytes();
  do {
    if (size_bytes > device.heap_size_bytes() - usage_bytes) {
      fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "%zu bytes do not fit in a heap of %zu bytes with %zu in use", size_bytes,
           device.heap_size_bytes(), usage_bytes);
    }
  } while (!device.heap_usage_bytes_.compare_exchange_weak(usage_bytes, usage_bytes + size_bytes));
}

}  // namespace scoria::api
