#pragma once

#include <vulkan/vulkan_core.h>

#include <stdexcept>
#include <string>

namespace scoria {

// Fails the Vulkan command that is running: its entry point catches this, logs the reason and returns the result.
class Error : public std::runtime_error {
 public:
  Error(VkResult result, const std::string& reason) : std::runtime_error(reason), result_(result) {}
  VkResult result() const { return result_; }

 private:
  VkResult result_;
};

[[noreturn, gnu::format(printf, 2, 3)]] void fail(VkResult result, const char* format, ...);

// The application broke a rule. The result is VK_ERROR_VALIDATION_FAILED until it leaves the driver.
[[noreturn, gnu::format(printf, 1, 2)]] void fail_invalid(const char* format, ...);

// The request is valid, and Scoria lacks what it needs.
[[noreturn, gnu::format(printf, 1, 2)]] void fail_unsupported(const char* format, ...);

}  // namespace scoria
