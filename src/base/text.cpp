#include "base/text.h"

#include <algorithm>
#include <cstdio>

namespace scoria {

std::string format_text_list(const char* format, va_list arguments) {
  va_list measured;
  va_copy(measured, arguments);
  const int length = std::vsnprintf(nullptr, 0, format, measured);
  va_end(measured);
  std::string text(std::max(length, 0), '\0');
  std::vsnprintf(text.data(), text.size() + 1, format, arguments);
  return text;
}

std::string format_text(const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  std::string text = format_text_list(format, arguments);
  va_end(arguments);
  return text;
}

}  // namespace scoria
