#pragma once

#include <cstdint>

#include "compiler/ir/function.h"
#include "compiler/texture/descriptor.h"

// The routines that emit_image_access_call calls, and the frame in which it passes their operands.
namespace scoria::texture {

// Starts the frame that the caller passes. Each operand's lanes follow, and the results replace them.
struct alignas(64) CallHeader {
  void* context;
  uint32_t active_lanes;
  // Filled in by the host function.
  uint64_t image;
  uint64_t sampler;
};

// Whether the call's sampler argument is a descriptor.
bool call_uses_sampler(uint64_t signature);

// The code for one signature and pair of keys. Its arguments are the frame.
ir::Function build_called_access(uint64_t signature, ImageKey image_key, SamplerKey sampler_key);

}  // namespace scoria::texture
