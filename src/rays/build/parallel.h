#pragma once

#include <cstdint>

#include "base/function_ref.h"

namespace scoria::rays {

// Calls body(index) for each index below the count, on any threads. It throws if a call does, or is left out. What a
// build gives never depends on the threads.
using ParallelFor = FunctionRef<void(uint32_t count, FunctionRef<void(uint32_t index)> body)>;

inline constexpr auto kInOrder = [](uint32_t count, FunctionRef<void(uint32_t)> body) {
  for (uint32_t index = 0; index < count; ++index) body(index);
};

// Primitives that are worth a task.
inline constexpr uint32_t kChunkSize = 4096;

}  // namespace scoria::rays
