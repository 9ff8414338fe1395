// A scene drawn with task and mesh shaders. shaders/meshlets/meshlets.glsl has the same structures.

#include <algorithm>
#include <array>
#include <cmath>
#include <glm/ext/matrix_transform.hpp>

#include "bench/program/workload.h"
#include "scene/files.h"
#include "scene/mesh.h"
#include "scene/target.h"
#include "scene/textures.h"

namespace scoria::benchmark {
namespace {

using namespace gpu;
using namespace scene;
using glm::mat4;
using glm::vec3;
using glm::vec4;

constexpr uint32_t kMeshletsPerTask = 32;
constexpr uint32_t kCellsAcross = 7;  // of a meshlet, which so has 64 vertices and 98 triangles

struct Meshlet {
  vec4 sphere;
  vec4 cone;
  uint32_t first_vertex;
  uint32_t vertex_count;
  uint32_t first_triangle;
  uint32_t triangle_count;
};

struct MeshletMesh {
  std::vector<Meshlet> meshlets;
  std::vector<uint32_t> vertex_numbers;
  std::vector<uint32_t> triangles;
};

struct Placement {
  mat4 model;
  vec4 tint;
};

struct View {
  mat4 view_projection;
  std::array<vec4, 6> frustum;
  vec4 eye;
};

void find_bounds(Meshlet& meshlet, std::span<const uint32_t> numbers, std::span<const Vertex> vertices) {
  vec3 centre(0);
  vec3 axis(0);
  for (const uint32_t number : numbers) {
    centre += vertices[number].position / static_cast<float>(numbers.size());
    axis += vertices[number].normal;
  }
  axis = glm::normalize(axis);
  float radius = 0;
  float cosine = 1;
  for (const uint32_t number : numbers) {
    radius = std::max(radius, glm::distance(centre, vertices[number].position));
    cosine = std::min(cosine, glm::dot(axis, vertices[number].normal));
  }
  meshlet.sphere = {centre, radius};
  meshlet.cone = {axis, cosine > 0 ? std::sqrt(1 - cosine * cosine) : 1};
}

// The cells from that column and row on, of a grid of `columns` by `rows`.
void add_meshlet(MeshletMesh& mesh, std::span<const Vertex> vertices, uint32_t columns, uint32_t rows, uint32_t left,
                 uint32_t top) {
  const uint32_t width = std::min(kCellsAcross, columns - left);
  const uint32_t height = std::min(kCellsAcross, rows - top);
  Meshlet meshlet{.first_vertex = count_of(mesh.vertex_numbers),
                  .vertex_count = (width + 1) * (height + 1),
                  .first_triangle = count_of(mesh.triangles),
                  .triangle_count = 2 * width * height};
  for (uint32_t y = 0; y <= height; ++y) {
    for (uint32_t x = 0; x <= width; ++x) {
      mesh.vertex_numbers.push_back((top + y) * (columns + 1) + left + x);
      if (x == width || y == height) continue;
      const uint32_t own = y * (width + 1) + x;
      const uint32_t below = own + width + 1;
      mesh.triangles.push_back(own | below << 8 | (own + 1) << 16);
      mesh.triangles.push_back((own + 1) | below << 8 | (below + 1) << 16);
    }
  }
  find_bounds(meshlet, std::span(mesh.vertex_numbers).last(meshlet.vertex_count), vertices);
  mesh.meshlets.push_back(meshlet);
}

MeshletMesh cut_into_meshlets(const Mesh& grid, uint32_t columns, uint32_t rows) {
  MeshletMesh mesh;
  for (uint32_t top = 0; top < rows; top += kCellsAcross) {
    for (uint32_t left = 0; left < columns; left += kCellsAcross) {
      add_meshlet(mesh, grid.vertices.span<Vertex>(), columns, rows, left, top);
    }
  }
  return mesh;
}

View view_from(vec3 eye, vec3 target, float aspect) {
  const mat4 matrix = camera(eye, target, aspect);
  const mat4 rows = glm::transpose(matrix);
  View view{matrix,
            {rows[3] + rows[0], rows[3] - rows[0], rows[3] + rows[1], rows[3] - rows[1], rows[2], rows[3] - rows[2]},
            {eye, 1}};
  for (vec4& plane : view.frustum) plane /= glm::length(vec3(plane));
  return view;
}

// A square field of copies, each turned at random.
std::vector<Placement> field(uint32_t side) {
  constexpr float kSpacing = 2.2f;
  std::vector<Placement> placements;
  for (uint32_t i = 0; i < side * side; ++i) {
    const vec3 random(scramble_to_unit(3 * i), scramble_to_unit(3 * i + 1), scramble_to_unit(3 * i + 2));
    const uint32_t row = i / side;
    const vec3 place = kSpacing * (vec3(i % side, 0, row) - vec3(side - 1, 0, side - 1) / 2.0f);
    placements.push_back(
        {glm::rotate(glm::translate(mat4(1), place), 6 * random.x, random + 0.1f), {0.3f + 0.7f * random, 1}});
  }
  return placements;
}

Prepared meshlets(Device& device, uint32_t) {
  constexpr uint32_t kColumns = 320;
  constexpr uint32_t kRows = 42;
  const Target target(device, {});
  const Mesh knot = make_knot(device, kColumns, kRows);
  const MeshletMesh mesh = cut_into_meshlets(knot, kColumns, kRows);
  const std::vector<Placement> placements = field(12);
  const View view = view_from({1, 6, 5}, {0, 0, -1}, target.aspect());
  const Pipeline pipeline = device.graphics_pipeline(target.matching(
      {.task = load_shader("cull.task"),
       .mesh = load_shader("meshlet.mesh"),
       .fragment = load_shader("shaded.frag"),
       .bindings = {device.buffer(std::vector{view}), device.buffer(placements), device.buffer(mesh.meshlets),
                    knot.vertices, device.buffer(mesh.vertex_numbers), device.buffer(mesh.triangles)},
       .cull_mode = VK_CULL_MODE_BACK_BIT}));
  const uint32_t tasks = (count_of(mesh.meshlets) + kMeshletsPerTask - 1) / kMeshletsPerTask;
  return one_pass(device, target, [&](Commands commands) {
    commands.bind(pipeline);
    VK_FUNCTION(device, vkCmdDrawMeshTasksEXT)(commands, tasks, count_of(placements), 1);
  });
}

}  // namespace

std::vector<Workload> meshlet_workloads() {
  return {{.name = "meshlets",
           .description = "3.9 million triangles in meshlets, which a task shader culls by frustum and facing",
           .prepare = meshlets,
           .needs = {.extensions = {VK_EXT_MESH_SHADER_EXTENSION_NAME},
                     .features = {
                         GPU_FEATURE(VkPhysicalDeviceMeshShaderFeaturesEXT, MESH_SHADER_FEATURES_EXT, taskShader),
                         GPU_FEATURE(VkPhysicalDeviceMeshShaderFeaturesEXT, MESH_SHADER_FEATURES_EXT, meshShader),
                     }}}};
}

}  // namespace scoria::benchmark
