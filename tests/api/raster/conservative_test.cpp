// VK_EXT_conservative_rasterization.

#include "api/harness/extended_gpu.h"
#include "api/raster/scene.h"

namespace scoria::test {
namespace {

// More than a tile.
constexpr uint32_t kColumns = 75;
constexpr uint32_t kRows = 21;
// A pixel counts as fully covered only with this much to spare: docs/limits.md.
constexpr double kSubpixel = 1.0 / 256;
constexpr auto kOver = VK_CONSERVATIVE_RASTERIZATION_MODE_OVERESTIMATE_EXT;
constexpr auto kUnder = VK_CONSERVATIVE_RASTERIZATION_MODE_UNDERESTIMATE_EXT;

struct Point {
  double x;
  double y;
};
using Polygon = std::vector<Point>;  // convex, and wound either way

// Exact for multiples of 1/256.
double side(Point from, Point to, Point p) {
  return (to.x - from.x) * (p.y - from.y) - (to.y - from.y) * (p.x - from.x);
}

// The least and the greatest of side() over the points.
std::pair<double, double> sides(Point from, Point to, const Polygon& points) {
  std::pair range{side(from, to, points[0]), side(from, to, points[0])};
  for (const Point& p : points)
    range = {std::min(range.first, side(from, to, p)), std::max(range.second, side(from, to, p))};
  return range;
}

// Two convex shapes are apart only if a line along one of their edges separates them.
bool has_separating_edge(const Polygon& a, const Polygon& b) {
  for (size_t i = 0; i < a.size(); ++i) {
    const auto own = sides(a[i], a[(i + 1) % a.size()], a);
    const auto other = sides(a[i], a[(i + 1) % a.size()], b);
    if (other.first > own.second || other.second < own.first) return true;
  }
  return false;
}

bool contains(const Polygon& outer, const Polygon& inner) {
  bool left = true;
  bool right = true;
  for (size_t i = 0; i < outer.size(); ++i) {
    const auto [least, most] = sides(outer[i], outer[(i + 1) % outer.size()], inner);
    left &= most <= 0;
    right &= least >= 0;
  }
  return left != right;
}

Polygon box(double left, double top, double right, double bottom) {
  return {{left, top}, {right, top}, {right, bottom}, {left, bottom}};
}

// Adds up each pixel's red values, and in green those of the primitives that cover it fully.
class ConservativeGpu : public ExtendedGpu {
 public:
  // The validation layer does not know SPV_EXT_fragment_fully_covered.
  ConservativeGpu() : ExtendedGpu({{"VK_EXT_conservative_rasterization"}}, Validate::No) {
    info.color_formats = {VK_FORMAT_R32G32_SFLOAT};
    info.blend = Blend::Add;
  }

  // `shapes` has the outline and the red value of each primitive that should be drawn.
  void check(VkConservativeRasterizationModeEXT mode, float extra, const std::vector<Vertex>& vertices,
             const std::vector<std::pair<Polygon, float>>& shapes) {
    CAPTURE(mode, extra, info.samples);
    const double margin = extra + extension_properties<VkPhysicalDeviceConservativeRasterizationPropertiesEXT>(
                                      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_CONSERVATIVE_RASTERIZATION_PROPERTIES_EXT)
                                      .primitiveOverestimationSize;
    std::vector<float> expected(2 * kColumns * kRows);
    for (const auto& [shape, red] : shapes) {
      const auto [leftmost, rightmost] = std::ranges::minmax(shape, {}, &Point::x);
      const int end = std::min<int>(kColumns, rightmost.x + margin + 2);
      for (int x = std::max<int>(0, leftmost.x - margin - 1); x < end; ++x) {
        for (uint32_t y = 0; y < kRows; ++y) {
          const Polygon grown = box(x - margin, y - margin, x + 1 + margin, y + 1 + margin);
          if (has_separating_edge(grown, shape) || has_separating_edge(shape, grown)) continue;
          const bool is_full = contains(shape, box(x - kSubpixel, y - kSubpixel, x + 1 + kSubpixel, y + 1 + kSubpixel));
          if (is_full || mode == kOver) expected[2 * (y * kColumns + x)] += red;
          if (is_full) expected[2 * (y * kColumns + x) + 1] += red;
        }
      }
    }
    CHECK(count_differences(draw(mode, extra, vertices), expected) == 0);
  }

  GraphicsPipelineInfo info = scene_pipeline("result = vec4(color.r, gl_FragFullyCoveredNV ? color.r : 0, 0, 0);",
                                             "#extension GL_NV_conservative_raster_underestimation : require");

 private:
  std::vector<float> draw(VkConservativeRasterizationModeEXT mode, float extra, const std::vector<Vertex>& vertices) {
    const VkPipelineRasterizationConservativeStateCreateInfoEXT conservative{
        VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_CONSERVATIVE_STATE_CREATE_INFO_EXT, nullptr, 0, mode, extra};
    GraphicsPipelineInfo own = info;
    own.adjust = [&](GraphicsPipelineState& state) {
      state.rasterization.pNext = &conservative;
      state.rasterization.lineWidth = 5;
    };
    const Pipeline pipeline = graphics_pipeline(own);
    ImageInfo size{.format = info.color_formats[0], .width = kColumns, .height = kRows};
    const Image result = image(size);
    RenderingInfo target{.colors = {result}};
    if (info.samples != VK_SAMPLE_COUNT_1_BIT) {
      size.samples = info.samples;
      size.usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
      target = {.colors = {image(size)}, .resolve = result};
    }
    const Buffer vertex_buffer = buffer(vertices);
    run([&](Commands commands) {
      begin_scene(commands, target);
      commands.bind_vertices(vertex_buffer);
      commands.draw(pipeline, vertices.size());
      commands.end_rendering();
    });
    std::vector<float> channels(2 * kColumns * kRows);
    read_bytes(result, {}, channels.data(), channels.size() * sizeof(float));
    return channels;
  }
};

}  // namespace

TEST_CASE("conservative triangles cover the pixels that they touch, or that they contain") {
  std::mt19937 random(2);
  std::vector<Vertex> vertices;
  std::vector<std::pair<Polygon, float>> shapes;
  for (const auto& [a, b, c] : crowded_triangles(random, 60, kColumns, kRows, 14)) {
    // One that lies wholly outside the viewport is clipped away.
    if (std::max({a.x, b.x, c.x}) < 0 || std::max({a.y, b.y, c.y}) < 0) continue;
    vertices.insert(vertices.end(), {a, b, c});
    shapes.push_back({{{a.x, a.y}, {b.x, b.y}, {c.x, c.y}}, a.color[0]});
  }
  // The near and the far plane leave a pentagon of this one, which must show no seams.
  vertices.insert(vertices.end(), {{2, 2, -0.5F}, {70, 4, 0.5F}, {34, 20, 1.5F}});
  shapes.push_back({{{36, 3}, {70, 4}, {52, 12}, {26, 15.5}, {10, 6.5}}, 1});

  ConservativeGpu gpu;
  gpu.check(kOver, 0, vertices, shapes);
  gpu.check(kUnder, 0, vertices, shapes);
  gpu.info.samples = VK_SAMPLE_COUNT_4_BIT;
  gpu.check(kOver, 1.25F, vertices, shapes);
}

TEST_CASE("conservative triangles with no area face back and have the values of their provoking vertex") {
  const auto vertex = [](float x, float y, float red) { return Vertex{x, y, 0, 1, {red, 0, 0, 1}}; };
  const std::vector<Vertex> vertices{vertex(5, 5, 1),         vertex(5, 5, 2),         vertex(5, 5, 3),
                                     vertex(20.5F, 6.25F, 4), vertex(10.5F, 2.25F, 5), vertex(40.5F, 14.25F, 6)};
  ConservativeGpu gpu;
  gpu.info.cull_mode = VK_CULL_MODE_FRONT_BIT;
  gpu.check(kOver, 0, vertices, {{{{5, 5}}, 1}, {{{10.5, 2.25}, {40.5, 14.25}}, 4}});
  gpu.check(kUnder, 0, vertices, {});
  gpu.info.cull_mode = VK_CULL_MODE_BACK_BIT;
  gpu.check(kOver, 0, vertices, {});
}

TEST_CASE("conservative points and lines cover what their rectangles do") {
  ConservativeGpu gpu;
  for (const auto mode : {kOver, kUnder}) {
    gpu.info.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    gpu.check(mode, 0.5F, {{63.25F, 9.5F, 0, 1, {1, 0, 0, 6}}}, {{box(60.25, 6.5, 66.25, 12.5), 1}});
    // Its direction is (4, 3) / 5, and its width 5.
    gpu.info.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST;
    gpu.check(mode, 0.5F, {{54, 3}, {74, 18}}, {{{{55.5, 1}, {75.5, 16}, {72.5, 20}, {52.5, 5}}, 1}});
  }
}

}  // namespace scoria::test
