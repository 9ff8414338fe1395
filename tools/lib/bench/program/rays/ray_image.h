#pragma once

#include <cstdint>
#include <glm/vec3.hpp>
#include <vector>

#include "bench/program/rays/hits.h"
#include "bench/program/rays/landscape.h"

// The benchmark's rays are made on the host, so that every tracer gets the same ones.
namespace scoria::benchmark {

enum class RayKind { Primary, Shadow, Bounce };

struct Ray {
  glm::vec3 origin;
  float t_min;
  glm::vec3 direction;
  float t_max;  // 0: this pixel has no ray, and reports a miss

  bool exists() const { return t_max > 0; }
};

// A ray for each pixel, row by row.
struct RayImage {
  RayKind kind;
  uint32_t width;
  uint32_t height;
  std::vector<Ray> rays;
};

RayImage camera_rays(uint32_t width);

// From where the camera's rays hit: towards the sun's disc, or over the hemisphere as a matt surface scatters light.
// Only the triangle is taken from each hit, so tracers that round differently still get the same rays.
RayImage secondary_rays(RayKind kind, const Landscape& landscape, const RayImage& camera, const std::vector<Hit>& hits);

// RGBA8 pixels that show what each ray hit.
std::vector<uint32_t> picture_of(const Landscape& landscape, const RayImage& image, const std::vector<Hit>& hits);

}  // namespace scoria::benchmark
