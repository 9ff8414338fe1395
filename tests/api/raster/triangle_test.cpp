#include <utility>

#include "api/raster/scene.h"

namespace scoria::test {

TEST_CASE("triangles of every size cover what the top-left rule says, in order") {
  Gpu gpu;
  std::mt19937 random(1);
  const std::vector<Triangle> triangles = random_triangles(random, 3000);
  const bool adds = GENERATE(false, true);
  const VkImageTiling tiling = GENERATE(VK_IMAGE_TILING_OPTIMAL, VK_IMAGE_TILING_LINEAR);
  const VkRect2D scissor = adds ? VkRect2D{{0, 0}, {kWidth, kHeight}} : VkRect2D{{3, 61}, {510, 446}};
  CAPTURE(adds, tiling);

  std::vector<float> expected(kWidth * kHeight);
  for (const Triangle& triangle : triangles) {
    for_each_covered(triangle, 0.5, 0.5, [&](uint32_t pixel) {
      if (pixel % kWidth - scissor.offset.x >= scissor.extent.width) return;
      if (pixel / kWidth - scissor.offset.y >= scissor.extent.height) return;
      expected[pixel] = triangle[0].color[0] + (adds ? expected[pixel] : 0);
    });
  }

  GraphicsPipelineInfo info = scene_pipeline();
  info.color_formats = {VK_FORMAT_R32_SFLOAT};
  info.blend = adds ? Blend::Add : Blend::None;
  const Pipeline pipeline = gpu.graphics_pipeline(info);
  const Image image = gpu.image({.format = VK_FORMAT_R32_SFLOAT, .width = kWidth, .height = kHeight, .tiling = tiling});
  const Buffer vertices = gpu.buffer(triangles);
  gpu.run([&](Commands commands) {
    begin_scene(commands, {.colors = {image}});
    vkCmdSetScissor(commands, 0, 1, &scissor);
    commands.bind_vertices(vertices);
    commands.draw(pipeline, triangles.size() * 3);
    commands.end_rendering();
  });
  CHECK(count_differences(gpu.read<float>(image), expected) == 0);
}

TEST_CASE("tiny triangles and slivers obey the scissor of their own draw") {
  Gpu gpu;
  constexpr uint32_t kDraws = 200;
  constexpr uint32_t kTrianglesEach = 37;
  std::mt19937 random(2);
  std::vector<Triangle> triangles;
  std::vector<VkRect2D> scissors;
  std::vector<float> expected(kWidth * kHeight);
  for (uint32_t draw = 0; draw < kDraws; ++draw) {
    const auto below = [&](uint32_t end) { return static_cast<uint32_t>(random() % end); };
    const VkRect2D scissor{{static_cast<int32_t>(40 + below(100)), static_cast<int32_t>(40 + below(100))},
                           {below(20), below(20)}};
    scissors.push_back(scissor);
    for (uint32_t index = 0; index < kTrianglesEach; ++index) {
      const auto x = static_cast<float>(scissor.offset.x - 4 + below(24));
      const auto y = static_cast<float>(scissor.offset.y - 4 + below(24));
      const auto near = [&](float corner) { return corner + static_cast<float>(below(5 * 256)) / 256; };
      Triangle& triangle = triangles.emplace_back();
      for (Vertex& vertex : triangle) vertex = {near(x), near(y), 0, 1, {static_cast<float>(index + 1)}};
      // Nearly as long as floats are trusted with, and missing sample points by a hair.
      if (index % 9 == 0) {
        triangle[0].x = x - 31.5F - 1.0F / 256;
        triangle[0].y = y - 30.5F;
        triangle[1].x = x + 31.5F;
        triangle[1].y = y + 32.5F + 1.0F / 256;
      }
      for_each_covered(triangle, 0.5, 0.5, [&](uint32_t pixel) {
        if (pixel % kWidth - scissor.offset.x >= scissor.extent.width) return;
        if (pixel / kWidth - scissor.offset.y < scissor.extent.height) expected[pixel] += triangle[0].color[0];
      });
    }
  }

  GraphicsPipelineInfo info = scene_pipeline();
  info.color_formats = {VK_FORMAT_R32_SFLOAT};
  info.blend = Blend::Add;
  const Pipeline pipeline = gpu.graphics_pipeline(info);
  const Image image = gpu.image({.format = VK_FORMAT_R32_SFLOAT, .width = kWidth, .height = kHeight});
  const Buffer vertices = gpu.buffer(triangles);
  gpu.run([&](Commands commands) {
    begin_scene(commands, {.colors = {image}});
    commands.bind(pipeline);
    commands.bind_vertices(vertices);
    for (uint32_t draw = 0; draw < kDraws; ++draw) {
      vkCmdSetScissor(commands, 0, 1, &scissors[draw]);
      vkCmdDraw(commands, 3 * kTrianglesEach, 1, 3 * kTrianglesEach * draw, 0);
    }
    commands.end_rendering();
  });
  CHECK(count_differences(gpu.read<float>(image), expected) == 0);
}

TEST_CASE("the facing follows the winding, and decides culling") {
  Gpu gpu;
  const std::vector<Vertex> clockwise_then_counter{{0, 0}, {1.5, 0}, {0, 1.5}, {1, 0}, {1, 1.5}, {2.5, 0}};
  GraphicsPipelineInfo info = scene_pipeline("result = gl_FrontFacing ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);");
  const auto draw = [&](VkCullModeFlags cull_mode, VkFrontFace front_face) {
    info.cull_mode = cull_mode;
    info.adjust = [=](GraphicsPipelineState& state) { state.rasterization.frontFace = front_face; };
    return draw_scene<Rgba8>(gpu, info, clockwise_then_counter, 2, 1).texels;
  };
  CHECK(draw(VK_CULL_MODE_NONE, VK_FRONT_FACE_COUNTER_CLOCKWISE) == std::vector{kRed, kGreen});
  CHECK(draw(VK_CULL_MODE_BACK_BIT, VK_FRONT_FACE_CLOCKWISE) == std::vector{kGreen, kClear});
  CHECK(draw(VK_CULL_MODE_FRONT_BIT, VK_FRONT_FACE_COUNTER_CLOCKWISE) == std::vector{kRed, kClear});
  CHECK(draw(VK_CULL_MODE_FRONT_AND_BACK, VK_FRONT_FACE_CLOCKWISE) == std::vector{kClear, kClear});
}

TEST_CASE("varyings, depth and w are interpolated by the specification's formulas") {
  Gpu gpu;
  const Triangle triangle{{{0, 0, 0.25, 1, {1}}, {1024, 0, 0.5, 2, {5}}, {0, 1024, 1, 4, {-3}}}};
  GraphicsPipelineInfo info = scene_pipeline("result = vec4(color.r, gl_FragCoord.zw, dFdxFine(gl_FragCoord.x));");
  info.color_formats = {VK_FORMAT_R32G32B32A32_SFLOAT};
  const auto pixels = draw_scene<std::array<float, 4>>(gpu, info, std::vector{triangle}, kWidth, kHeight);
  for (const auto& [x, y] : {std::pair{0, 0}, {100, 37}, {530, 1}, {7, 516}, {510, 511}}) {
    const double second = (x + 0.5) / 1024;
    const double third = (y + 0.5) / 1024;
    const double first = 1 - second - third;
    const double inverse_w = first + second / 2 + third / 4;
    CHECK(pixels.at(x, y)[0] == Approx((first + second * 5 / 2 - third * 3 / 4) / inverse_w).margin(1e-5));
    CHECK(pixels.at(x, y)[1] == Approx(first / 4 + second / 2 + third).margin(1e-6));
    CHECK(pixels.at(x, y)[2] == Approx(inverse_w).margin(1e-6));
    CHECK(pixels.at(x, y)[3] == 1);
  }
}

TEST_CASE("a draw too large for the bins is rendered in rounds, and cleared once") {
  Gpu gpu;
  constexpr uint32_t kLayers = 80;
  const Pipeline pipeline = gpu.graphics_pipeline({
      // One triangle for each pixel, layer after layer.
      .vertex = vertex_shader(R"(
        void main() {
          vec2 corner = vec2(gl_InstanceIndex & 63, gl_InstanceIndex >> 6 & 63);
          gl_Position = vec4((corner + 1.25 * vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1)) / 32 - 1, 0, 1);
        })"),
      .fragment = color_shader("vec4(1.0 / 255)"),
      .blend = Blend::Add,
  });
  const auto pixels = gpu.render(64, 64, [&](Commands commands) { commands.draw(pipeline, 3, 64 * 64 * kLayers); });
  CHECK(pixels.count({kLayers, kLayers, kLayers, kLayers}) == 64 * 64);
}

TEST_CASE("clearing attachments keeps its place among the draws") {
  Gpu gpu;
  const Pipeline pipeline = gpu.graphics_pipeline(scene_pipeline());
  const Buffer below = gpu.buffer(rectangle(0, 0, 5, 3, 0, {1, 0, 0, 1}));
  const Buffer above = gpu.buffer(rectangle(2, 0, 3, 3, 0, {0, 0, 1, 1}));
  const Image image = gpu.image({.width = 5, .height = 3});
  gpu.run([&](Commands commands) {
    begin_scene(commands, {.colors = {image}});
    commands.bind_vertices(below);
    commands.draw(pipeline, 6);
    const VkClearAttachment clear{VK_IMAGE_ASPECT_COLOR_BIT, 0, {.color = {{0, 1, 0, 1}}}};
    const VkClearRect rect{{{1, 1}, {3, 2}}, 0, 1};
    vkCmdClearAttachments(commands, 1, &clear, 1, &rect);
    commands.bind_vertices(above);
    commands.draw(pipeline, 6);
    commands.end_rendering();
  });
  const auto pixels = gpu.pixels(image);
  CHECK(pixels.mask(kRed) == "##.##\n#...#\n#...#\n");
  CHECK(pixels.mask(kGreen) == ".....\n.#.#.\n.#.#.\n");
}

}  // namespace scoria::test
