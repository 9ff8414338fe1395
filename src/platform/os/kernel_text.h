// Parsing the text files of /proc and /sys.

#pragma once

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "platform/os/file.h"

namespace scoria::os {

// Empty if it cannot be read.
inline std::string text_of(const std::string& path) { return read_file(path).value_or(""); }

// Removes and returns the text up to the separator.
inline std::string_view take_field(std::string_view& text, char separator) {
  const std::string_view field = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(field.size() + 1, text.size()));
  return field;
}

// The number that the text starts with. Nothing for "max" and "-1", which stand for no limit.
inline std::optional<uint64_t> leading_number(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  uint64_t number = 0;
  if (std::from_chars(text.begin(), text.end(), number).ec != std::errc()) return {};
  return number;
}

// The number after the label, in the first line that starts with that.
inline std::optional<uint64_t> labelled_number(std::string_view lines, std::string_view label) {
  while (!lines.empty()) {
    const std::string_view line = take_field(lines, '\n');
    if (line.starts_with(label)) return leading_number(line.substr(label.size()));
  }
  return {};
}

}  // namespace scoria::os
