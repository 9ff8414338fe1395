#pragma once

#include <cstdint>

#include "demo/counters.h"

namespace scoria::demo {

struct PathTracingInfo {
  uint32_t width = 1280;  // of a picture of 16 by 9
  uint32_t samples = 64;  // paths for each pixel
};

// Renders the demo's scene with a ray pipeline, saves the picture, and prints times and counters.
void path_trace(CountingDevice& device, const PathTracingInfo& info, const char* picture_path);

}  // namespace scoria::demo
