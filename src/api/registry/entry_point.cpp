#include "api/registry/entry_point.h"

#include <exception>
#include <new>
#include <stdexcept>
#include <system_error>

#include "api/command/command_buffer.h"
#include "api/device/device.h"
#include "api/device/instance.h"
#include "api/sync/queue.h"
#include "base/error.h"
#include "base/log.h"

namespace scoria::api {
namespace {

// Programs provoke some results on purpose and carry on, so those must not be printed in a healthy run.
LogLevel log_level_of(VkResult result) {
  const bool expected = result > VK_SUCCESS || result == VK_ERROR_OUT_OF_POOL_MEMORY ||
                        result == VK_ERROR_FORMAT_NOT_SUPPORTED || result == VK_ERROR_OUT_OF_DATE_KHR;
  // A lost device has already had its one report.
  return expected || result == VK_ERROR_DEVICE_LOST ? LogLevel::Debug : LogLevel::Error;
}

VkResult report(const char* command, VkResult result, const char* reason) {
  const bool is_invalid_input = result == VK_ERROR_VALIDATION_FAILED_EXT;
  log(log_level_of(result), is_invalid_input ? LogTopic::Validation : LogTopic::General, "%s: %s", command, reason);
  // Programs take VK_ERROR_VALIDATION_FAILED to come from a layer. VK_ERROR_UNKNOWN also means invalid input.
  return is_invalid_input ? VK_ERROR_UNKNOWN : listed_result(command, result);
}

}  // namespace

VkResult result_of_exception(const char* command) noexcept {
  try {
    throw;
  } catch (const Error& error) {
    return report(command, error.result(), error.what());
  } catch (const std::bad_alloc&) {
    return report(command, VK_ERROR_OUT_OF_HOST_MEMORY, "out of host memory");
  } catch (const std::length_error&) {
    return report(command, VK_ERROR_OUT_OF_HOST_MEMORY, "out of host memory");
  } catch (const std::system_error& error) {
    // The system has run out of threads or file descriptors.
    return report(command, VK_ERROR_OUT_OF_HOST_MEMORY, error.what());
  } catch (const std::exception& error) {
    return report(command, VK_ERROR_UNKNOWN, error.what());
  } catch (...) {
    return report(command, VK_ERROR_UNKNOWN, "unknown exception");
  }
}

void detail::record_failure(VkCommandBuffer commands, VkResult result) noexcept {
  if (commands != VK_NULL_HANDLE) from_handle<CommandBuffer>(commands)->note_failure(result);
}

Messengers* detail::messengers_of(VkInstance instance) noexcept {
  return instance != VK_NULL_HANDLE ? from_handle<Instance>(instance)->messengers() : nullptr;
}

Messengers* detail::messengers_of(VkPhysicalDevice physical_device) noexcept {
  if (physical_device == VK_NULL_HANDLE) return nullptr;
  return from_handle<PhysicalDevice>(physical_device)->instance().messengers();
}

Messengers* detail::messengers_of(VkDevice device) noexcept {
  return device != VK_NULL_HANDLE ? messengers_of(from_handle<Device>(device)->physical_device().handle()) : nullptr;
}

Messengers* detail::messengers_of(VkQueue queue) noexcept {
  return queue != VK_NULL_HANDLE ? messengers_of(from_handle<Queue>(queue)->device().handle()) : nullptr;
}

Messengers* detail::messengers_of(VkCommandBuffer commands) noexcept {
  return commands != VK_NULL_HANDLE ? messengers_of(from_handle<CommandBuffer>(commands)->device().handle()) : nullptr;
}

}  // namespace scoria::api
