#include "api/raster/scene.h"

namespace scoria::test {
namespace {

struct LineStyle {
  VkLineRasterizationModeEXT mode = VK_LINE_RASTERIZATION_MODE_RECTANGULAR_EXT;
  float width = 1;
  uint16_t stipple = 0xFFFF;
  uint32_t stipple_factor = 1;
};

Pixels<Rgba8> draw_strip(const LineStyle& style, const std::vector<Vertex>& vertices, uint32_t width, uint32_t height) {
  VkPhysicalDeviceLineRasterizationFeaturesEXT features{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LINE_RASTERIZATION_FEATURES_EXT};
  features.rectangularLines = features.bresenhamLines = features.smoothLines = VK_TRUE;
  features.stippledRectangularLines = features.stippledBresenhamLines = VK_TRUE;
  Gpu gpu({.extensions = {VK_EXT_LINE_RASTERIZATION_EXTENSION_NAME}, .features = &features});
  const VkPipelineRasterizationLineStateCreateInfoEXT lines{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO_EXT,
      .lineRasterizationMode = style.mode,
      .stippledLineEnable = style.stipple != 0xFFFF,
      .lineStippleFactor = style.stipple_factor,
      .lineStipplePattern = style.stipple};
  GraphicsPipelineInfo info = scene_pipeline();
  info.topology = VK_PRIMITIVE_TOPOLOGY_LINE_STRIP;
  info.adjust = [&](GraphicsPipelineState& state) {
    state.rasterization.pNext = &lines;
    state.rasterization.lineWidth = style.width;
  };
  return draw_scene<Rgba8>(gpu, info, vertices, width, height);
}

constexpr VkLineRasterizationModeEXT kBresenham = VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT;

}  // namespace

TEST_CASE("a rectangular line covers its rectangle") {
  CHECK(draw_strip({.width = 2}, {{1, 2}, {4, 2}}, 5, 4).mask(kWhite) == ".....\n.###.\n.###.\n.....\n");
  // Centres within 0.75 of the diagonal: those on it, and their neighbours at 0.707.
  CHECK(draw_strip({.width = 1.5}, {{0.25, 0.25}, {2.75, 2.75}}, 4, 4).mask(kWhite) == "##..\n###.\n.##.\n....\n");
}

TEST_CASE("a Bresenham line has the pixels whose diamonds it leaves") {
  CHECK(draw_strip({kBresenham}, {{0.5, 0.5}, {5.5, 2.5}}, 6, 3).mask(kWhite) == "##....\n..##..\n....#.\n");
  CHECK(draw_strip({kBresenham}, {{5.5, 2.5}, {0.5, 0.5}}, 6, 3).mask(kWhite) == ".#....\n..##..\n....##\n");
  CHECK(draw_strip({kBresenham}, {{1.5, 0.75}, {1.5, 2.75}}, 3, 4).mask(kWhite) == ".#.\n.#.\n...\n...\n");
  CHECK(draw_strip({kBresenham, 3}, {{0.5, 1.5}, {2.5, 1.5}}, 3, 4).mask(kWhite) == "##.\n##.\n##.\n...\n");
}

TEST_CASE("a stipple pattern runs on through a strip") {
  const VkLineRasterizationModeEXT mode =
      GENERATE(VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT, VK_LINE_RASTERIZATION_MODE_RECTANGULAR_EXT);
  const std::vector<Vertex> strip{{0.25, 0.5}, {5.25, 0.5}, {14.25, 0.5}};
  CHECK(draw_strip({mode, 1, 0b1001101, 2}, strip, 16, 1).mask(kWhite) == "##..####....##..\n");
}

TEST_CASE("a smooth line has its coverage in alpha") {
  const auto pixels = draw_strip({VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT, 2}, {{0, 1.75}, {4, 1.75}}, 4, 4);
  CHECK(pixels.at(2, 0).a == 64);
  CHECK(pixels.at(2, 1).a == 255);
  CHECK(pixels.at(2, 2).a == 191);
  CHECK(pixels.at(2, 3).a == 0);

  const auto ends =
      draw_strip({VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT, 1}, {{0.75, 1.5}, {2.75, 1.5}}, 4, 4);
  CHECK(ends.at(0, 1).a == 64);
  CHECK(ends.at(1, 1).a == 255);
  CHECK(ends.at(2, 1).a == 191);
  CHECK(ends.at(3, 1).a == 0);
}

TEST_CASE("a point is a square of its size, with coordinates across it") {
  Gpu gpu;
  GraphicsPipelineInfo info = scene_pipeline("result = vec4(gl_PointCoord, 0, 1);");
  info.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  // It lies in four tiles.
  const auto pixels = draw_scene<Rgba8>(gpu, info, std::vector<Vertex>{{64, 65, 0, 1, {1, 1, 1, 4}}}, 70, 70);
  CHECK(pixels.count(kClear) == 70 * 70 - 16);
  CHECK(pixels.at(62, 63) == Rgba8{32, 32, 0, 255});
  CHECK(pixels.at(65, 64) == Rgba8{223, 96, 0, 255});
}

TEST_CASE("polygon modes draw a triangle's edges or corners") {
  Gpu gpu;
  const auto draw = [&](VkPolygonMode mode) {
    GraphicsPipelineInfo info = scene_pipeline();
    info.adjust = [=](GraphicsPipelineState& state) { state.rasterization.polygonMode = mode; };
    return draw_scene<Rgba8>(gpu, info, std::vector<Vertex>{{0.5, 0.5}, {4.5, 0.5}, {0.5, 4.5}}, 5, 5);
  };
  CHECK(draw(VK_POLYGON_MODE_POINT).mask(kWhite) == "#...#\n.....\n.....\n.....\n#....\n");
  const auto edges = draw(VK_POLYGON_MODE_LINE);
  for (uint32_t step = 1; step < 4; ++step) {
    CHECK(edges.at(step, 0) == kWhite);
    CHECK(edges.at(0, step) == kWhite);
    CHECK(edges.at(step, 4 - step) == kWhite);
  }
  CHECK(edges.at(1, 1) == kClear);
}

TEST_CASE("a wide line ends at the viewport") {
  Gpu gpu;
  const Pipeline pipeline = gpu.graphics_pipeline(
      {.vertex = vertex_shader("void main() { gl_Position = vec4(gl_VertexIndex * 2 - 1, 0, 0, 1); }"),
       .fragment = color_shader("vec4(1)"),
       .topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST,
       .adjust = [](GraphicsPipelineState& state) { state.rasterization.lineWidth = 8; }});
  const auto pixels = gpu.render(3, 3, [&](Commands commands) {
    const VkViewport viewport{0, 0, 2, 2, 0, 1};
    vkCmdSetViewport(commands, 0, 1, &viewport);
    commands.draw(pipeline, 2);
  });
  CHECK(pixels.mask(kWhite) == "##.\n##.\n...\n");
}

TEST_CASE("a triangle drawn as points has none where it was clipped") {
  Gpu gpu;
  const Pipeline pipeline = gpu.graphics_pipeline(
      {.vertex = vertex_shader(R"(
         const vec2 corners[] = {vec2(0), vec2(9, 0), vec2(0, 9)};
         void main() { gl_Position = vec4(corners[gl_VertexIndex], 0, 1); gl_PointSize = 2; })"),
       .fragment = color_shader("vec4(1)"),
       .adjust = [](GraphicsPipelineState& state) { state.rasterization.polygonMode = VK_POLYGON_MODE_POINT; }});
  CHECK(gpu.render(4, 4, [&](Commands commands) { commands.draw(pipeline, 3); }).mask(kWhite) ==
        "....\n.##.\n.##.\n....\n");
}

}  // namespace scoria::test
