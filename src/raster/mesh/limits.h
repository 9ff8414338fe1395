#pragma once

#include <cstdint>

namespace scoria::raster::mesh {

// Of the workgroups that a draw or a task workgroup launches. Larger counts are clamped.
inline constexpr uint32_t kMaxWorkgroupsPerAxis = 65536;
inline constexpr uint32_t kMaxWorkgroups = 1U << 22;

}  // namespace scoria::raster::mesh
