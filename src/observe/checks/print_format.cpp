#include "observe/checks/print_format.h"

#include <algorithm>
#include <bit>
#include <optional>
#include <string_view>

#include "base/escape.h"
#include "base/text.h"

namespace scoria::observe {
namespace {

constexpr std::string_view kDigits = "0123456789";
constexpr std::string_view kFloatConversions = "aAeEfFgG";
constexpr size_t kMaxFlags = 5;
constexpr size_t kMaxDigits = 3;  // of a width or a precision

// %[flags][width][.precision][vN][length]letter
struct Conversion {
  std::string options;  // flags, width and precision, and nothing else: only these reach the C library
  char letter = 0;
};

std::string_view take_any_of(std::string_view& text, std::string_view characters, size_t most) {
  const std::string_view taken = text.substr(0, std::min(text.find_first_not_of(characters), most));
  text.remove_prefix(taken.size());
  return taken;
}

// `text` starts after the percent sign. The argument's type says how many components and bits there are, so what the
// format says of them is skipped.
std::optional<Conversion> take_conversion(std::string_view& text) {
  Conversion conversion;
  conversion.options = take_any_of(text, "-+ #0", kMaxFlags);
  conversion.options += take_any_of(text, kDigits, kMaxDigits);
  if (!take_any_of(text, ".", 1).empty()) {
    conversion.options += '.';
    conversion.options += take_any_of(text, kDigits, kMaxDigits);
  }
  if (!take_any_of(text, "v", 1).empty()) take_any_of(text, kDigits, 1);
  take_any_of(text, "hl", 2);
  const std::string_view letter = take_any_of(text, "diouxXpcsaAeEfFgG", 1);
  if (letter.empty()) return std::nullopt;
  conversion.letter = letter.front();
  return conversion;
}

std::string format_scalar(const Conversion& conversion, uint64_t value, uint32_t bits) {
  const std::string start = "%" + conversion.options;
  const char letter = conversion.letter;
  if (kFloatConversions.find(letter) != std::string_view::npos) {
    const double number =
        bits == 64 ? std::bit_cast<double>(value) : std::bit_cast<float>(static_cast<uint32_t>(value));
    return format_text((start + letter).c_str(), number);
  }
  switch (letter) {
    case 'd':
    case 'i': return format_text((start + "ld").c_str(), static_cast<int64_t>(value << (64 - bits)) >> (64 - bits));
    case 'p': return format_text("0x%lx", value);
    case 'c': return {static_cast<char>(value)};
    case 's': return format_text("%lu", value);
    default: return format_text((start + 'l' + letter).c_str(), value);
  }
}

// Line breaks, tabs and backslashes are the shader's to print. Other control characters are escaped.
std::string safe_for_terminal(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const size_t end = std::min(text.find_first_of("\n\t\\"), text.size());
    safe += printable(text.substr(0, end));
    safe += text.substr(end, 1);
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return safe;
}

}  // namespace

std::string format_print(const runtime::Probe& print, std::span<const uint64_t> values) {
  std::string text;
  std::span<const runtime::PrintArgument> arguments = print.arguments;
  for (std::string_view rest = print.format; !rest.empty();) {
    const char character = rest.front();
    rest.remove_prefix(1);
    std::string_view after = rest;
    const std::optional<Conversion> conversion = character == '%' ? take_conversion(after) : std::nullopt;
    if (!conversion || arguments.empty() || arguments.front().scalars > values.size()) {
      text += character;
      if (character == '%') take_any_of(rest, "%", 1);
      continue;
    }
    const runtime::PrintArgument& argument = arguments.front();
    text += argument.text;
    for (uint32_t index = 0; index < argument.scalars; ++index) {
      text += (index != 0 ? ", " : "") + format_scalar(*conversion, values[index], argument.bits);
    }
    // GL_EXT_debug_printf spells a 64-bit number %ul too.
    if (conversion->letter == 'u' && argument.bits == 64) take_any_of(after, "l", 1);
    rest = after;
    values = values.subspan(argument.scalars);
    arguments = arguments.subspan(1);
  }
  if (text.ends_with('\n')) text.pop_back();
  return safe_for_terminal(text);
}

}  // namespace scoria::observe
