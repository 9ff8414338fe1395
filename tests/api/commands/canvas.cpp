#include "api/commands/canvas.h"

#include <cstddef>
#include <utility>

namespace scoria::test {
namespace {

constexpr uint32_t kMaxVertices = 512;
constexpr VkFormat kDepthStencilFormat = VK_FORMAT_D32_SFLOAT_S8_UINT;
constexpr VkFormat kPositionFormat = VK_FORMAT_R32G32B32_SFLOAT;
constexpr VkFormat kColorFormat = VK_FORMAT_R8G8B8A8_UNORM;

std::vector<Extension> with_dynamic_state(std::vector<Extension> extensions, Shaders shaders) {
  extensions.push_back(
      {"VK_EXT_extended_dynamic_state2", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTENDED_DYNAMIC_STATE_2_FEATURES_EXT});
  extensions.push_back(
      {"VK_EXT_extended_dynamic_state3", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTENDED_DYNAMIC_STATE_3_FEATURES_EXT});
  if (shaders == Shaders::AsObjects) {
    extensions.push_back({"VK_EXT_shader_object", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_OBJECT_FEATURES_EXT});
  }
  return extensions;
}

GraphicsPipelineInfo pipeline_info(const CanvasSetup& setup) {
  static const Spirv vertex = vertex_shader(R"(
    layout(location = 0) in vec3 position;
    layout(location = 1) in vec4 given;
    layout(location = 0) flat out vec4 color;
    void main() { gl_Position = vec4(position, 1); gl_PointSize = 1; color = given; })");
  static const Spirv fragment = fragment_shader(R"(
    layout(location = 0) flat in vec4 given;
    layout(location = 0) out vec4 color;
    void main() { color = given; })");
  return {.vertex = vertex,
          .tessellation_control = setup.tessellation_control,
          .tessellation_evaluation = setup.tessellation_evaluation,
          .geometry = setup.geometry,
          .fragment = fragment,
          .vertex_stride_bytes = sizeof(CanvasVertex),
          .attributes = {{kPositionFormat}, {kColorFormat, offsetof(CanvasVertex, color)}},
          .topology = setup.topology,
          .patch_points = setup.topology == VK_PRIMITIVE_TOPOLOGY_PATCH_LIST ? 1U : 0U,
          .depth_format = setup.samples == VK_SAMPLE_COUNT_1_BIT ? kDepthStencilFormat : VK_FORMAT_UNDEFINED,
          .samples = setup.samples,
          .dynamic_states = setup.dynamic,
          .adjust = [](GraphicsPipelineState& state) {
            state.depth_stencil.depthTestEnable = VK_FALSE;
            state.depth_stencil.depthCompareOp = VK_COMPARE_OP_ALWAYS;
          }};
}

}  // namespace

Canvas::Canvas(Shaders shaders, std::vector<Extension> extensions, Validate validate)
    : ExtendedGpu(with_dynamic_state(std::move(extensions), shaders),
                  shaders == Shaders::InPipeline ? validate : Validate::No),
      shaders_(shaders),
      vertices_(buffer(kMaxVertices * sizeof(CanvasVertex))) {}

void Canvas::paint(const CanvasSetup& setup, const Recorder& draws) {
  color_ = image({.width = kColumns, .height = setup.rows});
  RenderingInfo rendering{.colors = {color_}, .clear_depth = {0.5F, 0}};
  if (setup.samples == VK_SAMPLE_COUNT_1_BIT) {
    rendering.depth = depth_stencil_ = image({.format = kDepthStencilFormat, .width = kColumns, .height = setup.rows});
  } else {
    rendering.colors = {image({.width = kColumns, .height = setup.rows, .samples = setup.samples})};
    rendering.resolve = color_;
  }
  run([&](Commands commands) {
    commands_ = commands;
    commands.begin_rendering(rendering);
    commands.bind_vertices(vertices_);
    if (shaders_ == Shaders::InPipeline) {
      commands.bind(graphics_pipeline(pipeline_info(setup)));
    } else {
      bind_shader_objects(pipeline_info(setup));
      set_default_state(setup);
    }
    draws(commands);
    commands.end_rendering();
  });
}

void Canvas::bind_shader_objects(const GraphicsPipelineInfo& info) {
  VkShaderStageFlags next_stage = 0;
  for (const auto& [stage, code] : {std::pair{VK_SHADER_STAGE_FRAGMENT_BIT, &info.fragment},
                                    {VK_SHADER_STAGE_GEOMETRY_BIT, &info.geometry},
                                    {VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, &info.tessellation_evaluation},
                                    {VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, &info.tessellation_control},
                                    {VK_SHADER_STAGE_VERTEX_BIT, &info.vertex}}) {
    VkShaderEXT shader = VK_NULL_HANDLE;
    if (!code->empty()) {
      const VkShaderCreateInfoEXT create_info{.sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
                                              .stage = stage,
                                              .nextStage = std::exchange(next_stage, stage),
                                              .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
                                              .codeSize = code->size() * sizeof(uint32_t),
                                              .pCode = code->data(),
                                              .pName = "main"};
      VK_CHECK(VK_FUNCTION(*this, vkCreateShadersEXT)(*this, 1, &create_info, nullptr, &shader));
      defer([device = VkDevice(*this), shader] { VK_FUNCTION(device, vkDestroyShaderEXT)(device, shader, nullptr); });
    }
    VK_FUNCTION(*this, vkCmdBindShadersEXT)(commands_, 1, &stage, &shader);
  }
}

// The same as the static state of the pipeline.
void Canvas::set_default_state(const CanvasSetup& setup) {
  const VkDevice gpu = *this;
  const VkViewport viewport{0, 0, kColumns, static_cast<float>(setup.rows), 0, 1};
  const VkRect2D scissor{{}, {kColumns, setup.rows}};
  vkCmdSetViewportWithCount(commands_, 1, &viewport);
  vkCmdSetScissorWithCount(commands_, 1, &scissor);

  const VkVertexInputBindingDescription2EXT binding{VK_STRUCTURE_TYPE_VERTEX_INPUT_BINDING_DESCRIPTION_2_EXT,
                                                    nullptr,
                                                    0,
                                                    sizeof(CanvasVertex),
                                                    VK_VERTEX_INPUT_RATE_VERTEX,
                                                    1};
  constexpr VkStructureType kAttribute = VK_STRUCTURE_TYPE_VERTEX_INPUT_ATTRIBUTE_DESCRIPTION_2_EXT;
  const VkVertexInputAttributeDescription2EXT attributes[] = {
      {kAttribute, nullptr, 0, 0, kPositionFormat, 0},
      {kAttribute, nullptr, 1, 0, kColorFormat, offsetof(CanvasVertex, color)}};
  VK_FUNCTION(gpu, vkCmdSetVertexInputEXT)(commands_, 1, &binding, 2, attributes);

  for (const PFN_vkCmdSetDepthTestEnable set_enable :
       {vkCmdSetPrimitiveRestartEnable, vkCmdSetRasterizerDiscardEnable, vkCmdSetDepthTestEnable,
        vkCmdSetDepthBiasEnable, vkCmdSetStencilTestEnable, vkCmdSetDepthBoundsTestEnable,
        VK_FUNCTION(gpu, vkCmdSetDepthClampEnableEXT), VK_FUNCTION(gpu, vkCmdSetAlphaToCoverageEnableEXT),
        VK_FUNCTION(gpu, vkCmdSetAlphaToOneEnableEXT), VK_FUNCTION(gpu, vkCmdSetLogicOpEnableEXT)}) {
    set_enable(commands_, VK_FALSE);
  }
  const VkColorComponentFlags all_channels = 0xF;
  const VkSampleMask all_samples = ~0U;
  const VkBool32 off = VK_FALSE;
  vkCmdSetPrimitiveTopology(commands_, setup.topology);
  vkCmdSetCullMode(commands_, VK_CULL_MODE_NONE);
  vkCmdSetFrontFace(commands_, VK_FRONT_FACE_COUNTER_CLOCKWISE);
  vkCmdSetLineWidth(commands_, 1);
  vkCmdSetDepthWriteEnable(commands_, VK_TRUE);
  vkCmdSetDepthCompareOp(commands_, VK_COMPARE_OP_ALWAYS);
  VK_FUNCTION(gpu, vkCmdSetPolygonModeEXT)(commands_, VK_POLYGON_MODE_FILL);
  VK_FUNCTION(gpu, vkCmdSetRasterizationSamplesEXT)(commands_, setup.samples);
  VK_FUNCTION(gpu, vkCmdSetSampleMaskEXT)(commands_, setup.samples, &all_samples);
  VK_FUNCTION(gpu, vkCmdSetColorBlendEnableEXT)(commands_, 0, 1, &off);
  VK_FUNCTION(gpu, vkCmdSetColorWriteMaskEXT)(commands_, 0, 1, &all_channels);
}

void Canvas::draw(const std::vector<CanvasVertex>& vertices) {
  REQUIRE(vertex_count_ + vertices.size() <= kMaxVertices);
  vkCmdDraw(commands_, count_of(vertices), 1, vertex_count_, 0);
  for (CanvasVertex vertex : vertices) {
    vertex.x = vertex.x * 2 / kColumns - 1;
    vertex.y = vertex.y * 2 / static_cast<float>(color_.info.height) - 1;
    vertices_.span<CanvasVertex>()[vertex_count_++] = vertex;
  }
}

void Canvas::fill(const CanvasVertex& corner, float width) {
  const auto at = [&](float x, float y) { return CanvasVertex{corner.x + x, corner.y + y, corner.z, corner.color}; };
  draw({at(0, 0), at(0, 1), at(width, 0), at(width, 0), at(0, 1), at(width, 1)});
}

std::string Canvas::picture() {
  std::string text;
  for (const Rgba8 color : colors()) {
    char letter = '?';
    for (const auto& [named, name] :
         {std::pair{kClear, '.'}, {kRed, 'r'}, {kGreen, 'g'}, {kBlue, 'b'}, {kWhite, 'w'}}) {
      if (color == named) letter = name;
    }
    text += letter;
    if (text.size() % (kColumns + 1) == kColumns) text += ' ';
  }
  return text;
}

}  // namespace scoria::test
