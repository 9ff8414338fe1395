// VK_EXT_debug_report, the forerunner of debug utils' messengers.

#include "api/device/debug_report.h"

#include "api/device/instance.h"
#include "api/device/messengers.h"
#include "api/registry/entry_point.h"
#include "base/error.h"

namespace scoria::api {
namespace {

struct Severity {
  VkDebugReportFlagBitsEXT report;
  VkDebugUtilsMessageSeverityFlagBitsEXT utils;
};
constexpr Severity kSeverities[] = {
    {VK_DEBUG_REPORT_ERROR_BIT_EXT, VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT},
    {VK_DEBUG_REPORT_WARNING_BIT_EXT, VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT},
    {VK_DEBUG_REPORT_PERFORMANCE_WARNING_BIT_EXT, VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT},
    {VK_DEBUG_REPORT_INFORMATION_BIT_EXT, VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT},
    {VK_DEBUG_REPORT_DEBUG_BIT_EXT, VK_DEBUG_UTILS_MESSAGE_SEVERITY_VERBOSE_BIT_EXT},
};

VkDebugUtilsMessageSeverityFlagsEXT severities_of(VkDebugReportFlagsEXT flags) {
  VkDebugUtilsMessageSeverityFlagsEXT severities = 0;
  for (const Severity& severity : kSeverities) {
    if ((flags & severity.report) != 0) severities |= severity.utils;
  }
  return severities;
}

VkDebugReportFlagsEXT flag_of(VkDebugUtilsMessageSeverityFlagBitsEXT utils, VkDebugUtilsMessageTypeFlagsEXT types) {
  const bool is_performance = (types & VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT) != 0;
  if (is_performance && utils == VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT) {
    return VK_DEBUG_REPORT_PERFORMANCE_WARNING_BIT_EXT;
  }
  for (const Severity& severity : kSeverities) {
    if (severity.utils == utils) return severity.report;
  }
  return 0;
}

VkBool32 report(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
                const VkDebugUtilsMessengerCallbackDataEXT* message, void* user_data) {
  const auto& callback = *static_cast<const VkDebugReportCallbackCreateInfoEXT*>(user_data);
  const VkDebugReportFlagsEXT flag = flag_of(severity, types);
  if ((callback.flags & flag) == 0) return VK_FALSE;
  return callback.pfnCallback(flag, VK_DEBUG_REPORT_OBJECT_TYPE_UNKNOWN_EXT, 0, 0, message->messageIdNumber,
                              message->pMessageIdName != nullptr ? message->pMessageIdName : "", message->pMessage,
                              callback.pUserData);
}

class ReportCallback : public ObjectOf<VkDebugReportCallbackEXT> {
 public:
  ReportCallback(Messengers& list, const VkDebugReportCallbackCreateInfoEXT& info) : list_(list), adapter_(info) {
    list_.add(adapter_.messenger());
  }
  ~ReportCallback() { list_.remove(adapter_.messenger()); }

 private:
  Messengers& list_;
  ReportAdapter adapter_;
};

void create_callback(Instance& instance, const VkDebugReportCallbackCreateInfoEXT& info,
                     const VkAllocationCallbacks* callbacks, VkDebugReportCallbackEXT& handle) {
  if (instance.messengers() == nullptr) fail_invalid("VK_EXT_debug_report is not enabled");
  const Allocator allocator = instance.allocator().overridden_by(callbacks);
  handle = allocator.make<ReportCallback>(VK_SYSTEM_ALLOCATION_SCOPE_OBJECT, *instance.messengers(), info)->handle();
}

void destroy_callback(Instance& instance, ReportCallback* callback, const VkAllocationCallbacks* callbacks) {
  instance.allocator().overridden_by(callbacks).destroy(callback);
}

// The loader shows the application's own message to each driver, and then calls the callbacks itself. They would hear
// it twice if a driver called them too.
void see_message(Instance& /*instance*/, VkDebugReportFlagsEXT, VkDebugReportObjectTypeEXT, uint64_t /*object*/,
                 size_t /*location*/, int32_t /*code*/, const char* /*prefix*/, const char* /*text*/) {}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateDebugReportCallbackEXT, create_callback),
                    SCORIA_ENTRY(vkDestroyDebugReportCallbackEXT, destroy_callback),
                    SCORIA_ENTRY(vkDebugReportMessageEXT, see_message))

}  // namespace

ReportAdapter::ReportAdapter(const VkDebugReportCallbackCreateInfoEXT& callback)
    : callback_(callback),
      messenger_{.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
                 .messageSeverity = severities_of(callback.flags),
                 .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT |
                                VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT |
                                VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT,
                 .pfnUserCallback = report,
                 .pUserData = &callback_} {}

}  // namespace scoria::api
