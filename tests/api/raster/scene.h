// Scenes given in framebuffer coordinates, and the specification's coverage rule to judge their pictures by.

#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <random>
#include <string>
#include <vector>

#include "api/harness.h"

namespace scoria::test {

// Large enough for every way of filling lanes, and no multiple of a tile, a square or a quad.
inline constexpr uint32_t kWidth = 531;
inline constexpr uint32_t kHeight = 517;

struct Vertex {
  float x = 0;  // in pixels, a multiple of 1/256
  float y = 0;
  float z = 0;
  float w = 1;
  std::array<float, 4> color{1, 1, 1, 1};
};

using Triangle = std::array<Vertex, 3>;

// Its fragment shader gets `color` at location 0, and writes `result`. Points have the size of their alpha.
GraphicsPipelineInfo scene_pipeline(const std::string& fragment_body = "result = color;",
                                    const std::string& declarations = "");

// Sets a viewport under which the vertices land exactly where they say.
void begin_scene(Commands commands, const RenderingInfo& info);

// Two triangles.
std::vector<Vertex> rectangle(float left, float top, float right, float bottom, float z = 0,
                              std::array<float, 4> color = {1, 1, 1, 1});

// From a fraction of a pixel to larger than the framebuffer, many with edges through sample points. Triangle i has the
// red value i + 1.
std::vector<Triangle> random_triangles(std::mt19937& random, uint32_t count);
// The same within a small picture, so that many overlap. Each vertex is up to `reach` pixels from a common point.
std::vector<Triangle> crowded_triangles(std::mt19937& random, uint32_t count, uint32_t width, uint32_t height,
                                        uint32_t reach);

struct Location {
  float x;
  float y;
};
std::vector<Location> standard_locations(VkSampleCountFlagBits samples);

// Visits the pixels in which the triangle covers the given point, under the top-left rule.
void for_each_covered(const Triangle& triangle, float sample_x, float sample_y,
                      const std::function<void(uint32_t pixel)>& visit);

// Draws into a new attachment of the pipeline's first format, and reads it back.
template <class Texel, class Item>
Pixels<Texel> draw_scene(Gpu& gpu, const GraphicsPipelineInfo& info, const std::vector<Item>& items, uint32_t width,
                         uint32_t height) {
  const Image image = gpu.image({.format = info.color_formats[0], .width = width, .height = height});
  const Buffer vertices = gpu.buffer(items);
  const Pipeline pipeline = gpu.graphics_pipeline(info);
  gpu.run([&](Commands commands) {
    begin_scene(commands, {.colors = {image}});
    commands.bind_vertices(vertices);
    commands.draw(pipeline, vertices.size_bytes / sizeof(Vertex));
    commands.end_rendering();
  });
  return gpu.pixels<Texel>(image);
}

// Keeps a failure's message short.
template <class Texel>
size_t count_differences(const std::vector<Texel>& found, const std::vector<Texel>& expected) {
  size_t count = 0;
  for (size_t i = 0; i < expected.size(); ++i) {
    if (found.at(i) == expected[i]) continue;
    if (count++ == 0) UNSCOPED_INFO("first at " << i << ": " << found[i] << " instead of " << expected[i]);
  }
  return count;
}

}  // namespace scoria::test
