// Messengers and object names. Labels belong to queues and command buffers.

#include "api/device/debug_utils.h"

#include "api/device/device.h"
#include "api/device/instance.h"
#include "api/registry/entry_point.h"

namespace scoria::api {

class Messenger : public ObjectOf<VkDebugUtilsMessengerEXT> {
 public:
  Messenger(Messengers& list, const VkDebugUtilsMessengerCreateInfoEXT& info) : list_(list), info_(info) {
    list_.add(*this);
  }
  ~Messenger() { list_.remove(*this); }

  void send(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
            const VkDebugUtilsMessengerCallbackDataEXT& message) const {
    if ((info_.messageSeverity & severity) == 0 || (info_.messageType & types) == 0) return;
    info_.pfnUserCallback(severity, types, &message, info_.pUserData);
  }

 private:
  Messengers& list_;
  VkDebugUtilsMessengerCreateInfoEXT info_;
};

void Messengers::add(const Messenger& messenger) {
  const std::lock_guard lock(mutex_);
  messengers_.push_back(&messenger);
}

void Messengers::remove(const Messenger& messenger) {
  const std::lock_guard lock(mutex_);
  std::erase(messengers_, &messenger);
}

void Messengers::send(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
                      const VkDebugUtilsMessengerCallbackDataEXT& message) {
  const std::lock_guard lock(mutex_);
  for (const Messenger* messenger : messengers_) messenger->send(severity, types, message);
}

namespace {

void create_messenger(Instance& instance, const VkDebugUtilsMessengerCreateInfoEXT& info,
                      const VkAllocationCallbacks* callbacks, VkDebugUtilsMessengerEXT& handle) {
  const Allocator allocator = instance.allocator().overridden_by(callbacks);
  handle = allocator.make<Messenger>(VK_SYSTEM_ALLOCATION_SCOPE_OBJECT, instance.messengers(), info)->handle();
}

void destroy_messenger(Instance& instance, Messenger* messenger, const VkAllocationCallbacks* callbacks) {
  instance.allocator().overridden_by(callbacks).destroy(messenger);
}

void submit_message(Instance& instance, VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                    VkDebugUtilsMessageTypeFlagsEXT types, const VkDebugUtilsMessengerCallbackDataEXT& message) {
  instance.messengers().send(severity, types, message);
}

// Depending on its version, the loader passes its own handles for these, which must not be dereferenced.
bool may_belong_to_loader(VkObjectType type) {
  switch (type) {
    case VK_OBJECT_TYPE_UNKNOWN:
    case VK_OBJECT_TYPE_INSTANCE:
    case VK_OBJECT_TYPE_PHYSICAL_DEVICE:
    case VK_OBJECT_TYPE_SURFACE_KHR:
    case VK_OBJECT_TYPE_DISPLAY_KHR:
    case VK_OBJECT_TYPE_DISPLAY_MODE_KHR:
    case VK_OBJECT_TYPE_DEBUG_REPORT_CALLBACK_EXT:
    case VK_OBJECT_TYPE_DEBUG_UTILS_MESSENGER_EXT: return true;
    default: return false;
  }
}

void set_object_name(Device& /*device*/, const VkDebugUtilsObjectNameInfoEXT& info) {
  if (info.objectHandle == 0 || may_belong_to_loader(info.objectType)) return;
  Object::from_raw_handle(info.objectHandle)->debug_name().set(info.pObjectName != nullptr ? info.pObjectName : "");
}

// Tags are for layers: Vulkan has no way to read one back.
void set_object_tag(Device& /*device*/, const VkDebugUtilsObjectTagInfoEXT& /*info*/) {}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateDebugUtilsMessengerEXT, create_messenger),
                    SCORIA_ENTRY(vkDestroyDebugUtilsMessengerEXT, destroy_messenger),
                    SCORIA_ENTRY(vkSubmitDebugUtilsMessageEXT, submit_message),
                    SCORIA_ENTRY(vkSetDebugUtilsObjectNameEXT, set_object_name),
                    SCORIA_ENTRY(vkSetDebugUtilsObjectTagEXT, set_object_tag))

}  // namespace
}  // namespace scoria::api
