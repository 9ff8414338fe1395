#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <type_traits>
#include <vector>

#include "api/device/allocator.h"
#include "api/device/object.h"
#include "api/registry/extension_set.h"
#include "api/registry/features.h"
#include "exec/engine.h"

namespace scoria::api {

class HeapState;
class PhysicalDevice;
class Queue;

class Device : public ObjectOf<VkDevice> {
 public:
  Device(PhysicalDevice& physical_device, const VkDeviceCreateInfo& info, const Allocator& allocator);
  ~Device();

  PhysicalDevice& physical_device() const { return physical_device_; }
  const Allocator& allocator() const { return allocator_; }
  exec::Engine& engine() { return engine_; }

  // What the application enabled.
  const Features& features() const { return features_; }
  bool has_extension(std::string_view name) const { return extensions_.contains(name); }

  // Throws Error unless descriptorHeap is enabled.
  HeapState& heap_state() const;

  struct QueueSlot {
    VkDeviceQueueCreateFlags flags;
    uint32_t family;
    uint32_t index;
    std::unique_ptr<Queue> queue;
  };
  std::span<const QueueSlot> queues() const { return queues_; }

 private:
  PhysicalDevice& physical_device_;
  Allocator allocator_;
  Features features_;
  ExtensionSet extensions_;
  exec::Engine engine_;
  std::unique_ptr<HeapState> heap_state_;
  std::vector<QueueSlot> queues_;
};

// The usual vkCreate*, for a class with the constructor T(Device&, const Info&) or T(const Info&).
template <typename T, typename Info>
void create_object(Device& device, const Info& info, const VkAllocationCallbacks* callbacks,
                   typename T::Handle& handle) {
  handle = VK_NULL_HANDLE;
  const Allocator allocator = device.allocator().overridden_by(callbacks);
  if constexpr (std::is_constructible_v<T, Device&, const Info&>) {
    handle = allocator.make<T>(VK_SYSTEM_ALLOCATION_SCOPE_OBJECT, device, info)->handle();
  } else {
    handle = allocator.make<T>(VK_SYSTEM_ALLOCATION_SCOPE_OBJECT, info)->handle();
  }
}

// The usual vkDestroy*.
template <typename T>
void destroy_object(Device& device, T* object, const VkAllocationCallbacks* callbacks) {
  device.allocator().overridden_by(callbacks).destroy(object);
}

}  // namespace scoria::api
