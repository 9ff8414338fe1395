#include <algorithm>
#include <bit>
#include <cmath>

#include "api/raster/scene.h"

namespace scoria::test {
namespace {

using Color = std::array<float, 4>;
using Change = std::function<void(GraphicsPipelineState&)>;

// The source is (0.5, 0.25, 1, 0.75) and the second source (0.125, 0.5, 0.75, 0.25).
template <class Texel>
Texel draw_over(Gpu& gpu, VkFormat format, const Texel& destination, const Change& change) {
  GraphicsPipelineInfo info = scene_pipeline("result = color; second = vec4(0.125, 0.5, 0.75, 0.25);",
                                             "layout(location = 0, index = 1) out vec4 second;");
  info.color_formats = {format};
  info.adjust = change;
  const Pipeline pipeline = gpu.graphics_pipeline(info);
  const Image image = gpu.image({.format = format}, std::vector{destination});
  const Buffer vertices = gpu.buffer(rectangle(0, 0, 1, 1, 0, {0.5, 0.25, 1, 0.75}));
  gpu.run([&](Commands commands) {
    begin_scene(commands, {.colors = {image}, .load_op = VK_ATTACHMENT_LOAD_OP_LOAD});
    commands.bind_vertices(vertices);
    commands.draw(pipeline, 6);
    commands.end_rendering();
  });
  return gpu.read<Texel>(image)[0];
}

// The constant is (1, 0.5, 0, 0.25).
Change blending(VkBlendFactor source, VkBlendFactor destination, VkBlendOp op) {
  return [=](GraphicsPipelineState& state) {
    state.blend_attachments[0] = {VK_TRUE, source, destination, op, source, destination, op, 0xF};
    state.blend.blendConstants[0] = 1;
    state.blend.blendConstants[1] = 0.5;
    state.blend.blendConstants[3] = 0.25;
  };
}

}  // namespace

TEST_CASE("blend factors and operations") {
  struct Case {
    VkBlendFactor source;
    VkBlendFactor destination;
    VkBlendOp op;
    Color expected;
  };
  // Worked out for the destination (1, 0.5, 0, 0.5).
  const std::vector<Case> cases{
      {VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA, VK_BLEND_OP_ADD, {0.625, 0.3125, 0.75, 0.6875}},
      {VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA, VK_BLEND_OP_ADD, {0.75, 0.375, 1, 0.875}},
      {VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE, VK_BLEND_OP_ADD, {1.5, 0.75, 1, 1.25}},
      {VK_BLEND_FACTOR_DST_COLOR, VK_BLEND_FACTOR_ZERO, VK_BLEND_OP_ADD, {0.5, 0.125, 0, 0.375}},
      {VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_DST_ALPHA, VK_BLEND_OP_SUBTRACT, {0, 0, 1, 0.5}},
      {VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE, VK_BLEND_OP_SUBTRACT, {-0.5, -0.25, 1, 0.25}},
      {VK_BLEND_FACTOR_CONSTANT_COLOR, VK_BLEND_FACTOR_ONE, VK_BLEND_OP_REVERSE_SUBTRACT, {0.5, 0.375, 0, 0.3125}},
      {VK_BLEND_FACTOR_SRC_ALPHA_SATURATE, VK_BLEND_FACTOR_SRC1_COLOR, VK_BLEND_OP_ADD, {0.375, 0.375, 0.5, 0.875}},
      {VK_BLEND_FACTOR_ZERO, VK_BLEND_FACTOR_ZERO, VK_BLEND_OP_MIN, {0.5, 0.25, 0, 0.5}},
      {VK_BLEND_FACTOR_ZERO, VK_BLEND_FACTOR_ZERO, VK_BLEND_OP_MAX, {1, 0.5, 1, 0.75}},
  };
  Gpu gpu;
  for (const Case& tested : cases) {
    CAPTURE(tested.source, tested.destination, tested.op);
    const Change change = blending(tested.source, tested.destination, tested.op);
    CHECK(draw_over(gpu, VK_FORMAT_R32G32B32A32_SFLOAT, Color{1, 0.5, 0, 0.5}, change) == tested.expected);

    const auto byte = [&](int channel) {
      return static_cast<uint8_t>(std::clamp(tested.expected[channel], 0.0F, 1.0F) * 255);
    };
    CHECK(distance(draw_over(gpu, VK_FORMAT_R8G8B8A8_UNORM, Rgba8{255, 127, 0, 127}, change),
                   {byte(0), byte(1), byte(2), byte(3)}) <= 1);
    CHECK(distance(draw_over(gpu, VK_FORMAT_B8G8R8A8_UNORM, Rgba8{0, 127, 255, 127}, change),
                   {byte(2), byte(1), byte(0), byte(3)}) <= 1);
  }
}

TEST_CASE("8-bit blending rounds to the nearest step, for every destination and many sources") {
  constexpr uint32_t kSize = 256;
  // The source, of which a part is out of range. Every operation is exact.
  const auto source_of = [](uint32_t x, uint32_t y) {
    return Color{static_cast<float>((x * 7 + y * 13) % 1024) / 512 - 0.5F, static_cast<float>(x % 3) / 2,
                 static_cast<float>(x * y % 4096) / 4096, (static_cast<float>(y) - 8) / 128};
  };
  GraphicsPipelineInfo info = scene_pipeline(R"(
    uint x = uint(gl_FragCoord.x), y = uint(gl_FragCoord.y);
    result = vec4((x * 7 + y * 13) % 1024 / 512.0 - 0.5, x % 3 / 2.0, x * y % 4096 / 4096.0, (y - 8.0) / 128);)");
  std::vector<Rgba8> destination(kSize * kSize);
  for (uint32_t pixel = 0; pixel < destination.size(); ++pixel) {
    const auto byte = [&](uint32_t step) { return static_cast<uint8_t>(pixel * step); };
    destination[pixel] = {byte(1), byte(3), byte(255), byte(5)};
  }
  const auto factor = [](VkBlendFactor kind, double own, double alpha) {
    if (kind == VK_BLEND_FACTOR_SRC_ALPHA) return alpha;
    if (kind == VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA) return 1 - alpha;
    if (kind == VK_BLEND_FACTOR_SRC_COLOR) return own;
    return kind == VK_BLEND_FACTOR_ONE ? 1.0 : 0.0;
  };

  Gpu gpu;
  const Buffer vertices = gpu.buffer(rectangle(0, 0, kSize, kSize));
  for (const auto& [on_source, on_destination] :
       {std::pair{VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA},
        {VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA},
        {VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE},
        {VK_BLEND_FACTOR_ZERO, VK_BLEND_FACTOR_SRC_COLOR}}) {
    info.adjust = blending(on_source, on_destination, VK_BLEND_OP_ADD);
    const Pipeline pipeline = gpu.graphics_pipeline(info);
    const Image image = gpu.image({.width = kSize, .height = kSize}, destination);
    gpu.run([&](Commands commands) {
      begin_scene(commands, {.colors = {image}, .load_op = VK_ATTACHMENT_LOAD_OP_LOAD});
      commands.bind_vertices(vertices);
      commands.draw(pipeline, 6);
      commands.end_rendering();
    });
    using Bytes = std::array<uint8_t, 4>;
    const std::vector<Bytes> found = gpu.read<Bytes>(image);
    double worst = 0;
    for (uint32_t pixel = 0; pixel < found.size(); ++pixel) {
      const Color source = source_of(pixel % kSize, pixel / kSize);
      const double alpha = std::clamp(source[3], 0.0F, 1.0F);
      for (uint32_t channel = 0; channel < 4; ++channel) {
        const double own = std::clamp(source[channel], 0.0F, 1.0F);
        const double sum = 255 * own * factor(on_source, own, alpha) +
                           std::bit_cast<Bytes>(destination[pixel])[channel] * factor(on_destination, own, alpha);
        worst = std::max(worst, std::abs(found[pixel][channel] - std::min(sum, 255.0)));
      }
    }
    CAPTURE(on_source, on_destination);
    CHECK(worst <= 0.5 + 1.0 / 64);
  }
}

TEST_CASE("an sRGB attachment is blended in linear light") {
  Gpu gpu;
  // 188 is 0.503 and 137 is 0.250; the sums are 0.5 + 0.250, 0.25 + 0.503 / 2 and 1.
  const Rgba8 result = draw_over(gpu, VK_FORMAT_R8G8B8A8_SRGB, Rgba8{137, 188, 0, 0},
                                 blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_CONSTANT_COLOR, VK_BLEND_OP_ADD));
  CHECK(distance(result, {225, 188, 255, 191}) <= 1);
}

TEST_CASE("a transparent fragment leaves every sRGB value as it was") {
  Gpu gpu;
  std::vector<uint32_t> greys(256);
  for (uint32_t value = 0; value < greys.size(); ++value) greys[value] = value * 0x01010101;
  GraphicsPipelineInfo info = scene_pipeline();
  info.color_formats = {VK_FORMAT_R8G8B8A8_SRGB};
  info.blend = Blend::Alpha;
  const Pipeline pipeline = gpu.graphics_pipeline(info);
  const Image image = gpu.image({.format = VK_FORMAT_R8G8B8A8_SRGB, .width = 256}, greys);
  const Buffer vertices = gpu.buffer(rectangle(0, 0, 256, 1, 0, {1, 1, 1, 0}));
  gpu.run([&](Commands commands) {
    begin_scene(commands, {.colors = {image}, .load_op = VK_ATTACHMENT_LOAD_OP_LOAD});
    commands.bind_vertices(vertices);
    commands.draw(pipeline, 6);
    commands.end_rendering();
  });
  CHECK(count_differences(gpu.read<uint32_t>(image), greys) == 0);
}

TEST_CASE("logic operations and write masks") {
  Gpu gpu;
  const auto apply = [&](VkLogicOp op, VkColorComponentFlags mask) {
    return draw_over(gpu, VK_FORMAT_R8G8B8A8_UNORM, Rgba8{0x33, 0x55, 0x0F, 0xF0}, [=](GraphicsPipelineState& state) {
      state.blend.logicOpEnable = VK_TRUE;
      state.blend.logicOp = op;
      state.blend_attachments[0].colorWriteMask = mask;
    });
  };
  // Green, blue and alpha of the source are 0x40, 0xFF and 0xBF.
  CHECK(apply(VK_LOGIC_OP_XOR, 0xE) == Rgba8{0x33, 0x15, 0xF0, 0x4F});
  CHECK(apply(VK_LOGIC_OP_AND_INVERTED, 0xA) == Rgba8{0x33, 0x15, 0x0F, 0x40});
  CHECK(apply(VK_LOGIC_OP_OR_REVERSE, 0x2) == Rgba8{0x33, 0xEA, 0x0F, 0xF0});
  CHECK(apply(VK_LOGIC_OP_INVERT, 0xF) == Rgba8{0xCC, 0xAA, 0xF0, 0x0F});
  CHECK(apply(VK_LOGIC_OP_COPY, 0x4) == Rgba8{0x33, 0x55, 0xFF, 0xF0});
}

TEST_CASE("the blend factors of a signed normalised attachment are clamped to 1") {
  Gpu gpu;
  using Snorm = std::array<int8_t, 4>;
  const auto blended = [&](const Snorm& destination, VkBlendFactor source_factor, VkBlendFactor destination_factor) {
    return draw_over(gpu, VK_FORMAT_R8G8B8A8_SNORM, destination, [=](GraphicsPipelineState& state) {
      blending(source_factor, destination_factor, VK_BLEND_OP_ADD)(state);
      state.blend.blendConstants[2] = -0.5;
    });
  };
  // The factors 1.5, 2, 1 and 0 become 1, 1, 1 and 0. Half of 127 rounds to 64, and a quarter to 32.
  CHECK(blended({-63, -127, 0, 127}, VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR, VK_BLEND_FACTOR_ZERO) ==
        Snorm{64, 32, 127, 0});
  CHECK(blended({0, 0, 0, -127}, VK_BLEND_FACTOR_ONE_MINUS_DST_ALPHA, VK_BLEND_FACTOR_ZERO) == Snorm{64, 32, 127, 95});
  // The factors 0, 0.5, 1.5 and 0.75.
  CHECK(blended({40, 40, -40, 40}, VK_BLEND_FACTOR_ZERO, VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_COLOR) ==
        Snorm{0, 20, -40, 30});
  // A negative factor is in range.
  CHECK(blended({40, 40, -40, 40}, VK_BLEND_FACTOR_ZERO, VK_BLEND_FACTOR_CONSTANT_COLOR) == Snorm{40, 20, 20, 10});
}

TEST_CASE("integers too large for an attachment saturate") {
  Gpu gpu;
  GraphicsPipelineInfo info = scene_pipeline();
  info.fragment =
      fragment_shader("layout(location = 0) out ivec4 result; void main() { result = ivec4(255, -300, -5, 7); }");
  info.color_formats = {VK_FORMAT_R8G8B8A8_SINT};
  using Bytes = std::array<int8_t, 4>;
  CHECK(draw_scene<Bytes>(gpu, info, rectangle(0, 0, 1, 1), 1, 1).at(0, 0) == Bytes{127, -128, -5, 7});
}

}  // namespace scoria::test
