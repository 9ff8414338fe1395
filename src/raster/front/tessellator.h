#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "compiler/spirv/reflection.h"

namespace scoria::raster::front {

inline constexpr uint32_t kMaxTessellationLevel = 64;

struct TessellationMode {
  spirv::Primitive domain = spirv::Primitive::Triangles;
  spirv::Spacing spacing = spirv::Spacing::Equal;
  bool point_mode = false;
  bool negative_area = false;  // of triangles, in (u, v)

  uint32_t corners_each() const { return point_mode ? 1 : domain == spirv::Primitive::Isolines ? 2 : 3; }
  bool operator==(const TessellationMode&) const = default;
};

struct TessellationLevels {
  std::array<float, 4> outer{};
  std::array<float, 2> inner{};

  bool operator==(const TessellationLevels&) const = default;
};

// A subdivided domain. Coordinates are multiples of 2^-23, so that 1 - x is exact.
struct TessellationPattern {
  std::vector<float> u;
  std::vector<float> v;
  std::vector<uint32_t> corners;  // of each primitive: positions in u and v
};

// The fixed-function stage between the two tessellation shaders.
class Tessellator {
 public:
  // Valid until the next call. A discarded patch gives an empty pattern. Repeating the last call costs nothing.
  const TessellationPattern& tessellate(const TessellationMode& mode, const TessellationLevels& levels);

 private:
  TessellationMode mode_;
  TessellationLevels levels_;
  TessellationPattern pattern_;
};

}  // namespace scoria::raster::front
