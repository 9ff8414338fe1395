// The vkCmdSet* commands of graphics state.

#include <algorithm>
#include <type_traits>

#include "api/command/command_buffer.h"
#include "api/command/graphics_recorder.h"
#include "api/pipeline/state_values.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"

namespace scoria::api {
namespace {

using raster::AssemblyState;
using raster::BlendState;
using raster::DepthStencilState;
using raster::GraphicsState;
using raster::kMaxColorAttachments;
using raster::MultisampleState;
using raster::RasterizationState;
using raster::ViewportState;

GraphicsState& state_of(CommandBuffer& commands) { return commands.graphics().dynamic_state(); }

template <typename Part>
Part& part_of(GraphicsState& state) {
  if constexpr (std::is_same_v<Part, AssemblyState>) return state.assembly;
  if constexpr (std::is_same_v<Part, ViewportState>) return state.viewport;
  if constexpr (std::is_same_v<Part, RasterizationState>) return state.rasterization;
  if constexpr (std::is_same_v<Part, MultisampleState>) return state.multisample;
  if constexpr (std::is_same_v<Part, DepthStencilState>) return state.depth_stencil;
  if constexpr (std::is_same_v<Part, BlendState>) return state.blend;
  if constexpr (std::is_same_v<Part, GraphicsState>) return state;
}

// Setter<&Part::field>::set is a whole vkCmdSet* command, for those that store their one parameter in one field.
template <auto kField>
struct Setter;

template <typename Part, typename Field, Field Part::* kField>
struct Setter<kField> {
  static void set(CommandBuffer& commands, std::conditional_t<std::is_same_v<Field, bool>, VkBool32, Field> value) {
    part_of<Part>(state_of(commands)).*kField = static_cast<Field>(value);
  }
};

void set_vertex_input(CommandBuffer& commands, uint32_t binding_count,
                      const VkVertexInputBindingDescription2EXT* bindings, uint32_t attribute_count,
                      const VkVertexInputAttributeDescription2EXT* attributes) {
  raster::VertexInputState& input = state_of(commands).vertex_input;
  input.attribute_mask = 0;
  input.per_instance_mask = 0;
  for (const auto& binding : array_of(bindings, binding_count)) {
    describe_binding(input, binding.binding, binding.stride, binding.inputRate, binding.divisor);
  }
  for (const auto& attribute : array_of(attributes, attribute_count)) {
    describe_attribute(input, attribute.location, attribute.binding, attribute.format, attribute.offset);
  }
}

void set_viewports(CommandBuffer& commands, uint32_t first, uint32_t count, const VkViewport* viewports) {
  check_range("viewports", first, count, raster::kMaxViewports);
  std::copy_n(viewports, count, state_of(commands).viewport.viewports.begin() + first);
}

void set_scissors(CommandBuffer& commands, uint32_t first, uint32_t count, const VkRect2D* scissors) {
  check_range("scissors", first, count, raster::kMaxViewports);
  commands.graphics().set_scissors(first, array_of(scissors, count));
}

void set_all_viewports(CommandBuffer& commands, uint32_t count, const VkViewport* viewports) {
  set_viewports(commands, 0, count, viewports);
  state_of(commands).viewport.viewport_count = count;
}

// There is one for each viewport, so their count says nothing new.
void set_all_scissors(CommandBuffer& commands, uint32_t count, const VkRect2D* scissors) {
  set_scissors(commands, 0, count, scissors);
}

void set_depth_bias(CommandBuffer& commands, float constant_factor, float clamp, float slope_factor) {
  state_of(commands).rasterization.depth_bias = {constant_factor, clamp, slope_factor};
}

void set_depth_bias2(CommandBuffer& commands, const VkDepthBiasInfoEXT& info) {
  state_of(commands).rasterization.depth_bias =
      depth_bias_of(info.depthBiasConstantFactor, info.depthBiasClamp, info.depthBiasSlopeFactor, info.pNext);
}

void set_depth_clamp_range(CommandBuffer& commands, VkDepthClampModeEXT mode, const VkDepthClampRangeEXT* range) {
  state_of(commands).viewport.depth_clamp_range = depth_clamp_range_of(mode, range);
}

void set_depth_clip(CommandBuffer& commands, VkBool32 enable) {
  state_of(commands).rasterization.depth_clip =
      enable != VK_FALSE ? raster::DepthClip::Enabled : raster::DepthClip::Disabled;
}

void set_line_stipple(CommandBuffer& commands, uint32_t factor, uint16_t pattern) {
  state_of(commands).rasterization.line_stipple = line_stipple_of(factor, pattern);
}

void set_provoking_vertex(CommandBuffer& commands, VkProvokingVertexModeEXT mode) {
  state_of(commands).rasterization.provoking_vertex_last = mode == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT;
}

void set_samples(CommandBuffer& commands, VkSampleCountFlagBits samples) {
  state_of(commands).multisample.samples = sample_count_of(samples);
}

void set_sample_mask(CommandBuffer& commands, VkSampleCountFlagBits /*samples*/, const VkSampleMask* mask) {
  state_of(commands).multisample.sample_mask = mask != nullptr ? *mask : ~0U;
}

void set_sample_locations(CommandBuffer& commands, const VkSampleLocationsInfoEXT& info) {
  state_of(commands).multisample.custom_locations = sample_locations_of(info);
}

void set_depth_bounds(CommandBuffer& commands, float low, float high) {
  state_of(commands).depth_stencil.depth_bounds = {low, high};
}

template <typename T>
void set_faces(std::array<T, 2>& by_face, VkStencilFaceFlags faces, const T& value) {
  if ((faces & VK_STENCIL_FACE_FRONT_BIT) != 0) by_face[raster::kFront] = value;
  if ((faces & VK_STENCIL_FACE_BACK_BIT) != 0) by_face[raster::kBack] = value;
}

template <auto kField>
void set_stencil_bits(CommandBuffer& commands, VkStencilFaceFlags faces, uint32_t bits) {
  set_faces(state_of(commands).depth_stencil.*kField, faces, static_cast<uint8_t>(bits));
}

void set_stencil_ops(CommandBuffer& commands, VkStencilFaceFlags faces, VkStencilOp fail, VkStencilOp pass,
                     VkStencilOp depth_fail, VkCompareOp compare) {
  set_faces(state_of(commands).depth_stencil.stencil_ops, faces, {fail, pass, depth_fail, compare});
}

void set_blend_constants(CommandBuffer& commands, const float* constants) {
  std::copy_n(constants, 4, state_of(commands).blend.constants.begin());
}

void set_write_enables(CommandBuffer& commands, uint32_t count, const VkBool32* enables) {
  uint8_t& mask = state_of(commands).blend.write_enable_mask;
  mask = with_attachment_bits(mask, 0, count, enables);
}

void set_blend_enables(CommandBuffer& commands, uint32_t first, uint32_t count, const VkBool32* enables) {
  uint8_t& mask = state_of(commands).blend.blend_enable_mask;
  mask = with_attachment_bits(mask, first, count, enables);
}

void set_write_masks(CommandBuffer& commands, uint32_t first, uint32_t count, const VkColorComponentFlags* masks) {
  check_range("colour attachments", first, count, kMaxColorAttachments);
  for (uint32_t i = 0; i < count; ++i) state_of(commands).blend.write_masks[first + i] = static_cast<uint8_t>(masks[i]);
}

void set_equations(CommandBuffer& commands, uint32_t first, uint32_t count, const VkColorBlendEquationEXT* equations) {
  check_range("colour attachments", first, count, kMaxColorAttachments);
  for (uint32_t i = 0; i < count; ++i) {
    const VkColorBlendEquationEXT& given = equations[i];
    state_of(commands).blend.equations[first + i] = {given.srcColorBlendFactor, given.dstColorBlendFactor,
                                                     given.colorBlendOp,        given.srcAlphaBlendFactor,
                                                     given.dstAlphaBlendFactor, given.alphaBlendOp};
  }
}

void set_advanced_blends(CommandBuffer& commands, uint32_t first, uint32_t count,
                         const VkColorBlendAdvancedEXT* blends) {
  check_range("colour attachments", first, count, kMaxColorAttachments);
  BlendState& state = state_of(commands).blend;
  for (uint32_t i = 0; i < count; ++i) {
    const VkColorBlendAdvancedEXT& given = blends[i];
    state.equations[first + i] = {.color_op = given.advancedBlendOp, .alpha_op = given.advancedBlendOp};
    state.advanced[first + i] = {given.srcPremultiplied != VK_FALSE, given.dstPremultiplied != VK_FALSE,
                                 static_cast<uint8_t>(given.blendOverlap), given.clampResults != VK_FALSE};
  }
}

void set_attachment_locations(CommandBuffer& commands, const VkRenderingAttachmentLocationInfo& info) {
  map_attachment_locations(state_of(commands).attachments, &info);
}

// A shader reads an input attachment through its descriptor, like any image, so the indices are not needed.
void set_input_attachment_indices(CommandBuffer&, const VkRenderingInputAttachmentIndexInfo&) {}

// clang-format off
SCORIA_ENTRY_POINTS(
    SCORIA_ENTRY(vkCmdSetVertexInputEXT, set_vertex_input),
    SCORIA_ENTRY(vkCmdSetPrimitiveTopology, Setter<&AssemblyState::topology>::set),
    SCORIA_ENTRY(vkCmdSetPrimitiveRestartEnable, Setter<&AssemblyState::primitive_restart>::set),
    SCORIA_ENTRY(vkCmdSetPatchControlPointsEXT, Setter<&AssemblyState::patch_control_points>::set),
    SCORIA_ENTRY(vkCmdSetTessellationDomainOriginEXT, Setter<&AssemblyState::domain_origin>::set),

    SCORIA_ENTRY(vkCmdSetViewport, set_viewports),
    SCORIA_ENTRY(vkCmdSetScissor, set_scissors),
    SCORIA_ENTRY(vkCmdSetViewportWithCount, set_all_viewports),
    SCORIA_ENTRY(vkCmdSetScissorWithCount, set_all_scissors),
    SCORIA_ENTRY(vkCmdSetDepthClipNegativeOneToOneEXT, Setter<&ViewportState::depth_minus_one_to_one>::set),

    SCORIA_ENTRY(vkCmdSetRasterizerDiscardEnable, Setter<&RasterizationState::discard>::set),
    SCORIA_ENTRY(vkCmdSetRasterizationStreamEXT, Setter<&RasterizationState::stream>::set),
    SCORIA_ENTRY(vkCmdSetPolygonModeEXT, Setter<&RasterizationState::polygon_mode>::set),
    SCORIA_ENTRY(vkCmdSetCullMode, Setter<&RasterizationState::cull_mode>::set),
    SCORIA_ENTRY(vkCmdSetFrontFace, Setter<&RasterizationState::front_face>::set),
    SCORIA_ENTRY(vkCmdSetDepthClampEnableEXT, Setter<&RasterizationState::depth_clamp>::set),
    SCORIA_ENTRY(vkCmdSetDepthClipEnableEXT, set_depth_clip),
    SCORIA_ENTRY(vkCmdSetDepthBiasEnable, Setter<&RasterizationState::depth_bias_enable>::set),
    SCORIA_ENTRY(vkCmdSetDepthBias, set_depth_bias),
    SCORIA_ENTRY(vkCmdSetDepthBias2EXT, set_depth_bias2),
    SCORIA_ENTRY(vkCmdSetDepthClampRangeEXT, set_depth_clamp_range),
    SCORIA_ENTRY(vkCmdSetLineWidth, Setter<&RasterizationState::line_width>::set),
    SCORIA_ENTRY(vkCmdSetLineRasterizationModeEXT, Setter<&RasterizationState::line_mode>::set),
    SCORIA_ENTRY(vkCmdSetLineStippleEnableEXT, Setter<&RasterizationState::line_stipple_enable>::set),
    SCORIA_ENTRY(vkCmdSetLineStipple, set_line_stipple),
    SCORIA_ENTRY(vkCmdSetProvokingVertexModeEXT, set_provoking_vertex),
    SCORIA_ENTRY(vkCmdSetConservativeRasterizationModeEXT, Setter<&RasterizationState::conservative_mode>::set),
    SCORIA_ENTRY(vkCmdSetExtraPrimitiveOverestimationSizeEXT, Setter<&RasterizationState::extra_overestimation>::set),

    SCORIA_ENTRY(vkCmdSetRasterizationSamplesEXT, set_samples),
    SCORIA_ENTRY(vkCmdSetSampleMaskEXT, set_sample_mask),
    SCORIA_ENTRY(vkCmdSetAlphaToCoverageEnableEXT, Setter<&MultisampleState::alpha_to_coverage>::set),
    SCORIA_ENTRY(vkCmdSetAlphaToOneEnableEXT, Setter<&MultisampleState::alpha_to_one>::set),
    SCORIA_ENTRY(vkCmdSetSampleLocationsEnableEXT, Setter<&MultisampleState::custom_locations_enable>::set),
    SCORIA_ENTRY(vkCmdSetSampleLocationsEXT, set_sample_locations),

    SCORIA_ENTRY(vkCmdSetDepthTestEnable, Setter<&DepthStencilState::depth_test>::set),
    SCORIA_ENTRY(vkCmdSetDepthWriteEnable, Setter<&DepthStencilState::depth_write>::set),
    SCORIA_ENTRY(vkCmdSetDepthCompareOp, Setter<&DepthStencilState::depth_compare>::set),
    SCORIA_ENTRY(vkCmdSetDepthBoundsTestEnable, Setter<&DepthStencilState::depth_bounds_test>::set),
    SCORIA_ENTRY(vkCmdSetDepthBounds, set_depth_bounds),
    SCORIA_ENTRY(vkCmdSetStencilTestEnable, Setter<&DepthStencilState::stencil_test>::set),
    SCORIA_ENTRY(vkCmdSetStencilOp, set_stencil_ops),
    SCORIA_ENTRY(vkCmdSetStencilCompareMask, set_stencil_bits<&DepthStencilState::stencil_compare_mask>),
    SCORIA_ENTRY(vkCmdSetStencilWriteMask, set_stencil_bits<&DepthStencilState::stencil_write_mask>),
    SCORIA_ENTRY(vkCmdSetStencilReference, set_stencil_bits<&DepthStencilState::stencil_reference>),

    SCORIA_ENTRY(vkCmdSetLogicOpEnableEXT, Setter<&BlendState::logic_op_enable>::set),
    SCORIA_ENTRY(vkCmdSetLogicOpEXT, Setter<&BlendState::logic_op>::set),
    SCORIA_ENTRY(vkCmdSetBlendConstants, set_blend_constants),
    SCORIA_ENTRY(vkCmdSetColorWriteEnableEXT, set_write_enables),
    SCORIA_ENTRY(vkCmdSetColorWriteMaskEXT, set_write_masks),
    SCORIA_ENTRY(vkCmdSetColorBlendEnableEXT, set_blend_enables),
    SCORIA_ENTRY(vkCmdSetColorBlendEquationEXT, set_equations),
    SCORIA_ENTRY(vkCmdSetColorBlendAdvancedEXT, set_advanced_blends),

    SCORIA_ENTRY(vkCmdSetRenderingAttachmentLocations, set_attachment_locations),
    SCORIA_ENTRY(vkCmdSetRenderingInputAttachmentIndices, set_input_attachment_indices),
    SCORIA_ENTRY(vkCmdSetAttachmentFeedbackLoopEnableEXT, Setter<&GraphicsState::feedback_loop_aspects>::set))
// clang-format on

}  // namespace
}  // namespace scoria::api
