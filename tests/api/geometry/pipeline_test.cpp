#include <array>
#include <vector>

#include "api/harness.h"
#include "vulkan_additions.h"

namespace scoria::test {
namespace {

template <typename T>
const T* garbage() {
  return reinterpret_cast<const T*>(0x10);
}

// The state that shader objects need before a draw of filled triangles to one colour attachment.
void set_all_state(const Gpu& gpu, Commands commands, uint32_t size) {
  const VkViewport viewport{0, 0, static_cast<float>(size), static_cast<float>(size), 0, 1};
  const VkRect2D scissor{{}, {size, size}};
  const VkColorComponentFlags all_channels = 0xF;
  const VkSampleMask all_samples = ~0U;
  const VkBool32 off = VK_FALSE;
  vkCmdSetViewportWithCount(commands, 1, &viewport);
  vkCmdSetScissorWithCount(commands, 1, &scissor);
  vkCmdSetPrimitiveTopology(commands, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST);
  vkCmdSetCullMode(commands, VK_CULL_MODE_NONE);
  for (const auto disable : {vkCmdSetPrimitiveRestartEnable, vkCmdSetRasterizerDiscardEnable, vkCmdSetDepthTestEnable,
                             vkCmdSetDepthBiasEnable, vkCmdSetStencilTestEnable, vkCmdSetDepthBoundsTestEnable}) {
    disable(commands, VK_FALSE);
  }
  VK_FUNCTION(gpu, vkCmdSetVertexInputEXT)(commands, 0, nullptr, 0, nullptr);
  VK_FUNCTION(gpu, vkCmdSetPolygonModeEXT)(commands, VK_POLYGON_MODE_FILL);
  VK_FUNCTION(gpu, vkCmdSetRasterizationSamplesEXT)(commands, VK_SAMPLE_COUNT_1_BIT);
  VK_FUNCTION(gpu, vkCmdSetSampleMaskEXT)(commands, VK_SAMPLE_COUNT_1_BIT, &all_samples);
  VK_FUNCTION(gpu, vkCmdSetColorBlendEnableEXT)(commands, 0, 1, &off);
  VK_FUNCTION(gpu, vkCmdSetColorWriteMaskEXT)(commands, 0, 1, &all_channels);
}

}  // namespace

TEST_CASE("a pipeline does not follow the pointers that it has no use for") {
  Gpu gpu({.validate = false});
  const Buffer runs = gpu.buffer(sizeof(uint32_t));
  const Pipeline discarding = gpu.graphics_pipeline({
      .vertex = vertex_shader("layout(binding = 0) buffer Runs { uint runs; }; void main() { atomicAdd(runs, 1); }"),
      .bindings = {runs},
      .adjust =
          [](GraphicsPipelineState& state) {
            state.rasterization.rasterizerDiscardEnable = VK_TRUE;
            state.create_info.pViewportState = garbage<VkPipelineViewportStateCreateInfo>();
            state.create_info.pMultisampleState = garbage<VkPipelineMultisampleStateCreateInfo>();
            state.create_info.pDepthStencilState = garbage<VkPipelineDepthStencilStateCreateInfo>();
            state.create_info.pColorBlendState = garbage<VkPipelineColorBlendStateCreateInfo>();
          },
  });
  const Pipeline drawing = gpu.graphics_pipeline({
      .vertex = fullscreen_vertex_shader(),
      .fragment = color_shader("vec4(1, 0, 0, 1)"),
      .adjust =
          [](GraphicsPipelineState& state) {
            state.viewport.pViewports = garbage<VkViewport>();
            state.viewport.pScissors = garbage<VkRect2D>();
            state.create_info.pTessellationState = garbage<VkPipelineTessellationStateCreateInfo>();
            state.create_info.pDepthStencilState = garbage<VkPipelineDepthStencilStateCreateInfo>();
          },
  });
  const auto pixels = gpu.render(2, 2, [&](Commands commands) {
    commands.draw(discarding, 3);
    commands.draw(drawing, 3);
  });
  CHECK(pixels.count(kRed) == 4);
  CHECK(runs.span<uint32_t>()[0] == 3);
}

TEST_CASE("each draw has the static state of its pipeline and the dynamic state of its moment") {
  Gpu gpu;
  GraphicsPipelineInfo info{.vertex = fullscreen_vertex_shader(), .fragment = color_shader("vec4(1, 0, 0, 1)")};
  info.cull_mode = VK_CULL_MODE_FRONT_AND_BACK;
  const Pipeline culling = gpu.graphics_pipeline(info);
  info.dynamic_states = {VK_DYNAMIC_STATE_CULL_MODE};
  const Pipeline dynamic = gpu.graphics_pipeline(info);
  const auto pixels = gpu.render(5, 1, [&](Commands commands) {
    for (int32_t x = 0; x < 5; ++x) {
      const VkRect2D scissor{{x, 0}, {1, 1}};
      commands.bind(x == 1 ? culling : dynamic);
      vkCmdSetScissor(commands, 0, 1, &scissor);
      if (x != 1) vkCmdSetCullMode(commands, x == 3 ? VK_CULL_MODE_FRONT_AND_BACK : VK_CULL_MODE_NONE);
      vkCmdDraw(commands, 3, 1, 0, 0);
    }
  });
  CHECK(pixels.mask(kRed) == "#.#.#\n");
}

TEST_CASE("a pipeline linked from four libraries draws") {
  VkPhysicalDeviceGraphicsPipelineLibraryFeaturesEXT features{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_GRAPHICS_PIPELINE_LIBRARY_FEATURES_EXT, nullptr, VK_TRUE};
  // The validation layer of Debian 12 wants blend state even of libraries that have no fragment output.
  Gpu gpu({.extensions = {"VK_KHR_pipeline_library", "VK_EXT_graphics_pipeline_library"},
           .features = &features,
           .validate = false});
  const VkPipelineLayout layout = gpu.pipeline_layout({});
  const auto library = [&](VkGraphicsPipelineLibraryFlagsEXT subset, GraphicsPipelineInfo info) {
    const VkGraphicsPipelineLibraryCreateInfoEXT named{VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT,
                                                       nullptr, subset};
    info.layout = layout;
    info.flags = VK_PIPELINE_CREATE_LIBRARY_BIT_KHR;
    info.next = &named;
    return gpu.graphics_pipeline(info).handle;
  };
  // Each library is also given state of the others' subsets, with the harness's defaults, which it must ignore.
  const std::array libraries{
      library(VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT, {.blend = Blend::Add}),
      library(VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT, {.cull_mode = VK_CULL_MODE_FRONT_AND_BACK}),
      library(VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT, {.vertex = fullscreen_vertex_shader()}),
      library(VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT,
              {.fragment = color_shader("vec4(0.2)"), .cull_mode = VK_CULL_MODE_FRONT_AND_BACK}),
  };
  const VkPipelineLibraryCreateInfoKHR linked{VK_STRUCTURE_TYPE_PIPELINE_LIBRARY_CREATE_INFO_KHR, nullptr,
                                              libraries.size(), libraries.data()};
  const Pipeline pipeline = gpu.graphics_pipeline(
      {.layout = layout, .adjust = [&](GraphicsPipelineState& state) {
         state.create_info = {.sType = state.create_info.sType, .pNext = &linked, .layout = layout};
       }});
  CHECK(gpu.render(2, 2, [&](Commands commands) { commands.draw(pipeline, 3, 2); }).count({102, 102, 102, 102}) == 4);
}

TEST_CASE("shader objects draw, also when made again from their binaries") {
  VkPhysicalDeviceShaderObjectFeaturesEXT features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_OBJECT_FEATURES_EXT,
                                                   nullptr, VK_TRUE};
  Gpu gpu({.extensions = {"VK_EXT_shader_object"}, .features = &features, .validate = false});
  const auto create = [&](const VkShaderCreateInfoEXT& info, VkResult expected = VK_SUCCESS) {
    VkShaderEXT shader = VK_NULL_HANDLE;
    CHECK(VK_FUNCTION(gpu, vkCreateShadersEXT)(gpu, 1, &info, nullptr, &shader) == expected);
    gpu.defer([&gpu, shader] { VK_FUNCTION(gpu, vkDestroyShaderEXT)(gpu, shader, nullptr); });
    return shader;
  };
  const auto info_of = [](VkShaderStageFlagBits stage, const Spirv& code) {
    return VkShaderCreateInfoEXT{.sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
                                 .stage = stage,
                                 .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
                                 .codeSize = code.size() * sizeof(uint32_t),
                                 .pCode = code.data(),
                                 .pName = "main"};
  };
  const VkShaderEXT vertex = create(info_of(VK_SHADER_STAGE_VERTEX_BIT, fullscreen_vertex_shader()));
  const Spirv code = fragment_shader(R"(
    layout(constant_id = 3) const float kGreen = 0;
    layout(location = 0) out vec4 color;
    void main() { color = vec4(0, kGreen, 0, 1); })");
  const float green = 1;
  const VkSpecializationMapEntry entry{3, 0, sizeof(green)};
  const VkSpecializationInfo constants{1, &entry, sizeof(green), &green};
  VkShaderCreateInfoEXT info = info_of(VK_SHADER_STAGE_FRAGMENT_BIT, code);
  info.pSpecializationInfo = &constants;
  const VkShaderEXT original = create(info);

  const auto get_binary = VK_FUNCTION(gpu, vkGetShaderBinaryDataEXT);
  size_t size_bytes = 0;
  REQUIRE(get_binary(gpu, original, &size_bytes, nullptr) == VK_SUCCESS);
  std::vector<uint8_t> binary(size_bytes);
  REQUIRE(get_binary(gpu, original, &size_bytes, binary.data()) == VK_SUCCESS);
  info = {.sType = info.sType, .stage = info.stage, .codeSize = size_bytes, .pCode = binary.data()};
  const VkShaderEXT copy = create(info);
  binary[size_bytes / 2] ^= 1;
  CHECK(create(info, VK_INCOMPATIBLE_SHADER_BINARY_EXT) == VK_NULL_HANDLE);

  for (const VkShaderEXT fragment : {original, copy}) {
    const auto pixels = gpu.render(2, 2, [&](Commands commands) {
      const VkShaderStageFlagBits stages[] = {VK_SHADER_STAGE_VERTEX_BIT, VK_SHADER_STAGE_FRAGMENT_BIT};
      const VkShaderEXT shaders[] = {vertex, fragment};
      VK_FUNCTION(gpu, vkCmdBindShadersEXT)(commands, 2, stages, shaders);
      set_all_state(gpu, commands, 2);
      vkCmdDraw(commands, 3, 1, 0, 0);
    });
    CHECK(pixels.count(kGreen) == 4);
  }
}

}  // namespace scoria::test
