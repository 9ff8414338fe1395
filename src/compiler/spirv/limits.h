#pragma once

#include <cstdint>

// Past these a module is refused. They bound the time, memory and stack that any input can cost.
namespace scoria::spirv {

inline constexpr uint32_t kMaxModuleBytes = 64U << 20;
inline constexpr uint32_t kMaxIdBound = 4194304;
inline constexpr uint32_t kMaxDecorations = 1U << 22;
inline constexpr uint32_t kMaxTypeDepth = 255;
// Of control constructs and calls together.
inline constexpr uint32_t kMaxNesting = 512;
// After all calls are inlined.
inline constexpr uint32_t kMaxInlinedInstructions = 1U << 20;
inline constexpr uint32_t kMaxIrInstructions = 2U << 20;
// The components of all values that translation makes.
inline constexpr uint32_t kMaxScalars = 4U << 20;
// Function, Private and Output variables of one invocation, with a function's counted at each call.
inline constexpr uint32_t kMaxPrivateBytes = 2U << 20;
inline constexpr uint32_t kMaxWorkgroupBytes = 1U << 20;
inline constexpr uint32_t kMaxWorkgroupInvocations = 1024;

}  // namespace scoria::spirv
