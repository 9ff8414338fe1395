#pragma once

#include <cstdint>

// Past these a module is refused. They bound the time and memory that any input can cost, and leave room for all of
// the "Universal Limits" of the SPIR-V specification. Nesting has no limit, as nothing here recurses on the stack.
namespace scoria::spirv {

inline constexpr uint32_t kMaxModuleBytes = 64U << 20;
inline constexpr uint32_t kMaxIdBound = 4194304;
inline constexpr uint32_t kMaxDecorations = 1U << 22;
inline constexpr uint32_t kMaxWorkgroupBytes = 1U << 20;
inline constexpr uint32_t kMaxWorkgroupInvocations = 1024;

inline constexpr uint32_t kMaxRayQueries = 1024;  // in one array

// The Function, Private and Output variables of one invocation, with a function's counted for each copy. Those of up to
// kSmallVariableScalars components do not count, so that a module can have as many as SPIR-V allows.
inline constexpr uint32_t kMaxPrivateBytes = 2U << 20;
inline constexpr uint32_t kSmallVariableScalars = 16;

// The cooperative matrices of a workgroup and all its subgroups, at 4 bytes an element.
inline constexpr uint32_t kMaxMatrixBytes = 128U << 20;

// Inlining and large types let a small module ask for a lot of work. These limits grow with the module, so that none
// is refused merely for being long.
struct ExpansionLimit {
  const char* what;
  uint32_t base;
  uint32_t per_instruction;  // of the module
};

inline constexpr ExpansionLimit kMaxInlinedInstructions{"instructions with its calls inlined", 1U << 20, 2};
inline constexpr ExpansionLimit kMaxIrInstructions{"IR instructions", 2U << 20, 16};
inline constexpr ExpansionLimit kMaxScalars{"components in all its values", 4U << 20, 16};
// A member or element counts whenever a whole composite is made, loaded or stored.
inline constexpr ExpansionLimit kMaxTypeParts{"visits to members and elements", 64U << 20, 16};

}  // namespace scoria::spirv
