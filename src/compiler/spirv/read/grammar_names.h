#pragma once

#include <cstdint>
#include <string>
#include <string_view>

// The specification's names for SPIR-V's numbers, for error messages.
namespace scoria::spirv {

enum class NameKind : uint8_t { Opcode, GlslInstruction, BuiltIn, Capability, Dim, ExecutionMode, StorageClass };

// Generated: a newline, and then a line of "number name" for each name. Unlike a table of pointers, text needs no
// relocations when the driver is loaded.
std::string_view name_list(NameKind kind);

// The name, or the number if the grammar lacks it.
inline std::string name_of(NameKind kind, uint32_t number) {
  const std::string_view list = name_list(kind);
  const std::string digits = std::to_string(number);
  const std::string line_start = '\n' + digits + ' ';
  const size_t line = list.find(line_start);
  if (line == std::string_view::npos) return (kind == NameKind::Opcode ? "opcode " : "") + digits;
  const std::string_view rest = list.substr(line + line_start.size());
  return std::string(rest.substr(0, rest.find('\n')));
}

inline std::string opcode_name(uint32_t opcode) { return name_of(NameKind::Opcode, opcode); }

}  // namespace scoria::spirv
