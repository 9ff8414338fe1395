#pragma once

#include <mutex>
#include <vector>

#include "vulkan_additions.h"

namespace scoria::api {

class Messenger;

// The VK_EXT_debug_utils messengers of an instance. Thread-safe.
class Messengers {
 public:
  void add(const Messenger& messenger);
  void remove(const Messenger& messenger);
  void send(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
            const VkDebugUtilsMessengerCallbackDataEXT& message);

 private:
  std::mutex mutex_;
  std::vector<const Messenger*> messengers_;
};

}  // namespace scoria::api
