#include <utility>

#include "api/harness/extended_gpu.h"
#include "api/raster/scene.h"
#include "vulkan_additions.h"

namespace scoria::test {
namespace {

constexpr VkImageUsageFlags kDepthUsage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT;

bool passes(VkCompareOp op, float incoming, float stored) {
  switch (op) {
    case VK_COMPARE_OP_LESS: return incoming < stored;
    case VK_COMPARE_OP_EQUAL: return incoming == stored;
    case VK_COMPARE_OP_LESS_OR_EQUAL: return incoming <= stored;
    case VK_COMPARE_OP_GREATER: return incoming > stored;
    case VK_COMPARE_OP_NOT_EQUAL: return incoming != stored;
    case VK_COMPARE_OP_GREATER_OR_EQUAL: return incoming >= stored;
    default: return op == VK_COMPARE_OP_ALWAYS;
  }
}

// Draws of a few triangles each take turns among these, so that each way of testing depth follows each other.
enum Material { kOpaque, kAdded, kCutOut, kOwnDepth };

GraphicsPipelineInfo pipeline_of(Material material) {
  if (material == kCutOut) return scene_pipeline("if (int(gl_FragCoord.x) % 3 == 0) discard; result = color;");
  if (material == kOwnDepth) return scene_pipeline("gl_FragDepth = 1 - gl_FragCoord.z; result = color;");
  GraphicsPipelineInfo info = scene_pipeline();
  info.blend = material == kAdded ? Blend::Add : Blend::None;
  return info;
}

}  // namespace

TEST_CASE("depth tests give the result of API order, wherever they are done") {
  using Case = std::pair<VkFormat, VkCompareOp>;
  const Case tested = GENERATE(
      Case{VK_FORMAT_D32_SFLOAT, VK_COMPARE_OP_LESS}, Case{VK_FORMAT_D32_SFLOAT, VK_COMPARE_OP_NOT_EQUAL},
      Case{VK_FORMAT_D16_UNORM, VK_COMPARE_OP_GREATER_OR_EQUAL}, Case{VK_FORMAT_D16_UNORM, VK_COMPARE_OP_EQUAL},
      Case{VK_FORMAT_X8_D24_UNORM_PACK32, VK_COMPARE_OP_LESS_OR_EQUAL},
      Case{VK_FORMAT_D32_SFLOAT, VK_COMPARE_OP_GREATER});
  CAPTURE(tested.first, tested.second);
  constexpr uint32_t kTrianglesInDraw = 20;
  std::mt19937 random(2);
  std::vector<Triangle> triangles = random_triangles(random, 40 * kTrianglesInDraw);
  std::vector<Material> materials;
  std::vector<float> expected(kWidth * kHeight);
  std::vector<float> depths(expected.size(), 0.5);
  for (size_t index = 0; index < triangles.size(); ++index) {
    if (index % kTrianglesInDraw == 0) materials.push_back(random() % 2 == 0 ? kOpaque : Material(random() % 4));
    const Material material = materials.back();
    Triangle& triangle = triangles[index];
    triangle[0].z = triangle[1].z = triangle[2].z = static_cast<float>(random() % 9) / 8;
    const float z = material == kOwnDepth ? 1 - triangle[0].z : triangle[0].z;
    for_each_covered(triangle, 0.5, 0.5, [&](uint32_t pixel) {
      if ((material == kCutOut && pixel % kWidth % 3 == 0) || !passes(tested.second, z, depths[pixel])) return;
      depths[pixel] = z;
      expected[pixel] = triangle[0].color[0] + (material == kAdded ? expected[pixel] : 0);
    });
  }

  Gpu gpu;
  std::vector<Pipeline> pipelines;
  for (const Material material : {kOpaque, kAdded, kCutOut, kOwnDepth}) {
    GraphicsPipelineInfo info = pipeline_of(material);
    info.color_formats = {VK_FORMAT_R32_SFLOAT};
    info.depth_format = tested.first;
    info.depth_compare = tested.second;
    pipelines.push_back(gpu.graphics_pipeline(info));
  }
  const Image color = gpu.image({.format = VK_FORMAT_R32_SFLOAT, .width = kWidth, .height = kHeight});
  const Image depth = gpu.image({.format = tested.first, .width = kWidth, .height = kHeight, .usage = kDepthUsage});
  const Buffer vertices = gpu.buffer(triangles);
  gpu.run([&](Commands commands) {
    begin_scene(commands, {.colors = {color}, .depth = depth, .clear_depth = {0.5, 0}});
    commands.bind_vertices(vertices);
    for (uint32_t draw = 0; draw < materials.size(); ++draw) {
      commands.bind(pipelines[materials[draw]]);
      vkCmdDraw(commands, 3 * kTrianglesInDraw, 1, draw * 3 * kTrianglesInDraw, 0);
    }
    commands.end_rendering();
  });
  CHECK(count_differences(gpu.read<float>(color), expected) == 0);
  if (tested.first == VK_FORMAT_D32_SFLOAT) CHECK(count_differences(gpu.read<float>(depth), depths) == 0);
}

TEST_CASE("a depth pre-pass and a late test agree on every sloped depth") {
  const VkFormat format = GENERATE(VK_FORMAT_D32_SFLOAT, VK_FORMAT_D16_UNORM);
  std::mt19937 random(3);
  std::vector<Triangle> triangles = random_triangles(random, 300);
  std::vector<Rgba8> expected(kWidth * kHeight);
  for (Triangle& triangle : triangles) {
    for (Vertex& vertex : triangle) vertex.z = static_cast<float>(random() % 1000) / 1001;
    for_each_covered(triangle, 0.5, 0.5, [&](uint32_t pixel) { expected[pixel] = kWhite; });
  }

  Gpu gpu;
  GraphicsPipelineInfo first = scene_pipeline();
  first.fragment = {};
  first.depth_format = format;
  GraphicsPipelineInfo second = scene_pipeline("gl_FragDepth = gl_FragCoord.z; result = vec4(1);");
  second.depth_format = format;
  second.depth_compare = VK_COMPARE_OP_EQUAL;
  const std::array pipelines{gpu.graphics_pipeline(first), gpu.graphics_pipeline(second)};
  const Image color = gpu.image({.width = kWidth, .height = kHeight});
  const Image depth = gpu.image({.format = format, .width = kWidth, .height = kHeight, .usage = kDepthUsage});
  const Buffer vertices = gpu.buffer(triangles);
  gpu.run([&](Commands commands) {
    begin_scene(commands, {.colors = {color}, .depth = depth});
    commands.bind_vertices(vertices);
    for (const Pipeline& pipeline : pipelines) commands.draw(pipeline, triangles.size() * 3);
    commands.end_rendering();
  });
  CHECK(count_differences(gpu.read<Rgba8>(color), expected) == 0);
}

TEST_CASE("a shader with side effects runs for hidden fragments, unless it asks for early tests") {
  Gpu gpu;
  const bool early = GENERATE(false, true);
  const Buffer counter = gpu.buffer(4);
  GraphicsPipelineInfo info = scene_pipeline("atomicAdd(count, 1); result = color;",
                                             std::string(early ? "layout(early_fragment_tests) in;" : "") +
                                                 "layout(binding = 0) buffer Counter { uint count; };");
  info.bindings = {counter};
  info.depth_format = VK_FORMAT_D32_SFLOAT;
  const Pipeline pipeline = gpu.graphics_pipeline(info);
  const Image color = gpu.image({.width = 8, .height = 8});
  const Image depth = gpu.image({.format = VK_FORMAT_D32_SFLOAT, .width = 8, .height = 8, .usage = kDepthUsage});
  const std::array layers{gpu.buffer(rectangle(0, 0, 5, 3, 0.5)), gpu.buffer(rectangle(0, 0, 5, 3, 0.75)),
                          gpu.buffer(rectangle(0, 0, 5, 3, 0.25))};
  gpu.run([&](Commands commands) {
    begin_scene(commands, {.colors = {color}, .depth = depth});
    for (const Buffer& layer : layers) {
      commands.bind_vertices(layer);
      commands.draw(pipeline, 6);
    }
    commands.end_rendering();
  });
  CHECK(counter.read<uint32_t>()[0] == (early ? 2 : 3) * 15);
}

TEST_CASE("depth bias adds the slope and the format's resolution, up to its clamp") {
  Gpu gpu;
  const auto biased = [&](float constant, float slope, float clamp) {
    GraphicsPipelineInfo info = scene_pipeline();
    info.color_formats = {};
    info.fragment = {};
    info.depth_format = VK_FORMAT_D32_SFLOAT;
    info.adjust = [=](GraphicsPipelineState& state) {
      state.rasterization.depthBiasEnable = VK_TRUE;
      state.rasterization.depthBiasConstantFactor = constant;
      state.rasterization.depthBiasSlopeFactor = slope;
      state.rasterization.depthBiasClamp = clamp;
    };
    const Pipeline pipeline = gpu.graphics_pipeline(info);
    const Image depth = gpu.image({.format = VK_FORMAT_D32_SFLOAT, .usage = kDepthUsage});
    const Buffer vertices = gpu.buffer<Vertex>({{0, 0, 0.25}, {16, 0, 0.5}, {0, 16, 0.25}});
    gpu.run([&](Commands commands) {
      begin_scene(commands, {.depth = depth});
      commands.bind_vertices(vertices);
      commands.draw(pipeline, 3);
      commands.end_rendering();
    });
    return gpu.read<float>(depth)[0] - (0.25F + 1.0F / 128);
  };
  CHECK(biased(0, 2, 0) == 2.0F / 64);
  CHECK(biased(1024, 0, 0) == 0x1p-14F);
  CHECK(biased(0, -8, -0.0625) == -0.0625F);
}

TEST_CASE("each stencil operation acts on its own outcome, through the write mask") {
  struct Case {
    VkStencilOp op;
    uint8_t stored;
    uint8_t expected;
  };
  const Case tested =
      GENERATE(Case{VK_STENCIL_OP_ZERO, 0x93, 0x10}, Case{VK_STENCIL_OP_REPLACE, 0x93, 0x35},
               Case{VK_STENCIL_OP_INCREMENT_AND_CLAMP, 0xFF, 0xFF}, Case{VK_STENCIL_OP_DECREMENT_AND_CLAMP, 0, 0},
               Case{VK_STENCIL_OP_INVERT, 0x93, 0x7C}, Case{VK_STENCIL_OP_INCREMENT_AND_WRAP, 0xFF, 0x10},
               Case{VK_STENCIL_OP_DECREMENT_AND_WRAP, 0, 0xEF});
  CAPTURE(tested.op);
  Gpu gpu;
  GraphicsPipelineInfo info = scene_pipeline();
  info.depth_format = VK_FORMAT_D32_SFLOAT_S8_UINT;
  info.dynamic_states = {VK_DYNAMIC_STATE_STENCIL_OP};
  info.adjust = [](GraphicsPipelineState& state) {
    state.depth_stencil.stencilTestEnable = VK_TRUE;
    // The rectangles are clockwise, so they face back.
    state.depth_stencil.back = {.compareMask = 0xFF, .writeMask = 0xEF, .reference = 0x25};
  };
  const Pipeline pipeline = gpu.graphics_pipeline(info);
  const Image color = gpu.image({.width = 4});
  const Image depth = gpu.image({.format = info.depth_format, .width = 4, .usage = kDepthUsage});
  const std::array pixels{gpu.buffer(rectangle(0, 0, 1, 1, 0.25)), gpu.buffer(rectangle(1, 0, 2, 1, 0.25)),
                          gpu.buffer(rectangle(2, 0, 3, 1, 0.75))};
  gpu.run([&](Commands commands) {
    begin_scene(commands, {.colors = {color}, .depth = depth, .clear_depth = {0.5, tested.stored}});
    // A failed stencil test, a pass, and a failed depth test.
    for (uint32_t outcome = 0; outcome < pixels.size(); ++outcome) {
      const auto op_for = [&](uint32_t own) { return outcome == own ? tested.op : VK_STENCIL_OP_KEEP; };
      vkCmdSetStencilOp(commands, VK_STENCIL_FACE_FRONT_AND_BACK, op_for(0), op_for(1), op_for(2),
                        outcome == 0 ? VK_COMPARE_OP_EQUAL : VK_COMPARE_OP_NOT_EQUAL);
      commands.bind_vertices(pixels[outcome]);
      commands.draw(pipeline, 6);
    }
    commands.end_rendering();
  });
  CHECK(gpu.read<uint8_t>(depth, {.aspect = VK_IMAGE_ASPECT_STENCIL_BIT}) ==
        std::vector{tested.expected, tested.expected, tested.expected, tested.stored});
  CHECK(gpu.pixels(color).mask(kWhite) == ".#..\n");
}

TEST_CASE("a bias of one unit changes every 24-bit depth") {
  Gpu gpu;
  GraphicsPipelineInfo info = scene_pipeline();
  info.depth_format = VK_FORMAT_X8_D24_UNORM_PACK32;
  const Pipeline plain = gpu.graphics_pipeline(info);
  info.fragment = color_shader("vec4(0, 1, 0, 1)");
  info.depth_compare = VK_COMPARE_OP_GREATER;
  info.adjust = [](GraphicsPipelineState& state) {
    state.rasterization.depthBiasEnable = VK_TRUE;
    state.rasterization.depthBiasConstantFactor = 1;
  };
  const Pipeline biased = gpu.graphics_pipeline(info);
  const Buffer vertices = gpu.buffer<Vertex>({{0, 0, 0.3F}, {200, 0, 0.9F}, {0, 200, 0.7F}});
  const Image color = gpu.image({.width = 64, .height = 64});
  const Image depth = gpu.image({.format = info.depth_format, .width = 64, .height = 64, .usage = kDepthUsage});
  gpu.run([&](Commands commands) {
    begin_scene(commands, {.colors = {color}, .depth = depth});
    commands.bind_vertices(vertices);
    commands.draw(plain, 3);
    commands.draw(biased, 3);
    commands.end_rendering();
  });
  CHECK(gpu.pixels(color).count(kGreen) == 64 * 64);
}

TEST_CASE("an exact bias counts in units of 2 to the minus n, for a format of n bits") {
  ExtendedGpu gpu({{"VK_EXT_depth_bias_control", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_BIAS_CONTROL_FEATURES_EXT}},
                  Validate::No);
  const VkDepthBiasRepresentationInfoEXT exact{.sType = VK_STRUCTURE_TYPE_DEPTH_BIAS_REPRESENTATION_INFO_EXT,
                                               .depthBiasExact = VK_TRUE};
  const Buffer vertices = gpu.buffer(rectangle(0, 0, 1, 1));
  GraphicsPipelineInfo info = scene_pipeline();
  info.color_formats = {};
  const auto biased = [&](VkFormat format, float constant) {
    info.depth_format = format;
    info.adjust = [&](GraphicsPipelineState& state) {
      state.rasterization.pNext = &exact;
      state.rasterization.depthBiasEnable = VK_TRUE;
      state.rasterization.depthBiasConstantFactor = constant;
    };
    const Pipeline pipeline = gpu.graphics_pipeline(info);
    const Image depth = gpu.image({.format = format, .usage = kDepthUsage});
    gpu.run([&](Commands commands) {
      begin_scene(commands, {.depth = depth});
      commands.bind_vertices(vertices);
      commands.draw(pipeline, 6);
      commands.end_rendering();
    });
    return depth;
  };
  // 3/4 of 65535 is 49151.25, and 1/4 of 2^24 - 1 is 4194303.75.
  CHECK(gpu.read<uint16_t>(biased(VK_FORMAT_D16_UNORM, 49152))[0] == 49151);
  CHECK((gpu.read<uint32_t>(biased(VK_FORMAT_X8_D24_UNORM_PACK32, 0x1p22F))[0] & 0xFFFFFF) == 4194304);
}

TEST_CASE("a bias can be a plain depth, and a clamp can have its own range") {
  Gpu gpu({.extensions = {"VK_EXT_depth_bias_control", "VK_EXT_depth_clamp_control"}, .validate = false});
  const VkDepthBiasRepresentationInfoEXT unit{VK_STRUCTURE_TYPE_DEPTH_BIAS_REPRESENTATION_INFO_EXT, nullptr,
                                              VK_DEPTH_BIAS_REPRESENTATION_FLOAT_EXT};
  const VkDepthClampRangeEXT range{0.25, 0.75};
  const VkPipelineViewportDepthClampControlCreateInfoEXT clamp{
      VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_DEPTH_CLAMP_CONTROL_CREATE_INFO_EXT, nullptr,
      VK_DEPTH_CLAMP_MODE_USER_DEFINED_RANGE_EXT, &range};
  GraphicsPipelineInfo info = scene_pipeline();
  info.color_formats = {};
  info.depth_format = VK_FORMAT_D32_SFLOAT;
  info.adjust = [&](GraphicsPipelineState& state) {
    state.viewport.pNext = &clamp;
    state.rasterization.pNext = &unit;
    state.rasterization.depthClampEnable = state.rasterization.depthBiasEnable = VK_TRUE;
    state.rasterization.depthBiasConstantFactor = 0.125;
  };
  const Pipeline pipeline = gpu.graphics_pipeline(info);
  const Buffer vertices = gpu.buffer<Vertex>({{0, 0, 0},
                                              {1.5, 0, 0},
                                              {0, 1.5, 0},
                                              {1, 0, 0.5},
                                              {2.5, 0, 0.5},
                                              {1, 1.5, 0.5},
                                              {2, 0, 0.75},
                                              {3.5, 0, 0.75},
                                              {2, 1.5, 0.75}});
  const Image depth = gpu.image({.format = info.depth_format, .width = 3, .usage = kDepthUsage});
  gpu.run([&](Commands commands) {
    begin_scene(commands, {.depth = depth});
    commands.bind_vertices(vertices);
    commands.draw(pipeline, 9);
    commands.end_rendering();
  });
  CHECK(gpu.read<float>(depth) == std::vector<float>{0.25, 0.625, 0.75});
}

}  // namespace scoria::test
