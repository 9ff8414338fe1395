#pragma once

#include <cstdint>

#include "runtime/probe.h"

namespace scoria::exec {

struct Texels {
  uint32_t lanes = 0;  // that touch one
  uint32_t size_bytes = 0;
};

// Takes those of `lanes` that name the same descriptors as the first, and sets the address of the texel or compressed
// block that each touches in a TexelAccess. Of the texels that a sample reads, it is the one under the coordinates in
// the nearest level.
Texels take_texels(const runtime::Probe& probe, const runtime::ProbeFrame& frame, uint32_t& lanes, uint64_t* addresses);

}  // namespace scoria::exec
