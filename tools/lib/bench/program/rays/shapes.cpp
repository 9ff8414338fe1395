#include "bench/program/rays/shapes.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/vec2.hpp>
#include <numbers>

namespace scoria::benchmark {
namespace {

using glm::vec3;

constexpr float kTurn = 2 * std::numbers::pi_v<float>;
constexpr vec3 kUp(0, 1, 0);

// Smooth between random values at whole coordinates, from -1 to 1.
float noise(float x, float y) {
  const glm::vec2 corner = glm::floor(glm::vec2(x, y));
  const glm::vec2 weight = glm::smoothstep(0.0f, 1.0f, glm::vec2(x, y) - corner);
  const auto at = [&](int right, int up) {
    return scene::scramble_to_unit((static_cast<int>(corner.x) + right) * 7919 + static_cast<int>(corner.y) + up);
  };
  return 2 * glm::mix(glm::mix(at(0, 0), at(1, 0), weight.x), glm::mix(at(0, 1), at(1, 1), weight.x), weight.y) - 1;
}

float fractal_noise(float x, float y) {
  float sum = 0;
  for (const float frequency : {1.0f, 2.1f, 4.3f, 9.1f}) sum += noise(frequency * x, frequency * y) / frequency;
  return sum;
}

// `surface` gives the position for u and v from 0 to 1. There are `aspect` times as many cells along u as along v.
void add_surface(TriangleMesh& mesh, uint32_t triangles, float aspect,
                 const std::function<vec3(float, float)>& surface) {
  const uint32_t rows = std::max(static_cast<uint32_t>(std::sqrt(0.5f * triangles / aspect)), 1u);
  const uint32_t columns = std::max(triangles / 2 / rows, 3u);
  for (uint32_t row = 0; row <= rows; ++row) {
    for (uint32_t column = 0; column <= columns; ++column) {
      const auto corner = static_cast<uint32_t>(mesh.positions.size());
      mesh.positions.push_back(surface(static_cast<float>(column) / columns, static_cast<float>(row) / rows));
      if (row == rows || column == columns) continue;
      mesh.triangles.emplace_back(corner, corner + columns + 1, corner + 1);
      mesh.triangles.emplace_back(corner + 1, corner + columns + 1, corner + columns + 2);
    }
  }
}

void add_triangle(TriangleMesh& mesh, vec3 a, vec3 b, vec3 c) {
  const auto first = static_cast<uint32_t>(mesh.positions.size());
  mesh.positions.insert(mesh.positions.end(), {a, b, c});
  mesh.triangles.emplace_back(first, first + 1, first + 2);
}

void add_slab(TriangleMesh& mesh, vec3 centre, vec3 reach) {
  for (int axis = 0; axis < 3; ++axis) {
    vec3 out(0), across(0), along(0);
    out[axis] = reach[axis];
    across[(axis + 1) % 3] = reach[(axis + 1) % 3];
    along[(axis + 2) % 3] = reach[(axis + 2) % 3];
    for (const vec3 face : {centre - out, centre + out}) {
      add_triangle(mesh, face - across - along, face + across - along, face + across + along);
      add_triangle(mesh, face - across - along, face + across + along, face - across + along);
    }
  }
}

// A point of the unit circle around `axis`.
vec3 around(vec3 axis, float turn) {
  const vec3 side = glm::normalize(glm::cross(axis, vec3(0.1f, 0.05f, 1)));
  return std::cos(kTurn * turn) * side + std::sin(kTurn * turn) * glm::cross(glm::normalize(axis), side);
}

void add_branch(TriangleMesh& mesh, uint32_t triangles, vec3 from, vec3 to, float radius) {
  add_surface(mesh, triangles, 3,
              [&](float u, float v) { return glm::mix(from, to, v) + radius * (1 - 0.7f * v) * around(to - from, u); });
}

}  // namespace

vec3 Random::direction() {
  const float height = between(-1, 1);
  const float angle = between(0, kTurn);
  const float radius = std::sqrt(1 - height * height);
  return {radius * std::cos(angle), height, radius * std::sin(angle)};
}

float ground_height(float x, float z) {
  const float hilliness = glm::smoothstep(15.0f, 130.0f, std::hypot(x, z));
  return hilliness * (9 + 8 * fractal_noise(x / 45, z / 45)) + 0.12f * fractal_noise(x / 1.5f, z / 1.5f);
}

TriangleMesh make_ground(uint32_t triangles) {
  const auto spread = [](float unit) { return 12 * std::sinh(3.4f * (2 * unit - 1)); };
  TriangleMesh mesh;
  add_surface(mesh, triangles, 1, [&](float u, float v) {
    const float x = spread(u), z = spread(v);
    return vec3(x, ground_height(x, z), z);
  });
  return mesh;
}

TriangleMesh make_temple(uint32_t triangles) {
  constexpr uint32_t kColumnsOnASide = 8;
  TriangleMesh mesh;
  add_slab(mesh, {0, 0, 0}, {8.6f, 0.3f, 4.6f});
  add_slab(mesh, {0, 0.4f, 0}, {8, 0.2f, 4});
  add_slab(mesh, {0, 3, 0}, {5, 2.8f, 1.5f});
  add_slab(mesh, {0, 5.9f, 0}, {8, 0.4f, 4});
  for (uint32_t column = 0; column < 2 * kColumnsOnASide; ++column) {
    const vec3 foot(2.0f * (column % kColumnsOnASide) - 7, 0.5f, column < kColumnsOnASide ? -3.2f : 3.2f);
    add_surface(mesh, triangles / (2 * kColumnsOnASide), 8, [&](float u, float v) {
      const float radius = 0.45f - 0.1f * v * v - 0.04f * std::abs(std::sin(8 * kTurn * u));
      return foot + 5.1f * v * kUp + radius * around(kUp, u);
    });
  }
  return mesh;
}

TriangleMesh make_statue(uint32_t triangles) {
  const auto spine = [](float u) {
    const float radius = 1.1f + 0.45f * std::cos(5 * kTurn * u);
    return vec3(radius * std::sin(2 * kTurn * u), 1.7f + radius * std::cos(2 * kTurn * u), std::sin(5 * kTurn * u) / 2);
  };
  TriangleMesh mesh;
  add_surface(mesh, triangles, 14, [&](float u, float v) {
    const float radius = 0.24f + 0.02f * std::sin(kTurn * (60 * u + 4 * v));
    return spine(u) + radius * around(spine(u + 0.001f) - spine(u - 0.001f), v);
  });
  return mesh;
}

TriangleMesh make_rock(uint32_t triangles, uint32_t seed) {
  TriangleMesh mesh;
  add_surface(mesh, triangles, 2, [&](float u, float v) {
    const vec3 out = std::cos(kTurn * v / 2) * kUp + std::sin(kTurn * (0.001f + 0.998f * v) / 2) * around(kUp, u);
    return out * (1 + 0.2f * fractal_noise(1.5f * out.x + out.y + 10 * seed, 1.5f * out.z - out.y));
  });
  return mesh;
}

TriangleMesh make_grass(uint32_t triangles) {
  const float half_width = 0.6f / std::sqrt(static_cast<float>(triangles));
  Random random(0);
  TriangleMesh mesh;
  while (mesh.triangles.size() < triangles) {
    const vec3 root = vec3(2, 0, 2) * random.direction();
    const vec3 side = half_width * around(kUp, random.between(0, 1));
    const vec3 lean = 0.4f * random.direction();
    add_triangle(mesh, root - side, root + side, root + random.between(0.1f, 0.3f) * (kUp + lean));
  }
  return mesh;
}

TriangleMesh make_tree(uint32_t triangles, uint32_t seed) {
  constexpr uint32_t kBranches = 24;
  Random random(seed);
  TriangleMesh mesh;
  const float height = random.between(5, 7);
  add_branch(mesh, triangles / 50, -kUp, height * kUp, 0.3f);
  std::vector<vec3> tips;
  for (uint32_t branch = 0; branch < kBranches; ++branch) {
    const vec3 fork = random.between(0.4f, 0.95f) * height * kUp;
    tips.push_back(fork + kUp + vec3(2.4f, 1, 2.4f) * random.direction());
    add_branch(mesh, triangles / 400, fork, tips.back(), 0.08f);
  }
  // Fewer leaves are larger, so that they hide as much.
  const float leaf_size = 17 / std::sqrt(static_cast<float>(triangles));
  while (mesh.triangles.size() < triangles) {
    const float reach = std::sqrt(random.between(0, 1));
    const vec3 stalk = tips[mesh.triangles.size() % kBranches] + reach * random.direction();
    const vec3 along = leaf_size * random.direction();
    add_triangle(mesh, stalk, stalk + along, stalk + 0.5f * along + 0.6f * leaf_size * random.direction());
  }
  return mesh;
}

}  // namespace scoria::benchmark
