#include "gpu/pipelines.h"

#include <utility>

#include "gpu/device.h"
#include "gpu/specialization.h"

namespace scoria::gpu {
namespace {

VkPipelineColorBlendAttachmentState blend_attachment(Blend blend) {
  const bool alpha = blend == Blend::Alpha;
  const VkBlendFactor destination = alpha ? VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA : VK_BLEND_FACTOR_ONE;
  return {.blendEnable = blend != Blend::None,
          .srcColorBlendFactor = alpha ? VK_BLEND_FACTOR_SRC_ALPHA : VK_BLEND_FACTOR_ONE,
          .dstColorBlendFactor = destination,
          .srcAlphaBlendFactor = VK_BLEND_FACTOR_ONE,
          .dstAlphaBlendFactor = destination,
          .colorWriteMask = VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_G_BIT | VK_COLOR_COMPONENT_B_BIT |
                            VK_COLOR_COMPONENT_A_BIT};
}

void describe_geometry(const GraphicsPipelineInfo& info, GraphicsPipelineState& state) {
  if (!info.attributes.empty()) state.vertex_bindings = {{0, info.vertex_stride_bytes, VK_VERTEX_INPUT_RATE_VERTEX}};
  for (const VertexAttribute& attribute : info.attributes) {
    state.vertex_attributes.push_back({count_of(state.vertex_attributes), 0, attribute.format, attribute.offset_bytes});
  }
  state.input_assembly.topology = info.patch_points ? VK_PRIMITIVE_TOPOLOGY_PATCH_LIST : info.topology;
  state.tessellation.patchControlPoints = info.patch_points;
  state.viewport.viewportCount = 1;
  state.viewport.scissorCount = 1;
  state.rasterization.cullMode = info.cull_mode;
  state.rasterization.lineWidth = 1;
  state.dynamic_states = info.dynamic_states;
  state.dynamic_states.push_back(VK_DYNAMIC_STATE_VIEWPORT);
  state.dynamic_states.push_back(VK_DYNAMIC_STATE_SCISSOR);
}

void describe_output(const GraphicsPipelineInfo& info, GraphicsPipelineState& state) {
  const VkImageAspectFlags aspects = aspects_of(info.depth_format);
  if (aspects & VK_IMAGE_ASPECT_DEPTH_BIT) {
    state.rendering.depthAttachmentFormat = info.depth_format;
    state.depth_stencil.depthTestEnable = VK_TRUE;
    state.depth_stencil.depthWriteEnable = VK_TRUE;
  }
  if (aspects & VK_IMAGE_ASPECT_STENCIL_BIT) state.rendering.stencilAttachmentFormat = info.depth_format;
  state.depth_stencil.depthCompareOp = info.depth_compare;
  state.depth_stencil.maxDepthBounds = 1;
  state.multisample.rasterizationSamples = info.samples;
  state.blend_attachments.assign(info.color_formats.size(), blend_attachment(info.blend));
  state.rendering.pNext = info.next;
  state.rendering.viewMask = info.view_mask;
  state.rendering.colorAttachmentCount = count_of(info.color_formats);
  state.rendering.pColorAttachmentFormats = info.color_formats.data();
}

void link_structures(GraphicsPipelineState& state) {
  VkGraphicsPipelineCreateInfo& info = state.create_info;
  info.pVertexInputState = &state.vertex_input;
  info.pInputAssemblyState = &state.input_assembly;
  info.pTessellationState = state.tessellation.patchControlPoints ? &state.tessellation : nullptr;
  info.pViewportState = &state.viewport;
  info.pRasterizationState = &state.rasterization;
  info.pMultisampleState = &state.multisample;
  info.pDepthStencilState = &state.depth_stencil;
  info.pColorBlendState = &state.blend;
  info.pDynamicState = &state.dynamic;
}

}  // namespace

void link_arrays(GraphicsPipelineState& state) {
  state.create_info.stageCount = count_of(state.stages);
  state.create_info.pStages = state.stages.data();
  state.vertex_input.vertexBindingDescriptionCount = count_of(state.vertex_bindings);
  state.vertex_input.pVertexBindingDescriptions = state.vertex_bindings.data();
  state.vertex_input.vertexAttributeDescriptionCount = count_of(state.vertex_attributes);
  state.vertex_input.pVertexAttributeDescriptions = state.vertex_attributes.data();
  state.blend.attachmentCount = count_of(state.blend_attachments);
  state.blend.pAttachments = state.blend_attachments.data();
  state.dynamic.dynamicStateCount = count_of(state.dynamic_states);
  state.dynamic.pDynamicStates = state.dynamic_states.data();
}

VkShaderModule Device::shader_module(const Spirv& code) {
  return create(vkCreateShaderModule, vkDestroyShaderModule,
                {.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                 .codeSize = code.size() * sizeof(uint32_t),
                 .pCode = code.data()});
}

VkPipelineLayout Device::pipeline_layout(const std::vector<VkDescriptorSetLayout>& set_layouts) {
  const VkPushConstantRange push_constants{VK_SHADER_STAGE_ALL, 0, kPushConstantBytes};
  return create(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                 .setLayoutCount = count_of(set_layouts),
                 .pSetLayouts = set_layouts.data(),
                 .pushConstantRangeCount = 1,
                 .pPushConstantRanges = &push_constants});
}

Pipeline Device::pipeline_interface(VkPipelineBindPoint bind_point, const std::vector<Binding>& bindings,
                                    VkPipelineLayout layout) {
  if (layout) return {.bind_point = bind_point, .layout = layout};
  if (bindings.empty()) return {.bind_point = bind_point, .layout = pipeline_layout({})};
  const DescriptorSet set = descriptor_set(bindings);
  return {.bind_point = bind_point, .layout = pipeline_layout({set.layout}), .set = set};
}

Pipeline Device::compute_pipeline(const ComputePipelineInfo& info) {
  Pipeline pipeline = pipeline_interface(VK_PIPELINE_BIND_POINT_COMPUTE, info.bindings, info.layout);
  const Specialization specialization(info.constants);
  VkComputePipelineCreateInfo create_info{
      .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
      .pNext = info.next,
      .flags = info.flags,
      .stage = specialization.stage(VK_SHADER_STAGE_COMPUTE_BIT, shader_module(info.shader)),
      .layout = pipeline.layout};
  if (info.adjust) info.adjust(create_info);
  check(vkCreateComputePipelines(handle_, info.cache, 1, &create_info, nullptr, &pipeline.handle),
        "vkCreateComputePipelines");
  defer([this, pipeline] { vkDestroyPipeline(handle_, pipeline, nullptr); });
  return pipeline;
}

Pipeline Device::graphics_pipeline(const GraphicsPipelineInfo& info) {
  Pipeline pipeline = pipeline_interface(VK_PIPELINE_BIND_POINT_GRAPHICS, info.bindings, info.layout);
  const Specialization specialization(info.constants);
  GraphicsPipelineState state;
  for (const auto& [stage, code] : {std::pair{VK_SHADER_STAGE_VERTEX_BIT, &info.vertex},
                                    {VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, &info.tessellation_control},
                                    {VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, &info.tessellation_evaluation},
                                    {VK_SHADER_STAGE_GEOMETRY_BIT, &info.geometry},
                                    {VK_SHADER_STAGE_TASK_BIT_EXT, &info.task},
                                    {VK_SHADER_STAGE_MESH_BIT_EXT, &info.mesh},
                                    {VK_SHADER_STAGE_FRAGMENT_BIT, &info.fragment}}) {
    if (!code->empty()) state.stages.push_back(specialization.stage(stage, shader_module(*code)));
  }
  describe_geometry(info, state);
  describe_output(info, state);
  state.create_info.pNext = info.render_pass ? info.next : &state.rendering;
  state.create_info.flags = info.flags;
  state.create_info.layout = pipeline.layout;
  state.create_info.renderPass = info.render_pass;
  state.create_info.subpass = info.subpass;
  link_structures(state);
  if (info.adjust) info.adjust(state);
  link_arrays(state);
  check(vkCreateGraphicsPipelines(handle_, info.cache, 1, &state.create_info, nullptr, &pipeline.handle),
        "vkCreateGraphicsPipelines");
  defer([this, pipeline] { vkDestroyPipeline(handle_, pipeline, nullptr); });
  return pipeline;
}

}  // namespace scoria::gpu
