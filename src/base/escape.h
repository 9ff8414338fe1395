#pragma once

#include <string>
#include <string_view>

namespace scoria {

// Text from the application may hold anything. These make it safe to write, and replace bytes that are not UTF-8.

// Between quotes, on one line: a JSON string, and also fit for a terminal.
std::string quoted_text(std::string_view text);

// The same without quotes around it or escapes for those inside.
std::string printable(std::string_view text);

// The longest start of the text that fits and does not end inside a character.
std::string_view cut_to_bytes(std::string_view text, size_t size_bytes);

}  // namespace scoria
