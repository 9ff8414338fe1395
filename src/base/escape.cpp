#include "base/escape.h"

#include <bit>
#include <cstdint>

#include "base/text.h"

namespace scoria {
namespace {

constexpr char32_t kReplacementCharacter = 0xFFFD;

struct Character {
  char32_t code = kReplacementCharacter;
  size_t size_bytes = 1;
  bool valid = false;
};

bool is_continuation(char byte) { return (static_cast<uint8_t>(byte) & 0xC0) == 0x80; }

Character first_character(std::string_view text) {
  const auto lead = static_cast<uint8_t>(text.front());
  const auto size_bytes = static_cast<size_t>(std::countl_one(lead));
  if (size_bytes == 0) return {lead, 1, true};
  if (size_bytes == 1 || size_bytes > 4 || size_bytes > text.size()) return {};
  char32_t code = lead & (0x7FU >> size_bytes);
  for (const char byte : text.substr(1, size_bytes - 1)) {
    if (!is_continuation(byte)) return {};
    code = code << 6 | (static_cast<uint8_t>(byte) & 0x3FU);
  }
  constexpr char32_t kMinCodeOfSize[] = {0, 0, 0x80, 0x800, 0x10000};
  const bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
  if (code < kMinCodeOfSize[size_bytes] || code > 0x10FFFF || is_surrogate) return {};
  return {code, size_bytes, true};
}

bool is_control(char32_t code) { return code < 0x20 || (code >= 0x7F && code <= 0x9F); }

// Uses JSON's escapes, which people can read too.
std::string escaped(std::string_view text, bool escape_quotes) {
  std::string result;
  while (!text.empty()) {
    const Character character = first_character(text);
    if (character.code == '\\' || (character.code == '"' && escape_quotes)) {
      result += {'\\', text.front()};
    } else if (character.code == '\n') {
      result += "\\n";
    } else if (character.code == '\t') {
      result += "\\t";
    } else if (!character.valid || is_control(character.code)) {
      result += format_text("\\u%04x", static_cast<unsigned>(character.code));
    } else {
      result += text.substr(0, character.size_bytes);
    }
    text.remove_prefix(character.size_bytes);
  }
  return result;
}

}  // namespace

std::string quoted_text(std::string_view text) { return '"' + escaped(text, true) + '"'; }

std::string printable(std::string_view text) { return escaped(text, false); }

std::string_view cut_to_bytes(std::string_view text, size_t size_bytes) {
  if (text.size() <= size_bytes) return text;
  while (size_bytes > 0 && is_continuation(text[size_bytes])) --size_bytes;
  return text.substr(0, size_bytes);
}

}  // namespace scoria
