#pragma once

#include "compiler/jit/module/patterned_access.h"

namespace scoria::jit {

// Reads 1, 2 or 4 bytes for each lane, with a few wide loads and constant shuffles. They are the low bytes of the
// lanes' words, whose other bytes mean nothing.
Parts read_windows(Simd& simd, const LaneSpans& lanes, uint32_t size_bytes);

}  // namespace scoria::jit
