#pragma once

#include <cstdint>
#include <memory>
#include <string_view>

#include "api/device/allocator.h"
#include "api/device/messengers.h"
#include "api/device/object.h"
#include "api/device/physical_device.h"
#include "api/registry/extension_set.h"

namespace scoria::api {

class Instance : public ObjectOf<VkInstance> {
 public:
  Instance(const VkInstanceCreateInfo& info, const Allocator& allocator);

  const Allocator& allocator() const { return allocator_; }
  // The highest version that the application means to use.
  uint32_t api_version() const { return api_version_; }
  bool has_extension(std::string_view name) const { return extensions_.contains(name); }
  PhysicalDevice& physical_device() { return physical_device_; }
  // Null unless VK_EXT_debug_utils or VK_EXT_debug_report is enabled.
  Messengers* messengers() const { return messengers_.get(); }

 private:
  Allocator allocator_;
  uint32_t api_version_;
  ExtensionSet extensions_;
  PhysicalDevice physical_device_;
  std::shared_ptr<Messengers> messengers_;  // shared with compiler threads, which may outlive the instance
};

}  // namespace scoria::api
