#pragma once

#include <cstdint>

#include "base/shader_stage.h"

namespace scoria::exec {

// One part of a command that is decoded from device memory: a sequence of generated commands, or a region of an
// indirect copy.
struct Sequence {
  uint32_t index = 0;
  // Where in an indirect execution set each stage's shader came from. It is the sub-index of instrumentation results.
  PerStage<uint32_t> execution_set_indices{};
};

}  // namespace scoria::exec
