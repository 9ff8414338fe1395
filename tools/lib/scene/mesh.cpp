#include "scene/mesh.h"

#include <cmath>
#include <cstddef>
#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>
#include <numbers>

namespace scoria::scene {
namespace {

constexpr float kPi = std::numbers::pi_v<float>;

// `surface` gives the position and normal for u and v from 0 to 1.
Mesh tessellate(gpu::Device& device, uint32_t columns, uint32_t rows, Vertex (*surface)(float u, float v)) {
  const uint32_t row_length = columns + 1;
  Mesh mesh{.index_count = 6 * columns * rows};
  mesh.vertices = device.buffer(sizeof(Vertex) * row_length * (rows + 1));
  mesh.indices = device.buffer(sizeof(uint32_t) * mesh.index_count);

  Vertex* vertex = mesh.vertices.span<Vertex>().data();
  uint32_t* index = mesh.indices.span<uint32_t>().data();
  for (uint32_t row = 0; row <= rows; ++row) {
    for (uint32_t column = 0; column <= columns; ++column, ++vertex) {
      const glm::vec2 uv = glm::vec2(column, row) / glm::vec2(columns, rows);
      *vertex = surface(uv.x, uv.y);
      vertex->uv = uv;
      if (row == rows || column == columns) continue;
      for (const uint32_t corner : {0u, row_length, 1u, 1u, row_length, row_length + 1}) {
        *index++ = row * row_length + column + corner;
      }
    }
  }
  return mesh;
}

glm::vec3 trefoil(float turn) {
  const float angle = 2 * kPi * turn;
  const float radius = 0.6f + 0.25f * std::cos(3 * angle);
  return {radius * std::sin(2 * angle), radius * std::cos(2 * angle), 0.3f * std::sin(3 * angle)};
}

}  // namespace

void Mesh::bind(gpu::Commands commands) const {
  commands.bind_vertices(vertices);
  vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT32);
}

gpu::GraphicsPipelineInfo for_meshes(gpu::GraphicsPipelineInfo info) {
  info.vertex_stride_bytes = sizeof(Vertex);
  info.attributes = {{VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, position)},
                     {VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, normal)},
                     {VK_FORMAT_R32G32_SFLOAT, offsetof(Vertex, uv)}};
  info.cull_mode = VK_CULL_MODE_BACK_BIT;
  return info;
}

Mesh make_plane(gpu::Device& device, uint32_t columns, uint32_t rows) {
  return tessellate(device, columns, rows,
                    [](float u, float v) { return Vertex{{2 * u - 1, 0, 2 * v - 1}, {0, 1, 0}}; });
}

Mesh make_hills(gpu::Device& device, uint32_t columns, uint32_t rows) {
  return tessellate(device, columns, rows, [](float u, float v) {
    constexpr float kHeight = 0.04f;
    constexpr float kFrequency = 11;
    const glm::vec2 place(2 * u - 1, 2 * v - 1);
    const glm::vec2 sine = glm::sin(kFrequency * place);
    const glm::vec2 slope = kHeight * kFrequency * glm::cos(kFrequency * place) * glm::vec2(sine.y, sine.x);
    return Vertex{{place.x, kHeight * sine.x * sine.y, place.y}, glm::normalize(glm::vec3(-slope.x, 1, -slope.y))};
  });
}

Mesh make_sphere(gpu::Device& device, uint32_t columns, uint32_t rows) {
  return tessellate(device, columns, rows, [](float u, float v) {
    const float ring = std::sin(kPi * v);
    const glm::vec3 point(ring * std::sin(2 * kPi * u), std::cos(kPi * v), ring * std::cos(2 * kPi * u));
    return Vertex{point, point};
  });
}

Mesh make_knot(gpu::Device& device, uint32_t columns, uint32_t rows) {
  return tessellate(device, columns, rows, [](float u, float v) {
    constexpr float kThickness = 0.17f;
    constexpr float kStep = 0.001f;
    const glm::vec3 along = glm::normalize(trefoil(u + kStep) - trefoil(u - kStep));
    const glm::vec3 side = glm::normalize(glm::cross(along, glm::vec3(0, 0, 1)));
    const glm::vec3 normal = std::cos(2 * kPi * v) * side + std::sin(2 * kPi * v) * glm::cross(along, side);
    return Vertex{trefoil(u) + kThickness * normal, normal};
  });
}

glm::mat4 camera(glm::vec3 eye, glm::vec3 target, float aspect) {
  glm::mat4 projection = glm::perspectiveRH_ZO(glm::radians(40.0f), aspect, 0.2f, 200.0f);
  projection[1][1] = -projection[1][1];
  return projection * glm::lookAtRH(eye, target, glm::vec3(0, 1, 0));
}

}  // namespace scoria::scene
