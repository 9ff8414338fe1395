#include "rays/trace/intersect.h"

#include <cmath>

namespace scoria::rays {

uint32_t settle_edges(uint32_t lanes, const ShearedTriangles& corners, EdgeAreas& areas) {
  uint32_t outside = 0;
  for_each_bit(lanes, [&](uint32_t lane) {
    std::array<double, 3> exact{};
    int side_sum = 0;
    for (uint32_t corner = 0; corner < 3; ++corner) {
      const double from_x = corners.x[(corner + 1) % 3][lane];
      const double from_y = corners.y[(corner + 1) % 3][lane];
      const double to_x = corners.x[(corner + 2) % 3][lane];
      const double to_y = corners.y[(corner + 2) % 3][lane];
      exact[corner] = from_x * to_y - from_y * to_x;
      // A ray right on the edge is taken to pass a little further along x, and far less along y.
      const double side = exact[corner] != 0 ? exact[corner] : from_y != to_y ? from_y - to_y : to_x - from_x;
      side_sum += static_cast<int>(side > 0) - static_cast<int>(side < 0);
    }
    if (std::abs(side_sum) != 3) outside |= 1U << lane;
    // Scaled, as they may be too small for floats.
    const double whole = std::abs(exact[0] + exact[1] + exact[2]);
    for (uint32_t corner = 0; corner < 3; ++corner) areas[corner][lane] = static_cast<float>(exact[corner] / whole);
  });
  return outside;
}

}  // namespace scoria::rays
