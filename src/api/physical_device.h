#pragma once

#include <atomic>
#include <cstdint>

#include "api/object.h"

namespace scoria::api {

class Instance;

// One family that does everything.
inline constexpr uint32_t kQueueFamilyCount = 1;
inline constexpr uint32_t kQueuesPerFamily = 4;

class PhysicalDevice : public ObjectOf<VkPhysicalDevice, VK_OBJECT_TYPE_PHYSICAL_DEVICE> {
 public:
  explicit PhysicalDevice(Instance& instance);

  Instance& instance() const { return instance_; }

  VkDeviceSize heap_size_bytes() const { return heap_size_bytes_; }
  VkDeviceSize heap_usage_bytes() const { return heap_usage_bytes_.load(std::memory_order_relaxed); }
  // Throws Error if the heap has no room.
  void reserve_heap(VkDeviceSize size_bytes);
  void release_heap(VkDeviceSize size_bytes) { heap_usage_bytes_.fetch_sub(size_bytes, std::memory_order_relaxed); }

 private:
  Instance& instance_;
  VkDeviceSize heap_size_bytes_;
  std::atomic<VkDeviceSize> heap_usage_bytes_ = 0;
};

}  // namespace scoria::api
