#include "api/pipeline/pipeline_state.h"

#include <algorithm>

#include "api/command/shading_rate.h"
#include "api/pipeline/state_values.h"
#include "api/registry/chain.h"
#include "api/resource/render_pass.h"

namespace scoria::api {
namespace {

// The structure of that type in the chain, or one of zeros. Only for structures whose absence means the same as zeros.
template <typename Structure>
Structure chained_or_zero(const void* chain, VkStructureType type) {
  const auto* found = find_in_chain<Structure>(chain, type);
  return found != nullptr ? *found : Structure{};
}

raster::StencilOps ops_of(const VkStencilOpState& face) {
  return {face.failOp, face.passOp, face.depthFailOp, face.compareOp};
}

std::array<uint8_t, 2> by_face(uint32_t front, uint32_t back) {
  return {static_cast<uint8_t>(front), static_cast<uint8_t>(back)};
}

}  // namespace

bool PipelineStateReader::is_dynamic(VkDynamicState state) const {
  if (info_.pDynamicState == nullptr) return false;
  const auto states = array_of(info_.pDynamicState->pDynamicStates, info_.pDynamicState->dynamicStateCount);
  return std::find(states.begin(), states.end(), state) != states.end();
}

UsedAttachments PipelineStateReader::used_attachments() const {
  const VkPipelineRenderingCreateInfo formats =
      info_.renderPass != VK_NULL_HANDLE
          ? object_of<RenderPass>(info_.renderPass).subpass(info_.subpass).rendering_formats()
          : chained_or_zero<VkPipelineRenderingCreateInfo>(info_.pNext,
                                                           VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO);
  check_range("colour attachments", 0, formats.colorAttachmentCount, raster::kMaxColorAttachments);
  UsedAttachments used{.depth = formats.depthAttachmentFormat != VK_FORMAT_UNDEFINED,
                       .stencil = formats.stencilAttachmentFormat != VK_FORMAT_UNDEFINED};
  for (uint32_t i = 0; i < formats.colorAttachmentCount; ++i) {
    if (formats.pColorAttachmentFormats[i] != VK_FORMAT_UNDEFINED) used.color_mask |= 1U << i;
  }
  return used;
}

void PipelineStateReader::read_vertex_input() {
  if (!is_dynamic(VK_DYNAMIC_STATE_VERTEX_INPUT_EXT)) {
    read_vertex_layout(info_.pVertexInputState != nullptr ? *info_.pVertexInputState
                                                          : VkPipelineVertexInputStateCreateInfo{});
  }
  if (const auto* info = info_.pInputAssemblyState) {
    set(VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY, values_.assembly.topology, info->topology);
    set(VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE, values_.assembly.primitive_restart, info->primitiveRestartEnable);
  }
}

void PipelineStateReader::read_vertex_layout(const VkPipelineVertexInputStateCreateInfo& info) {
  raster::VertexInputState& input = values_.vertex_input;
  const bool has_strides = !is_dynamic(VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE);
  for (const auto& binding : array_of(info.pVertexBindingDescriptions, info.vertexBindingDescriptionCount)) {
    describe_binding(input, binding.binding, has_strides ? binding.stride : 0, binding.inputRate, 1);
  }
  for (const auto& attribute : array_of(info.pVertexAttributeDescriptions, info.vertexAttributeDescriptionCount)) {
    describe_attribute(input, attribute.location, attribute.binding, attribute.format, attribute.offset);
  }
  const auto divisors = chained_or_zero<VkPipelineVertexInputDivisorStateCreateInfo>(
      info.pNext, VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO);
  for (const auto& divisor : array_of(divisors.pVertexBindingDivisors, divisors.vertexBindingDivisorCount)) {
    check_range("vertex bindings", divisor.binding, 1, raster::kMaxVertexBindings);
    input.divisors[divisor.binding] = divisor.divisor;
  }
  state_.make_static(input.attribute_mask);
  state_.make_static(input.per_instance_mask);
  state_.make_static(input.attributes);
  state_.make_static(input.divisors);
  if (has_strides) state_.make_static(input.strides_bytes);
}

void PipelineStateReader::read_pre_rasterization(bool tessellates) {
  if (tessellates) {
    read_tessellation(info_.pTessellationState != nullptr ? *info_.pTessellationState
                                                          : VkPipelineTessellationStateCreateInfo{});
  }
  read_rasterization(info_.pRasterizationState != nullptr ? *info_.pRasterizationState
                                                          : VkPipelineRasterizationStateCreateInfo{.lineWidth = 1});
  if (values_.rasterization.discard) return;
  // The fragment shader's subset has this state too, and must give the same.
  if (!is_dynamic(VK_DYNAMIC_STATE_FRAGMENT_SHADING_RATE_KHR)) {
    state_.make_static(values_.shading_rate) = chained_shading_rate(info_.pNext);
  }
  read_viewports(info_.pViewportState != nullptr ? *info_.pViewportState : VkPipelineViewportStateCreateInfo{});
}

void PipelineStateReader::read_tessellation(const VkPipelineTessellationStateCreateInfo& info) {
  const auto origin = chained_or_zero<VkPipelineTessellationDomainOriginStateCreateInfo>(
      info.pNext, VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_DOMAIN_ORIGIN_STATE_CREATE_INFO);
  set(VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT, values_.assembly.patch_control_points, info.patchControlPoints);
  set(VK_DYNAMIC_STATE_TESSELLATION_DOMAIN_ORIGIN_EXT, values_.assembly.domain_origin, origin.domainOrigin);
}

void PipelineStateReader::read_rasterization(const VkPipelineRasterizationStateCreateInfo& info) {
  raster::RasterizationState& state = values_.rasterization;
  set(VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT, state.depth_clamp, info.depthClampEnable);
  set(VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE, state.discard, info.rasterizerDiscardEnable);
  set(VK_DYNAMIC_STATE_POLYGON_MODE_EXT, state.polygon_mode, info.polygonMode);
  set(VK_DYNAMIC_STATE_CULL_MODE, state.cull_mode, info.cullMode);
  set(VK_DYNAMIC_STATE_FRONT_FACE, state.front_face, info.frontFace);
  set(VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE, state.depth_bias_enable, info.depthBiasEnable);
  set(VK_DYNAMIC_STATE_DEPTH_BIAS, state.depth_bias,
      depth_bias_of(info.depthBiasConstantFactor, info.depthBiasClamp, info.depthBiasSlopeFactor, info.pNext));
  set(VK_DYNAMIC_STATE_LINE_WIDTH, state.line_width, info.lineWidth);
  read_rasterization_extensions(info.pNext);
}

void PipelineStateReader::read_rasterization_extensions(const void* chain) {
  raster::RasterizationState& state = values_.rasterization;
  raster::DepthClip depth_clip = raster::DepthClip::UnlessClamped;
  if (const auto* clip = find_in_chain<VkPipelineRasterizationDepthClipStateCreateInfoEXT>(
          chain, VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_DEPTH_CLIP_STATE_CREATE_INFO_EXT)) {
    depth_clip = clip->depthClipEnable != VK_FALSE ? raster::DepthClip::Enabled : raster::DepthClip::Disabled;
  }
  set(VK_DYNAMIC_STATE_DEPTH_CLIP_ENABLE_EXT, state.depth_clip, depth_clip);

  const auto line = chained_or_zero<VkPipelineRasterizationLineStateCreateInfoEXT>(
      chain, VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO_EXT);
  set(VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT, state.line_mode, line.lineRasterizationMode);
  set(VK_DYNAMIC_STATE_LINE_STIPPLE_ENABLE_EXT, state.line_stipple_enable, line.stippledLineEnable);
  set(VK_DYNAMIC_STATE_LINE_STIPPLE_EXT, state.line_stipple,
      line_stipple_of(line.lineStippleFactor, line.lineStipplePattern));

  const auto provoking = chained_or_zero<VkPipelineRasterizationProvokingVertexStateCreateInfoEXT>(
      chain, VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT);
  set(VK_DYNAMIC_STATE_PROVOKING_VERTEX_MODE_EXT, state.provoking_vertex_last,
      provoking.provokingVertexMode == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT);

  const auto stream = chained_or_zero<VkPipelineRasterizationStateStreamCreateInfoEXT>(
      chain, VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_STREAM_CREATE_INFO_EXT);
  set(VK_DYNAMIC_STATE_RASTERIZATION_STREAM_EXT, state.stream, stream.rasterizationStream);

  const auto conservative = chained_or_zero<VkPipelineRasterizationConservativeStateCreateInfoEXT>(
      chain, VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_CONSERVATIVE_STATE_CREATE_INFO_EXT);
  set(VK_DYNAMIC_STATE_CONSERVATIVE_RASTERIZATION_MODE_EXT, state.conservative_mode,
      conservative.conservativeRasterizationMode);
  set(VK_DYNAMIC_STATE_EXTRA_PRIMITIVE_OVERESTIMATION_SIZE_EXT, state.extra_overestimation,
      conservative.extraPrimitiveOverestimationSize);
}

void PipelineStateReader::read_viewports(const VkPipelineViewportStateCreateInfo& info) {
  raster::ViewportState& state = values_.viewport;
  if (!is_dynamic(VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT)) {
    check_range("viewports", 0, info.viewportCount, raster::kMaxViewports);
    state_.make_static(state.viewport_count) = info.viewportCount;
    if (!is_dynamic(VK_DYNAMIC_STATE_VIEWPORT) && info.pViewports != nullptr) {
      std::copy_n(info.pViewports, info.viewportCount, state_.make_static(state.viewports).begin());
    }
  }
  if (!is_dynamic(VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT)) {
    check_range("scissors", 0, info.scissorCount, raster::kMaxViewports);
    if (!is_dynamic(VK_DYNAMIC_STATE_SCISSOR) && info.pScissors != nullptr) {
      std::copy_n(info.pScissors, info.scissorCount, state_.make_static(state.scissors).begin());
    }
  }
  const auto control = chained_or_zero<VkPipelineViewportDepthClipControlCreateInfoEXT>(
      info.pNext, VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_DEPTH_CLIP_CONTROL_CREATE_INFO_EXT);
  set(VK_DYNAMIC_STATE_DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT, state.depth_minus_one_to_one, control.negativeOneToOne);
  if (is_dynamic(VK_DYNAMIC_STATE_DEPTH_CLAMP_RANGE_EXT)) return;
  const auto clamp = chained_or_zero<VkPipelineViewportDepthClampControlCreateInfoEXT>(
      info.pNext, VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_DEPTH_CLAMP_CONTROL_CREATE_INFO_EXT);
  state_.make_static(state.depth_clamp_range) = depth_clamp_range_of(clamp.depthClampMode, clamp.pDepthClampRange);
}

void PipelineStateReader::read_fragment_shader(bool may_have_depth_or_stencil) {
  read_sample_shading();
  read_depth_stencil(may_have_depth_or_stencil && info_.pDepthStencilState != nullptr
                         ? *info_.pDepthStencilState
                         : VkPipelineDepthStencilStateCreateInfo{});
}

// Both fragment subsets of a pipeline library may give this state. It is made static only when it is on, so that one
// subset cannot turn off what the other turns on. No command sets it, so otherwise it stays off.
void PipelineStateReader::read_sample_shading() {
  const VkPipelineMultisampleStateCreateInfo* info = info_.pMultisampleState;
  if (info == nullptr || info->sampleShadingEnable == VK_FALSE) return;
  state_.make_static(values_.multisample.sample_shading) = true;
  state_.make_static(values_.multisample.min_sample_shading) = info->minSampleShading;
}

void PipelineStateReader::read_depth_stencil(const VkPipelineDepthStencilStateCreateInfo& info) {
  raster::DepthStencilState& state = values_.depth_stencil;
  set(VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, state.depth_test, info.depthTestEnable);
  set(VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE, state.depth_write, info.depthWriteEnable);
  set(VK_DYNAMIC_STATE_DEPTH_COMPARE_OP, state.depth_compare, info.depthCompareOp);
  set(VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE, state.depth_bounds_test, info.depthBoundsTestEnable);
  set(VK_DYNAMIC_STATE_DEPTH_BOUNDS, state.depth_bounds, std::array{info.minDepthBounds, info.maxDepthBounds});
  set(VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE, state.stencil_test, info.stencilTestEnable);
  set(VK_DYNAMIC_STATE_STENCIL_OP, state.stencil_ops, std::array{ops_of(info.front), ops_of(info.back)});
  set(VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK, state.stencil_compare_mask,
      by_face(info.front.compareMask, info.back.compareMask));
  set(VK_DYNAMIC_STATE_STENCIL_WRITE_MASK, state.stencil_write_mask,
      by_face(info.front.writeMask, info.back.writeMask));
  set(VK_DYNAMIC_STATE_STENCIL_REFERENCE, state.stencil_reference, by_face(info.front.reference, info.back.reference));
}

void PipelineStateReader::read_fragment_output(const UsedAttachments& attachments, VkPipelineCreateFlags2 flags) {
  read_sample_shading();
  read_multisample(info_.pMultisampleState != nullptr
                       ? *info_.pMultisampleState
                       : VkPipelineMultisampleStateCreateInfo{.rasterizationSamples = VK_SAMPLE_COUNT_1_BIT});
  read_blend(attachments.color_mask != 0 && info_.pColorBlendState != nullptr ? *info_.pColorBlendState
                                                                              : VkPipelineColorBlendStateCreateInfo{});
  VkImageAspectFlags feedback_loops = 0;
  if ((flags & VK_PIPELINE_CREATE_COLOR_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT) != 0) {
    feedback_loops |= VK_IMAGE_ASPECT_COLOR_BIT;
  }
  if ((flags & VK_PIPELINE_CREATE_DEPTH_STENCIL_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT) != 0) {
    feedback_loops |= VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;
  }
  set(VK_DYNAMIC_STATE_ATTACHMENT_FEEDBACK_LOOP_ENABLE_EXT, values_.feedback_loop_aspects, feedback_loops);
  if (info_.renderPass != VK_NULL_HANDLE) return;
  map_attachment_locations(values_.attachments, find_in_chain<VkRenderingAttachmentLocationInfo>(
                                                    info_.pNext, VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_LOCATION_INFO));
  state_.make_static(values_.attachments.color_locations);
}

void PipelineStateReader::read_multisample(const VkPipelineMultisampleStateCreateInfo& info) {
  raster::MultisampleState& state = values_.multisample;
  if (!is_dynamic(VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT)) {
    state_.make_static(state.samples) = sample_count_of(info.rasterizationSamples);
  }
  if (!is_dynamic(VK_DYNAMIC_STATE_SAMPLE_MASK_EXT)) {
    state_.make_static(state.sample_mask) = info.pSampleMask != nullptr ? *info.pSampleMask : ~0U;
  }
  set(VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT, state.alpha_to_coverage, info.alphaToCoverageEnable);
  set(VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT, state.alpha_to_one, info.alphaToOneEnable);

  const auto locations = chained_or_zero<VkPipelineSampleLocationsStateCreateInfoEXT>(
      info.pNext, VK_STRUCTURE_TYPE_PIPELINE_SAMPLE_LOCATIONS_STATE_CREATE_INFO_EXT);
  set(VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_ENABLE_EXT, state.custom_locations_enable, locations.sampleLocationsEnable);
  const bool may_be_used =
      locations.sampleLocationsEnable != VK_FALSE || is_dynamic(VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_ENABLE_EXT);
  if (may_be_used && !is_dynamic(VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_EXT)) {
    state_.make_static(state.custom_locations) = sample_locations_of(locations.sampleLocationsInfo);
  }
}

void PipelineStateReader::read_blend(const VkPipelineColorBlendStateCreateInfo& info) {
  raster::BlendState& state = values_.blend;
  set(VK_DYNAMIC_STATE_LOGIC_OP_ENABLE_EXT, state.logic_op_enable, info.logicOpEnable);
  set(VK_DYNAMIC_STATE_LOGIC_OP_EXT, state.logic_op, info.logicOp);
  set(VK_DYNAMIC_STATE_BLEND_CONSTANTS, state.constants, std::to_array(info.blendConstants));
  if (!is_dynamic(VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT)) {
    const auto writes = chained_or_zero<VkPipelineColorWriteCreateInfoEXT>(
        info.pNext, VK_STRUCTURE_TYPE_PIPELINE_COLOR_WRITE_CREATE_INFO_EXT);
    state_.make_static(state.write_enable_mask) =
        with_attachment_bits(0xFF, 0, writes.attachmentCount, writes.pColorWriteEnables);
  }
  read_blend_attachments(info);
}

void PipelineStateReader::read_blend_attachments(const VkPipelineColorBlendStateCreateInfo& info) {
  const bool has_equations =
      !is_dynamic(VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT) && !is_dynamic(VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT);
  if (!has_equations && is_dynamic(VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT) &&
      is_dynamic(VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT)) {
    return;
  }
  const uint32_t count = info.pAttachments != nullptr ? info.attachmentCount : 0;
  check_range("colour attachments", 0, count, raster::kMaxColorAttachments);
  raster::BlendState given;
  for (uint32_t i = 0; i < count; ++i) {
    const VkPipelineColorBlendAttachmentState& attachment = info.pAttachments[i];
    given.blend_enable_mask = with_attachment_bits(given.blend_enable_mask, i, 1, &attachment.blendEnable);
    given.write_masks[i] = static_cast<uint8_t>(attachment.colorWriteMask);
    given.equations[i] = {attachment.srcColorBlendFactor, attachment.dstColorBlendFactor, attachment.colorBlendOp,
                          attachment.srcAlphaBlendFactor, attachment.dstAlphaBlendFactor, attachment.alphaBlendOp};
  }
  if (const auto* advanced = find_in_chain<VkPipelineColorBlendAdvancedStateCreateInfoEXT>(
          info.pNext, VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_ADVANCED_STATE_CREATE_INFO_EXT)) {
    given.advanced.fill({advanced->srcPremultiplied != VK_FALSE, advanced->dstPremultiplied != VK_FALSE,
                         static_cast<uint8_t>(advanced->blendOverlap)});
  }
  raster::BlendState& state = values_.blend;
  set(VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT, state.blend_enable_mask, given.blend_enable_mask);
  set(VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT, state.write_masks, given.write_masks);
  if (!has_equations) return;
  state_.make_static(state.equations) = given.equations;
  state_.make_static(state.advanced) = given.advanced;
}

void disable_unused_attachments(const UsedAttachments& attachments, StaticState& state) {
  for (uint32_t i = 0; i < raster::kMaxColorAttachments; ++i) {
    if ((attachments.color_mask >> i & 1) == 0) state.make_static(state.values.blend.write_masks[i]) = 0;
  }
  raster::DepthStencilState& tests = state.values.depth_stencil;
  if (!attachments.depth) {
    state.make_static(tests.depth_test) = false;
    state.make_static(tests.depth_bounds_test) = false;
  }
  if (!attachments.stencil) state.make_static(tests.stencil_test) = false;
}

}  // namespace scoria::api
