#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <set>

#include "runtime/heap_tables.h"
#include "vulkan_additions.h"

namespace scoria::api {

class Device;

// What a device keeps for VK_EXT_descriptor_heap. Thread-safe.
class HeapState {
 public:
  // Before the device has any memory.
  explicit HeapState(Device& device);

  runtime::HeapTables& tables() const { return *tables_; }

  // The descriptor of a view. It is the same for equal views, and valid until their image is destroyed.
  runtime::ViewReference describe_view(const VkImageViewCreateInfo& info, VkDescriptorType type);

  // A sampler's descriptor holds its border colour, so an index only has to be unique. Throws Error if none is free, or
  // if the one requested is not.
  uint32_t register_border_color(std::optional<uint32_t> requested);
  void unregister_border_color(uint32_t index);

 private:
  Device& device_;
  std::shared_ptr<runtime::HeapTables> tables_;
  std::mutex mutex_;  // also for each Image::heap_views
  std::set<uint32_t> border_indices_;
  uint32_t next_border_index_ = 0;
};

// The spirv::ViewTraits that follow from a format.
uint8_t view_traits_of(uint32_t format_id);

}  // namespace scoria::api
