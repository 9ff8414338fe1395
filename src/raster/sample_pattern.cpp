#include "raster/sample_pattern.h"

#include <algorithm>
#include <cmath>

namespace scoria::raster {
namespace {

struct GridPoint {
  uint8_t x;
  uint8_t y;
};

// Vulkan's standard sample locations. Those for n samples start at index n - 1.
constexpr std::array<GridPoint, 2 * kMaxSamples - 1> kStandardLocations = {{
    // clang-format off
    {8, 8},
    {12, 12}, {4, 4},
    {6, 2}, {14, 6}, {2, 10}, {10, 14},
    {9, 5}, {7, 11}, {13, 9}, {5, 3}, {3, 13}, {1, 7}, {11, 15}, {15, 1},
    // clang-format on
}};

uint8_t snap_to_grid(float coordinate) {
  const float steps = std::floor(coordinate * kSampleGrid + 0.5F);
  return steps > 0 ? static_cast<uint8_t>(std::min<float>(steps, kSampleGrid - 1)) : 0;
}

template <typename LocationOf>
SamplePattern make_pattern(uint32_t count, const LocationOf& location_of) {
  SamplePattern pattern{.count = count, .lowest = kSubpixelsPerPixel};
  for (uint32_t sample = 0; sample < count; ++sample) {
    const GridPoint point = location_of(sample);
    pattern.grid_x[sample] = point.x;
    pattern.grid_y[sample] = point.y;
    pattern.x[sample] = static_cast<float>(point.x) / kSampleGrid;
    pattern.y[sample] = static_cast<float>(point.y) / kSampleGrid;
    pattern.lowest = std::min(pattern.lowest, std::min(point.x, point.y) * kSubpixelsPerSampleStep);
    pattern.highest = std::max(pattern.highest, std::max(point.x, point.y) * kSubpixelsPerSampleStep);
  }
  return pattern;
}

}  // namespace

SamplePattern SamplePattern::of(const MultisampleState& state) {
  return make_pattern(state.samples, [&](uint32_t sample) {
    if (!state.custom_locations_enable) return kStandardLocations[state.samples - 1 + sample];
    const VkSampleLocationEXT& location = state.custom_locations[sample];
    return GridPoint{snap_to_grid(location.x), snap_to_grid(location.y)};
  });
}

SamplePattern SamplePattern::at_centre(uint32_t count) {
  return make_pattern(count, [](uint32_t) { return kStandardLocations[0]; });
}

}  // namespace scoria::raster
