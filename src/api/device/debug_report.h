#pragma once

#include "vulkan_additions.h"

namespace scoria::api {

// A callback of VK_EXT_debug_report, in the form of a messenger.
class ReportAdapter {
 public:
  explicit ReportAdapter(const VkDebugReportCallbackCreateInfoEXT& callback);
  ReportAdapter(const ReportAdapter&) = delete;
  ReportAdapter& operator=(const ReportAdapter&) = delete;

  const VkDebugUtilsMessengerCreateInfoEXT& messenger() const { return messenger_; }

 private:
  VkDebugReportCallbackCreateInfoEXT callback_;
  VkDebugUtilsMessengerCreateInfoEXT messenger_;  // points to callback_
};

}  // namespace scoria::api
