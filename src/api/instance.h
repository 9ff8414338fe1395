#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "api/allocator.h"
#include "api/object.h"
#include "api/physical_device.h"

namespace scoria::api {

struct Extension;

class Instance : public ObjectOf<VkInstance, VK_OBJECT_TYPE_INSTANCE> {
 public:
  Instance(const VkInstanceCreateInfo& info, const Allocator& allocator);

  const Allocator& allocator() const { return allocator_; }
  // The highest version that the application means to use.
  uint32_t api_version() const { return api_version_; }
  std::span<const Extension* const> extensions() const { return extensions_; }
  PhysicalDevice& physical_device() { return physical_device_; }

 private:
  Allocator allocator_;
  uint32_t api_version_;
  std::vector<const Extension*> extensions_;
  PhysicalDevice physical_device_;
};

}  // namespace scoria::api
