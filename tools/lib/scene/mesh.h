#pragma once

#include <glm/mat4x4.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>

#include "gpu/device.h"

namespace scoria::scene {

struct Vertex {
  glm::vec3 position;
  glm::vec3 normal;
  glm::vec2 uv;
};

// Indexed triangles, anticlockwise from outside, with a position, a normal and texture coordinates.
struct Mesh {
  gpu::Buffer vertices;
  gpu::Buffer indices;
  uint32_t index_count = 0;

  void bind(gpu::Commands commands) const;
  void draw(gpu::Commands commands) const { vkCmdDrawIndexed(commands, index_count, 1, 0, 0, 0); }
};

// Adds a Mesh's vertex layout, and the culling of its back faces.
gpu::GraphicsPipelineInfo for_meshes(gpu::GraphicsPipelineInfo info);

// Each is a grid of `columns` by `rows` cells, two triangles to a cell, that reaches about 1 from the origin.
Mesh make_plane(gpu::Device& device, uint32_t columns, uint32_t rows);  // faces up the y axis
Mesh make_hills(gpu::Device& device, uint32_t columns, uint32_t rows);
Mesh make_sphere(gpu::Device& device, uint32_t columns, uint32_t rows);
Mesh make_knot(gpu::Device& device, uint32_t columns, uint32_t rows);

// From world space, where y is up, to Vulkan's clip space.
glm::mat4 camera(glm::vec3 eye, glm::vec3 target, float aspect);

}  // namespace scoria::scene
