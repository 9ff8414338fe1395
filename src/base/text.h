#pragma once

#include <cstdarg>
#include <string>

namespace scoria {

[[gnu::format(printf, 1, 2)]] std::string format_text(const char* format, ...);
[[gnu::format(printf, 1, 0)]] std::string format_text_list(const char* format, va_list arguments);

}  // namespace scoria
