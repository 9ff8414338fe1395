// The messengers of VK_EXT_debug_utils, and the object names of that and of VK_EXT_debug_marker. Labels belong to
// queues and command buffers.

#include "api/device/device.h"
#include "api/device/instance.h"
#include "api/device/messengers.h"
#include "api/registry/entry_point.h"
#include "base/error.h"

namespace scoria::api {
namespace {

Messengers& enabled_messengers(Instance& instance) {
  if (instance.messengers() == nullptr) fail_invalid("VK_EXT_debug_utils is not enabled");
  return *instance.messengers();
}

class Messenger : public ObjectOf<VkDebugUtilsMessengerEXT> {
 public:
  Messenger(Messengers& list, const VkDebugUtilsMessengerCreateInfoEXT& info) : list_(list), info_(info) {
    list_.add(info_);
  }
  ~Messenger() { list_.remove(info_); }

 private:
  Messengers& list_;
  VkDebugUtilsMessengerCreateInfoEXT info_;
};

void create_messenger(Instance& instance, const VkDebugUtilsMessengerCreateInfoEXT& info,
                      const VkAllocationCallbacks* callbacks, VkDebugUtilsMessengerEXT& handle) {
  const Allocator allocator = instance.allocator().overridden_by(callbacks);
  handle = allocator.make<Messenger>(VK_SYSTEM_ALLOCATION_SCOPE_OBJECT, enabled_messengers(instance), info)->handle();
}

void destroy_messenger(Instance& instance, Messenger* messenger, const VkAllocationCallbacks* callbacks) {
  instance.allocator().overridden_by(callbacks).destroy(messenger);
}

void submit_message(Instance& instance, VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                    VkDebugUtilsMessageTypeFlagsEXT types, const VkDebugUtilsMessengerCallbackDataEXT& message) {
  enabled_messengers(instance).call(severity, types, message);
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

bool may_belong_to_loader(VkDebugReportObjectTypeEXT type) {
  switch (type) {
    case VK_DEBUG_REPORT_OBJECT_TYPE_UNKNOWN_EXT:
    case VK_DEBUG_REPORT_OBJECT_TYPE_INSTANCE_EXT:
    case VK_DEBUG_REPORT_OBJECT_TYPE_PHYSICAL_DEVICE_EXT:
    case VK_DEBUG_REPORT_OBJECT_TYPE_SURFACE_KHR_EXT:
    case VK_DEBUG_REPORT_OBJECT_TYPE_DISPLAY_KHR_EXT:
    case VK_DEBUG_REPORT_OBJECT_TYPE_DISPLAY_MODE_KHR_EXT:
    case VK_DEBUG_REPORT_OBJECT_TYPE_DEBUG_REPORT_CALLBACK_EXT_EXT: return true;
    default: return false;
  }
}

void set_name(uint64_t handle, const char* name) {
  if (handle != 0) Object::from_raw_handle(handle)->debug_name().set(name != nullptr ? name : "");
}

void set_object_name(Device& /*device*/, const VkDebugUtilsObjectNameInfoEXT& info) {
  if (!may_belong_to_loader(info.objectType)) set_name(info.objectHandle, info.pObjectName);
}

void set_marker_name(Device& /*device*/, const VkDebugMarkerObjectNameInfoEXT& info) {
  if (!may_belong_to_loader(info.objectType)) set_name(info.object, info.pObjectName);
}

// Tags are for layers: Vulkan has no way to read one back.
template <typename Info>
void set_object_tag(Device& /*device*/, const Info& /*info*/) {}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateDebugUtilsMessengerEXT, create_messenger),
                    SCORIA_ENTRY(vkDestroyDebugUtilsMessengerEXT, destroy_messenger),
                    SCORIA_ENTRY(vkSubmitDebugUtilsMessageEXT, submit_message),
                    SCORIA_ENTRY(vkSetDebugUtilsObjectNameEXT, set_object_name),
                    SCORIA_ENTRY(vkSetDebugUtilsObjectTagEXT, set_object_tag<VkDebugUtilsObjectTagInfoEXT>),
                    SCORIA_ENTRY(vkDebugMarkerSetObjectNameEXT, set_marker_name),
                    SCORIA_ENTRY(vkDebugMarkerSetObjectTagEXT, set_object_tag<VkDebugMarkerObjectTagInfoEXT>))

}  // namespace
}  // namespace scoria::api
