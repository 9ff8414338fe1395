#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "api/harness.h"
#include "api/harness/extended_gpu.h"
#include "gpu/rays.h"

namespace scoria::test {

using Words = std::vector<uint32_t>;
using Position = std::array<float, 3>;
using Triangle = std::array<Position, 3>;

inline constexpr uint32_t kMiss = ~0U;

struct Ray {
  Position origin{};
  Position direction{0, 0, 1};
  float t_min = 0;
  float t_max = 1000;
  uint32_t flags = 0;
  uint32_t mask = 0xff;
};

struct Hit {
  uint32_t primitive = kMiss;
  uint32_t geometry = 0;
  uint32_t instance = 0;
  uint32_t is_front = 0;
  float t = 0;
  std::array<float, 2> barycentrics{};
  uint32_t candidates = 0;  // that the shader was asked about

  bool operator==(const Hit&) const = default;
};

// A device with all the ray extensions that Debian's validation layer knows.
class RayGpu : public ExtendedGpu {
 public:
  explicit RayGpu(Validate validate = Validate::Yes, std::vector<Extension> extensions = {});

  Geometry geometry_of(const std::vector<Triangle>& triangles);
  // A top level with one instance of a new bottom level.
  AccelerationStructure scene_of(const std::vector<Geometry>& geometries);
  AccelerationStructure top_over(const StoredStructure& bottom_level);

  // By ray queries. Candidate triangles are accepted if their number is even, and boxes are hit at their number + 1.
  Pipeline cast_pipeline(VkAccelerationStructureKHR top_level, const Buffer& rays, const Buffer& hits);
  std::vector<Hit> cast(VkAccelerationStructureKHR top_level, const std::vector<Ray>& rays);
  // The primitive that a ray along z hits at each of x = 0.25, 1.25 and so on, with y = 0.25.
  Words scan(VkAccelerationStructureKHR top_level, uint32_t count);

 private:
  Spirv cast_shader_;
};

// With its right angle at (x, 0, z) and legs of length 1, so that scan() finds it.
inline Triangle triangle_at(float x, float z = 1) { return {{{x, 0, z}, {x + 1, 0, z}, {x, 1, z}}}; }

inline VkTransformMatrixKHR translation(float x, float y, float z) {
  return {{{1, 0, 0, x}, {0, 1, 0, y}, {0, 0, 1, z}}};
}

}  // namespace scoria::test
