// VK_KHR_fragment_shader_barycentric.

#include <cmath>
#include <set>

#include "api/harness/extended_gpu.h"
#include "api/raster/scene.h"

namespace scoria::test {
namespace {

constexpr uint32_t kSize = 32;
using Corners = std::array<int, 3>;

struct Fragment {
  std::array<float, 3> weights;
  float corners;  // a decimal digit for each, after a 1
  std::array<float, 3> linear_weights;
  float provoking;
};

// Vertex i has the red value i. Some lie outside the depth range, so that primitives are clipped.
const std::vector<Vertex> kVertices = {{2, 3, 0.5F, 1, {0, 0, 0, 1}},   {4, 28, -0.25F, 2, {1, 0, 0, 1}},
                                       {13, 2, 0.5F, 4, {2, 0, 0, 1}},  {17, 29, 0.5F, 1, {3, 0, 0, 1}},
                                       {21, 5, 0.25F, 2, {4, 0, 0, 1}}, {26, 27, 1.25F, 1, {5, 0, 0, 1}},
                                       {30, 4, 0.5F, 2, {6, 0, 0, 1}},  {31, 20, 0.5F, 1, {7, 0, 0, 1}}};

class BarycentricGpu : public ExtendedGpu {
 public:
  BarycentricGpu()
      : ExtendedGpu({{"VK_KHR_fragment_shader_barycentric",
                      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FRAGMENT_SHADER_BARYCENTRIC_FEATURES_KHR},
                     {"VK_EXT_provoking_vertex", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROVOKING_VERTEX_FEATURES_EXT}}) {
    info.vertex = vertex_shader(R"(
      layout(location = 0) in vec4 position;
      layout(location = 1) in vec4 color;
      layout(location = 0) out ivec2 number;
      layout(location = 1) out int provoking;
      void main() {
        gl_Position = vec4(position.xy / 512 - 1, position.z, 1) * position.w;
        gl_PointSize = 3;
        number = ivec2(color.r, 9 - color.r);
        provoking = int(color.r);
      })");
    info.fragment = fragment_shader(R"(#extension GL_EXT_fragment_shader_barycentric : require
      layout(location = 0) pervertexEXT in ivec2 number[3];
      layout(location = 1) flat in int provoking;
      layout(location = 0) out vec4 first;
      layout(location = 1) out vec4 second;
      void main() {
        int last = 9 - number[gl_FragCoord.x > 0 ? 2 : 0].y;
        first = vec4(gl_BaryCoordEXT, 1000 + 100 * number[0].x + 10 * number[1].x + last);
        second = vec4(gl_BaryCoordNoPerspEXT, provoking);
      })");
    info.color_formats.assign(2, VK_FORMAT_R32G32B32A32_SFLOAT);
  }

  // Checks every fragment's weights against its vertices, and gives the primitives that were seen.
  std::set<Corners> draw(uint32_t vertex_count, bool provoking_last) {
    const VkPipelineRasterizationProvokingVertexStateCreateInfoEXT provoking{
        VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT, nullptr,
        provoking_last ? VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT : VK_PROVOKING_VERTEX_MODE_FIRST_VERTEX_EXT};
    GraphicsPipelineInfo own = info;
    own.adjust = [&](GraphicsPipelineState& state) { state.rasterization.pNext = &provoking; };
    const Pipeline pipeline = graphics_pipeline(own);
    run([&](Commands commands) {
      begin_scene(commands, {.colors = {first_, second_}});
      commands.bind_vertices(vertices_);
      commands.draw(pipeline, vertex_count);
      commands.end_rendering();
    });
    const auto first = read<std::array<float, 4>>(first_);
    const auto second = read<std::array<float, 4>>(second_);
    std::set<Corners> seen;
    double worst = 0;
    for (uint32_t pixel = 0; pixel < first.size(); ++pixel) {
      const auto fragment = std::bit_cast<Fragment>(std::array{first[pixel], second[pixel]});
      const auto digits = static_cast<int>(fragment.corners);
      if (digits == 0) continue;
      const Corners corners{digits / 100 % 10, digits / 10 % 10, digits % 10};
      seen.insert(corners);
      const uint32_t row = pixel / kSize;
      worst = std::max(worst, error_of(fragment, corners, pixel % kSize + 0.5, row + 0.5));
      worst = std::max<double>(worst, std::abs(fragment.provoking - corners[provoking_last ? 2 : 0]));
    }
    // Clipping rounds its new vertices to subpixels.
    CHECK(worst < 1e-3);
    return seen;
  }

  GraphicsPipelineInfo info = scene_pipeline();

 private:
  // "Basic Polygon Rasterization" and "Basic Line Segment Rasterization" define the weights.
  static double error_of(const Fragment& fragment, const Corners& corners, double x, double y) {
    const Vertex& a = kVertices.at(corners[0]);
    const Vertex& b = kVertices.at(corners[1]);
    const Vertex& c = kVertices.at(corners[2]);
    const auto area = [&](const Vertex& p, const Vertex& q) { return (p.x - x) * (q.y - y) - (q.x - x) * (p.y - y); };
    std::array<double, 3> linear{area(b, c), area(c, a), area(a, b)};
    if (corners[1] == corners[2]) {
      const auto along = [&](const Vertex& p, const Vertex& q) {
        return (x - p.x) * (q.x - p.x) + (y - p.y) * (q.y - p.y);
      };
      linear = corners[0] == corners[1] ? std::array{1.0, 0.0, 0.0} : std::array{along(b, a), along(a, b), 0.0};
    }
    const std::array perspective{linear[0] / a.w, linear[1] / b.w, linear[2] / c.w};
    const auto share = [](const std::array<double, 3>& all, size_t i) { return all[i] / (all[0] + all[1] + all[2]); };
    double error = 0;
    for (size_t i = 0; i < 3; ++i) {
      error += std::abs(fragment.linear_weights[i] - share(linear, i)) +
               std::abs(fragment.weights[i] - share(perspective, i));
    }
    return std::isnan(error) ? 1 : error / 6;
  }

  Buffer vertices_ = buffer(kVertices);
  Image first_ = image({.format = VK_FORMAT_R32G32B32A32_SFLOAT, .width = kSize, .height = kSize});
  Image second_ = image(first_.info);
};

}  // namespace

TEST_CASE("barycentric weights and per-vertex inputs follow the specification's order of vertices") {
  struct Case {
    VkPrimitiveTopology topology;
    uint32_t vertex_count;
    std::set<Corners> first;
    std::set<Corners> last = first;
  };
  const Case cases[] = {
      {VK_PRIMITIVE_TOPOLOGY_POINT_LIST, 3, {{0, 0, 0}, {2, 2, 2}}},
      {VK_PRIMITIVE_TOPOLOGY_LINE_LIST, 4, {{0, 1, 1}, {2, 3, 3}}},
      {VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, 3, {{0, 1, 1}, {1, 2, 2}}},
      {VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY, 8, {{1, 2, 2}, {5, 6, 6}}},
      {VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY, 5, {{1, 2, 2}, {2, 3, 3}}},
      {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, 6, {{0, 1, 2}, {3, 4, 5}}},
      {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, 5, {{0, 1, 2}, {1, 3, 2}, {2, 3, 4}}, {{0, 1, 2}, {2, 1, 3}, {2, 3, 4}}},
      {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, 4, {{1, 2, 0}, {2, 3, 0}}, {{0, 1, 2}, {0, 2, 3}}},
      {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY, 6, {{0, 2, 4}}},
      {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY, 8, {{0, 2, 4}, {2, 6, 4}}, {{0, 2, 4}, {4, 2, 6}}},
  };
  BarycentricGpu gpu;
  for (const Case& each : cases) {
    CAPTURE(each.topology);
    gpu.info.topology = each.topology;
    CHECK(gpu.draw(each.vertex_count, false) == each.first);
    CHECK(gpu.draw(each.vertex_count, true) == each.last);
  }
}

TEST_CASE("per-vertex inputs come from a geometry or tessellation shader") {
  const std::string interface = R"(
    layout(location = 0) in ivec2 numbers[];
    layout(location = 0) out ivec2 number;
    layout(location = 1) out int provoking;
    void pass_on(int i) { gl_Position = gl_in[i].gl_Position; number = numbers[i]; provoking = number.x; })";
  BarycentricGpu gpu;
  gpu.info.geometry =
      geometry_shader("layout(triangles) in; layout(triangle_strip, max_vertices = 3) out;" + interface +
                      "void main() { for (int i = 2; i >= 0; --i) { pass_on(i); EmitVertex(); } }");
  CHECK(gpu.draw(6, false) == std::set<Corners>{{2, 1, 0}, {5, 4, 3}});

  gpu.info.geometry = {};
  gpu.info.patch_points = 3;
  gpu.info.tessellation_control = tessellation_control_shader(R"(layout(vertices = 3) out;
    layout(location = 0) in ivec2 given[];
    layout(location = 0) out ivec2 numbers[];
    void main() {
      gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
      numbers[gl_InvocationID] = given[gl_InvocationID];
      gl_TessLevelOuter[gl_InvocationID] = gl_TessLevelInner[0] = 1;
    })");
  gpu.info.tessellation_evaluation = tessellation_evaluation_shader(
      "layout(triangles) in;" + interface + "void main() { pass_on(int(gl_TessCoord.y + 2 * gl_TessCoord.z)); }");
  // Their order is the implementation's choice.
  CHECK(gpu.draw(6, false).size() == 2);
}

}  // namespace scoria::test
