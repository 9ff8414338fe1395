#pragma once

#include <cstdint>
#include <glm/vec3.hpp>
#include <vector>

#include "scene/textures.h"

// The meshes of the landscape. Each has about the given number of triangles, and the same outline at any number.
namespace scoria::benchmark {

struct TriangleMesh {
  std::vector<glm::vec3> positions;
  std::vector<glm::uvec3> triangles;
};

// Numbers that are the same in every run. Draw one to a statement, or in braces, as arguments have no fixed order.
class Random {
 public:
  explicit Random(uint32_t seed) : state_(scene::scramble(seed)) {}

  float between(float low, float high) { return low + (high - low) * scene::scramble_to_unit(state_++); }
  glm::vec3 direction();

 private:
  uint32_t state_;
};

// Level near the origin, and rising to hills.
float ground_height(float x, float z);

TriangleMesh make_ground(uint32_t triangles);               // fine at the origin, and coarse far from it
TriangleMesh make_temple(uint32_t triangles);               // huge slabs, and columns of long slivers
TriangleMesh make_statue(uint32_t triangles);               // a dense, even surface
TriangleMesh make_rock(uint32_t triangles, uint32_t seed);  // of radius about 1
TriangleMesh make_grass(uint32_t triangles);                // thin blades, on a disc of radius 2
TriangleMesh make_tree(uint32_t triangles, uint32_t seed);  // leaves make up the exact number

}  // namespace scoria::benchmark
