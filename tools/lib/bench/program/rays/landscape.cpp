#include "bench/program/rays/landscape.h"

#include <cmath>
#include <glm/ext/matrix_transform.hpp>
#include <numbers>

namespace scoria::benchmark {
namespace {

using glm::vec3;

constexpr float kTurn = 2 * std::numbers::pi_v<float>;
constexpr uint32_t kVarieties = 3;  // of rocks, and of trees

enum MeshIndex : uint32_t { kGround, kTemple, kStatue, kGrass, kFirstRock, kFirstTree = kFirstRock + kVarieties };

std::vector<TriangleMesh> make_meshes(uint32_t triangles) {
  const uint32_t percent = triangles / 100;
  std::vector<TriangleMesh> meshes;
  meshes.push_back(make_ground(30 * percent));
  meshes.push_back(make_temple(8 * percent));
  meshes.push_back(make_statue(20 * percent));
  meshes.push_back(make_grass(percent));
  for (uint32_t rock = 0; rock < kVarieties; ++rock) meshes.push_back(make_rock((2 + 3 * rock) * percent, rock));
  uint32_t left = triangles;
  for (const TriangleMesh& mesh : meshes) left -= mesh.triangles.size();
  for (uint32_t trees = kVarieties; trees > 0; --trees) {
    meshes.push_back(make_tree(left / trees, trees));
    left -= meshes.back().triangles.size();
  }
  return meshes;
}

glm::mat4 on_ground(float x, float z, float angle, vec3 size, vec3 axis = {0, 1, 0}) {
  return glm::scale(glm::rotate(glm::translate(glm::mat4(1), {x, ground_height(x, z), z}), angle, axis), size);
}

// Instances in a ring around the origin, each with its own turn, tilt and size.
struct Scattering {
  uint32_t first_mesh;
  uint32_t mesh_count;
  uint32_t count;
  float inner_radius, outer_radius;
  float least_size, most_size;
  float tilt;
  vec3 color;
};

void scatter(const Scattering& what, std::vector<Instance>& instances) {
  Random random(what.first_mesh + what.count);
  for (uint32_t i = 0; i < what.count; ++i) {
    const float radius = random.between(what.inner_radius, what.outer_radius);
    const float bearing = random.between(0, kTurn);
    const float size = random.between(what.least_size, what.most_size);
    const vec3 stretch = 1.0f + 0.2f * random.direction();
    const vec3 axis = vec3(0, 1, 0) + what.tilt * random.direction();
    const float angle = random.between(0, kTurn);
    instances.push_back({what.first_mesh + i % what.mesh_count,
                         on_ground(radius * std::cos(bearing), radius * std::sin(bearing), angle, size * stretch, axis),
                         what.color * random.between(0.7f, 1.1f)});
  }
}

}  // namespace

Landscape::Landscape(uint32_t triangles) : meshes(make_meshes(triangles)) {
  const vec3 marble(0.9f, 0.85f, 0.75f), bronze(0.85f, 0.55f, 0.25f), stone(0.55f), leaves(0.25f, 0.55f, 0.2f);
  instances = {{kGround, glm::mat4(1), {0.5f, 0.45f, 0.3f}},
               {kTemple, on_ground(-6.5f, -6, 0.6f, vec3(1)), marble},
               {kTemple, on_ground(12, -13, -0.9f, vec3(0.7f)), marble},
               {kStatue, on_ground(2.5f, 5.5f, -0.3f, vec3(1.2f)), bronze},
               {kStatue, on_ground(-4, 4, 0.8f, vec3(0.6f)), bronze},
               {kFirstTree, on_ground(8, 2, 1, vec3(1)), leaves}};
  scatter({kGrass, 1, 40, 3, 16, 0.6f, 1.1f, 0.02f, {0.45f, 0.65f, 0.2f}}, instances);
  scatter({kFirstRock, kVarieties, 100, 2, 14, 0.1f, 0.5f, 0.9f, stone}, instances);
  scatter({kFirstRock, kVarieties, 104, 20, 80, 0.6f, 2.5f, 0.9f, stone}, instances);
  scatter({kFirstTree, kVarieties, 250, 21, 100, 0.7f, 1.4f, 0.06f, leaves}, instances);
}

std::array<vec3, 3> Landscape::corners(uint32_t instance, uint32_t primitive) const {
  const Instance& placed = instances.at(instance);
  const TriangleMesh& mesh = meshes[placed.mesh];
  const auto corner = [&](int index) {
    return vec3(placed.transform * glm::vec4(mesh.positions[mesh.triangles.at(primitive)[index]], 1));
  };
  return {corner(0), corner(1), corner(2)};
}

vec3 swayed(vec3 position) {
  return position + 0.15f * vec3(std::sin(position.y + position.z), std::sin(position.x), std::cos(position.y));
}

}  // namespace scoria::benchmark
