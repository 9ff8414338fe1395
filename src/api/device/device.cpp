#include "api/device/device.h"

#include "api/descriptor/heap_state.h"
#include "api/device/instance.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/sync/queue.h"
#include "base/error.h"

namespace scoria::api {
namespace {

// With globalPriorityQuery enabled, a priority that the query does not list must fail device creation.
void check_priority(const VkDeviceQueueCreateInfo& request) {
  const auto* priority = find_in_chain<VkDeviceQueueGlobalPriorityCreateInfo>(
      request.pNext, VK_STRUCTURE_TYPE_DEVICE_QUEUE_GLOBAL_PRIORITY_CREATE_INFO);
  if (priority != nullptr && priority->globalPriority != VK_QUEUE_GLOBAL_PRIORITY_MEDIUM) {
    fail(VK_ERROR_INITIALIZATION_FAILED, "queues have only the medium global priority");
  }
}

void create_device(PhysicalDevice& physical_device, const VkDeviceCreateInfo& info,
                   const VkAllocationCallbacks* callbacks, VkDevice& handle) {
  const Allocator allocator = physical_device.instance().allocator().overridden_by(callbacks);
  handle = allocator.make<Device>(VK_SYSTEM_ALLOCATION_SCOPE_DEVICE, physical_device, info, allocator)->handle();
}

void destroy_device(Device* device, const VkAllocationCallbacks* callbacks) {
  if (device != nullptr) device->allocator().overridden_by(callbacks).destroy(device);
}

void get_device_queue2(Device& device, const VkDeviceQueueInfo2& info, VkQueue& queue) {
  queue = VK_NULL_HANDLE;
  for (const Device::QueueSlot& slot : device.queues()) {
    if (slot.flags == info.flags && slot.family == info.queueFamilyIndex && slot.index == info.queueIndex) {
      queue = slot.queue->handle();
    }
  }
}

void get_device_queue(Device& device, uint32_t family, uint32_t index, VkQueue& queue) {
  get_device_queue2(device, {.queueFamilyIndex = family, .queueIndex = index}, queue);
}

void get_peer_memory_features(Device& /*device*/, uint32_t /*heap*/, uint32_t /*local_device*/,
                              uint32_t /*remote_device*/, VkPeerMemoryFeatureFlags& features) {
  features = VK_PEER_MEMORY_FEATURE_COPY_SRC_BIT | VK_PEER_MEMORY_FEATURE_COPY_DST_BIT |
             VK_PEER_MEMORY_FEATURE_GENERIC_SRC_BIT | VK_PEER_MEMORY_FEATURE_GENERIC_DST_BIT;
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateDevice, create_device), SCORIA_ENTRY(vkDestroyDevice, destroy_device),
                    SCORIA_ENTRY(vkGetDeviceQueue, get_device_queue),
                    SCORIA_ENTRY(vkGetDeviceQueue2, get_device_queue2),
                    SCORIA_ENTRY(vkGetDeviceGroupPeerMemoryFeatures, get_peer_memory_features))

}  // namespace

Device::Device(PhysicalDevice& physical_device, const VkDeviceCreateInfo& info, const Allocator& allocator)
    : physical_device_(physical_device),
      allocator_(allocator),
      features_(requested_features(info)),
      extensions_(device_extensions(), array_of(info.ppEnabledExtensionNames, info.enabledExtensionCount)) {
  if (features_.ext_descriptor_heap.descriptorHeap != VK_FALSE) heap_state_ = std::make_unique<HeapState>(*this);
  for (const VkDeviceQueueCreateInfo& request : array_of(info.pQueueCreateInfos, info.queueCreateInfoCount)) {
    const uint32_t family = request.queueFamilyIndex;
    if (family >= kQueueFamilyCount || request.queueCount > kQueuesPerFamily) {
      fail(VK_ERROR_INITIALIZATION_FAILED, "queue family %u does not have %u queues", family, request.queueCount);
    }
    if (features_.v14.globalPriorityQuery != VK_FALSE) check_priority(request);
    for (uint32_t index = 0; index < request.queueCount; ++index) {
      queues_.push_back({request.flags, family, index, std::make_unique<Queue>(*this, family, index)});
    }
  }
}

Device::~Device() = default;

HeapState& Device::heap_state() const {
  if (heap_state_ == nullptr) fail_invalid("the descriptorHeap feature is not enabled");
  return *heap_state_;
}

}  // namespace scoria::api
