#pragma once

#include <atomic>
#include <cstdint>

#include "api/device/object.h"

namespace scoria::api {

class Instance;

// As on a desktop GPU: one family for everything, one without graphics, one for transfers.
// All run work in the same way.
inline constexpr uint32_t kQueueFamilyCount = 3;
inline constexpr uint32_t kQueuesPerFamily = 4;

class PhysicalDevice : public ObjectOf<VkPhysicalDevice> {
 public:
  explicit PhysicalDevice(Instance& instance);

  Instance& instance() const { return instance_; }

  VkDeviceSize heap_size_bytes() const { return heap_size_bytes_; }
  VkDeviceSize heap_usage_bytes() const { return heap_usage_bytes_.load(std::memory_order_relaxed); }

 private:
  friend class HeapReservation;

  Instance& instance_;
  VkDeviceSize heap_size_bytes_;
  std::atomic<VkDeviceSize> heap_usage_bytes_ = 0;
};

// Counts as usage of the heap for as long as it exists.
class HeapReservation {
 public:
  // Throws Error if the heap has no room.
  HeapReservation(PhysicalDevice& device, VkDeviceSize size_bytes);
  ~HeapReservation() { device_.heap_usage_bytes_.fetch_sub(size_bytes_, std::memory_order_relaxed); }
  HeapReservation(const HeapReservation&) = delete;
  HeapReservation& operator=(const HeapReservation&) = delete;

  VkDeviceSize size_bytes() const { return size_bytes_; }

 private:
  PhysicalDevice& device_;
  VkDeviceSize size_bytes_;
};

}  // namespace scoria::api
