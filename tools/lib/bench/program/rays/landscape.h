#pragma once

#include <array>
#include <cstdint>
#include <glm/mat4x4.hpp>
#include <vector>

#include "bench/program/rays/shapes.h"

namespace scoria::benchmark {

struct Instance {
  uint32_t mesh;
  glm::mat4 transform;
  glm::vec3 color;
};

// Temples and statues in a clearing among rocks, grass and trees.
struct Landscape {
  // The meshes have this many triangles between them. The instances are the same at any number.
  explicit Landscape(uint32_t triangles);

  // Of a triangle, in world space.
  std::array<glm::vec3, 3> corners(uint32_t instance, uint32_t primitive) const;

  std::vector<TriangleMesh> meshes;
  std::vector<Instance> instances;
};

// Where wind moves a vertex of a mesh to: further than most triangles are wide.
glm::vec3 swayed(glm::vec3 position);

}  // namespace scoria::benchmark
