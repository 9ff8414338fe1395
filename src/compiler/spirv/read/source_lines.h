#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "compiler/spirv/read/binary.h"
#include "runtime/shader_info.h"

namespace scoria::spirv {

struct SourcePosition {
  Id file = 0;  // an OpString
  uint32_t line = 0;

  auto operator<=>(const SourcePosition&) const = default;
};

// OpLine, or DebugLine of NonSemantic.Shader.DebugInfo.
bool starts_line(const Binary& binary, Instruction instruction);
// OpNoLine or DebugNoLine.
bool ends_line(const Binary& binary, Instruction instruction);

// These three throw Error if the debug information is damaged.
// Of an instruction that starts a line. Compilers give line 0 to code of their own.
SourcePosition position_of(const Binary& binary, Instruction line);
// Where the function's definition starts, or else its first line.
std::optional<SourcePosition> position_of(const Binary& binary, const Function& function);
std::string_view string_of(const Binary& binary, Id id);

// As the source has it, of a function or a variable. Empty if the module does not say.
std::string source_name(const Binary& binary, Id id);

// What the module says about an instruction. Slow: for reports. Damaged debug information gives less, not an error.
runtime::SourceLine locate(const Binary& binary, Site site);

}  // namespace scoria::spirv
