#pragma once

#include <string>
#include <string_view>

namespace scoria {

// Text from the application may hold anything. These make it safe to write, and replace bytes that are not UTF-8.

// The text in quotes and on one line. It is a valid JSON string, and safe to print on a terminal.
std::string quoted_text(std::string_view text);

// The same, but it adds no quotes and leaves those in the text as they are.
std::string printable(std::string_view text);

// The longest prefix that fits and does not end inside a UTF-8 character.
std::string_view cut_to_bytes(std::string_view text, size_t size_bytes);

}  // namespace scoria
