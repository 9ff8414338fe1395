#include "api/raster/scene.h"

#include <algorithm>
#include <cstddef>

namespace scoria::test {
namespace {

// Its vertices are multiples of `grid` subpixels.
Triangle random_triangle(std::mt19937& random, uint32_t index, uint32_t width, uint32_t height, uint32_t reach,
                         uint32_t grid) {
  const auto near = [&](uint32_t centre) {
    const uint32_t subpixels = random() % (2 * reach * 256) & ~(grid - 1);
    return static_cast<float>(centre) - static_cast<float>(reach) + static_cast<float>(subpixels) / 256;
  };
  const uint32_t x = random() % width;
  const uint32_t y = random() % height;
  Triangle triangle;
  for (Vertex& vertex : triangle) vertex = {near(x), near(y), 0, 1, {static_cast<float>(index + 1), 0, 0, 1}};
  return triangle;
}

}  // namespace

GraphicsPipelineInfo scene_pipeline(const std::string& fragment_body, const std::string& declarations) {
  return {
      .vertex = vertex_shader(R"(
        layout(location = 0) in vec4 position;
        layout(location = 1) in vec4 vertex_color;
        layout(location = 0) out vec4 color;
        invariant gl_Position;
        void main() {
          gl_Position = vec4(position.xy / 512 - 1, position.z, 1) * position.w;
          gl_PointSize = vertex_color.a;
          color = vertex_color;
        })"),
      .fragment =
          fragment_shader(declarations + "\nlayout(location = 0) in vec4 color; layout(location = 0) out vec4 result;" +
                          "void main() {" + fragment_body + "}"),
      .vertex_stride_bytes = sizeof(Vertex),
      .attributes = {{VK_FORMAT_R32G32B32A32_SFLOAT}, {VK_FORMAT_R32G32B32A32_SFLOAT, offsetof(Vertex, color)}},
  };
}

void begin_scene(Commands commands, const RenderingInfo& info) {
  commands.begin_rendering(info);
  const VkViewport viewport{0, 0, 1024, 1024, 0, 1};
  vkCmdSetViewport(commands, 0, 1, &viewport);
}

std::vector<Vertex> rectangle(float left, float top, float right, float bottom, float z, std::array<float, 4> color) {
  return {{left, top, z, 1, color},  {right, top, z, 1, color},    {left, bottom, z, 1, color},
          {right, top, z, 1, color}, {right, bottom, z, 1, color}, {left, bottom, z, 1, color}};
}

std::vector<Triangle> random_triangles(std::mt19937& random, uint32_t count) {
  constexpr std::array<uint32_t, 16> kReaches{1, 1, 2, 2, 3, 3, 5, 5, 9, 9, 20, 33, 33, 70, 200, 3000};
  constexpr std::array<uint32_t, 3> kGrids{1, 16, 128};
  std::vector<Triangle> triangles(count);
  for (uint32_t index = 0; index < count; ++index) {
    const uint32_t reach = kReaches[random() % (index < count / 4 ? kReaches.size() : kReaches.size() - 2)];
    const uint32_t grid = kGrids[random() % kGrids.size()];
    triangles[index] = random_triangle(random, index, kWidth, kHeight, reach, grid);
  }
  return triangles;
}

std::vector<Triangle> crowded_triangles(std::mt19937& random, uint32_t count, uint32_t width, uint32_t height,
                                        uint32_t reach) {
  std::vector<Triangle> triangles(count);
  for (uint32_t index = 0; index < count; ++index) {
    triangles[index] = random_triangle(random, index, width, height, 1 + random() % reach, index % 2 == 0 ? 1 : 128);
  }
  return triangles;
}

std::vector<Location> standard_locations(VkSampleCountFlagBits samples) {
  if (samples == VK_SAMPLE_COUNT_1_BIT) return {{0.5, 0.5}};
  if (samples == VK_SAMPLE_COUNT_4_BIT) return {{0.375, 0.125}, {0.875, 0.375}, {0.125, 0.625}, {0.625, 0.875}};
  return {{0.5625, 0.3125}, {0.4375, 0.6875}, {0.8125, 0.5625}, {0.3125, 0.1875},
          {0.1875, 0.8125}, {0.0625, 0.4375}, {0.6875, 0.9375}, {0.9375, 0.0625}};
}

void for_each_covered(const Triangle& triangle, float sample_x, float sample_y,
                      const std::function<void(uint32_t pixel)>& visit) {
  // Doubles hold these products exactly.
  const auto side = [](const Vertex& from, const Vertex& to, double x, double y) {
    return (double{to.x} - from.x) * (y - from.y) - (double{to.y} - from.y) * (x - from.x);
  };
  const double area = side(triangle[0], triangle[1], triangle[2].x, triangle[2].y);
  // A point on an edge counts as it would if it were moved a little right and far less down.
  const auto is_inside = [&](const Vertex& from, const Vertex& to, double x, double y) {
    const double here = side(from, to, x, y);
    const double to_the_right = side(from, to, x + 1, y);
    return area * (here != 0 ? here : to_the_right != 0 ? to_the_right : side(from, to, x, y + 1)) > 0;
  };
  const auto [left, right] = std::minmax({triangle[0].x, triangle[1].x, triangle[2].x});
  const auto [top, bottom] = std::minmax({triangle[0].y, triangle[1].y, triangle[2].y});
  for (int y = std::max<int>(0, top); y <= std::min<int>(kHeight - 1, bottom); ++y) {
    for (int x = std::max<int>(0, left); x <= std::min<int>(kWidth - 1, right); ++x) {
      const double point_x = x + double{sample_x};
      const double point_y = y + double{sample_y};
      if (is_inside(triangle[0], triangle[1], point_x, point_y) &&
          is_inside(triangle[1], triangle[2], point_x, point_y) &&
          is_inside(triangle[2], triangle[0], point_x, point_y)) {
        visit(y * kWidth + x);
      }
    }
  }
}

}  // namespace scoria::test
