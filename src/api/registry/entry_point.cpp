#include "api/registry/entry_point.h"

#include <exception>
#include <new>
#include <stdexcept>
#include <system_error>

#include "api/command/command_buffer.h"
#include "base/error.h"
#include "base/log.h"

namespace scoria::api {
namespace {

// Programs provoke some results on purpose and carry on, so those must not be printed in a healthy run.
LogLevel log_level_of(VkResult result) {
  const bool routine = result > VK_SUCCESS || result == VK_ERROR_OUT_OF_POOL_MEMORY ||
                       result == VK_ERROR_FORMAT_NOT_SUPPORTED || result == VK_ERROR_OUT_OF_DATE_KHR;
  // A lost device has already had its one report.
  return routine || result == VK_ERROR_DEVICE_LOST ? LogLevel::Debug : LogLevel::Error;
}

VkResult report(const char* command, VkResult result, const char* reason) {
  log(log_level_of(result), "%s: %s", command, reason);
  return result;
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
    // No thread or file descriptor was to be had.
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

}  // namespace scoria::api
