#pragma once

#include <cstdint>
#include <string>

// The specification's names for SPIR-V's numbers, for error messages.
namespace scoria::spirv {

enum class NameKind : uint8_t { Opcode, GlslInstruction, BuiltIn, Dim, ExecutionMode, StorageClass };

// Null if the grammar has no such number.
const char* find_name(NameKind kind, uint32_t number);

// The name, or the number if the grammar lacks it.
inline std::string name_of(NameKind kind, uint32_t number) {
  if (const char* name = find_name(kind, number)) return name;
  return (kind == NameKind::Opcode ? "opcode " : "") + std::to_string(number);
}

inline std::string opcode_name(uint32_t opcode) { return name_of(NameKind::Opcode, opcode); }

}  // namespace scoria::spirv
