#include "base/error.h"

#include "base/text.h"

namespace scoria {

void fail(VkResult result, const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const std::string reason = format_text_list(format, arguments);
  va_end(arguments);
  throw Error(result, reason);
}

void fail_invalid(const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const std::string reason = format_text_list(format, arguments);
  va_end(arguments);
  throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "invalid input: " + reason);
}

void fail_unsupported(const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const std::string reason = format_text_list(format, arguments);
  va_end(arguments);
  throw Error(VK_ERROR_UNKNOWN, "not supported by Scoria: " + reason);
}

}  // namespace scoria
