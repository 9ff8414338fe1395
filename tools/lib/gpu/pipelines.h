#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <functional>
#include <vector>

#include "gpu/resources.h"

namespace scoria::gpu {

using Spirv = std::vector<uint32_t>;  // its entry point is "main"

// Every layout made here has this many bytes of push constants, for all stages.
inline constexpr uint32_t kPushConstantBytes = 128;

struct Pipeline {
  VkPipeline handle = VK_NULL_HANDLE;
  VkPipelineBindPoint bind_point = VK_PIPELINE_BIND_POINT_COMPUTE;
  VkPipelineLayout layout = VK_NULL_HANDLE;
  DescriptorSet set;  // set 0, made of the bindings it was created with

  operator VkPipeline() const { return handle; }
};

struct ComputePipelineInfo {
  Spirv shader;
  std::vector<Binding> bindings;
  std::vector<uint32_t> constants;           // specialisation constants 0, 1, ...
  VkPipelineLayout layout = VK_NULL_HANDLE;  // instead of `bindings`
  VkPipelineCache cache = VK_NULL_HANDLE;
  VkPipelineCreateFlags flags = 0;
  const void* next = nullptr;
  std::function<void(VkComputePipelineCreateInfo&)> adjust;  // has the last word
};

// All that goes into a graphics pipeline, open to change just before its creation.
struct GraphicsPipelineState {
  std::vector<VkPipelineShaderStageCreateInfo> stages;
  std::vector<VkVertexInputBindingDescription> vertex_bindings;
  std::vector<VkVertexInputAttributeDescription> vertex_attributes;
  std::vector<VkPipelineColorBlendAttachmentState> blend_attachments;
  std::vector<VkDynamicState> dynamic_states;
  VkPipelineVertexInputStateCreateInfo vertex_input{VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO};
  VkPipelineInputAssemblyStateCreateInfo input_assembly{VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO};
  VkPipelineTessellationStateCreateInfo tessellation{VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO};
  VkPipelineViewportStateCreateInfo viewport{VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO};
  VkPipelineRasterizationStateCreateInfo rasterization{VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO};
  VkPipelineMultisampleStateCreateInfo multisample{VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO};
  VkPipelineDepthStencilStateCreateInfo depth_stencil{VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO};
  VkPipelineColorBlendStateCreateInfo blend{VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO};
  VkPipelineDynamicStateCreateInfo dynamic{VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO};
  VkPipelineRenderingCreateInfo rendering{VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO};
  VkGraphicsPipelineCreateInfo create_info{VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO};
};

// Points the structures at the vectors. Creating a pipeline does it after `adjust`.
void link_arrays(GraphicsPipelineState& state);

struct VertexAttribute {
  VkFormat format;
  uint32_t offset_bytes = 0;
};

enum class Blend { None, Alpha, Add };

// Viewport and scissor are dynamic; Commands::begin_rendering sets them.
struct GraphicsPipelineInfo {
  Spirv vertex;
  Spirv tessellation_control;
  Spirv tessellation_evaluation;
  Spirv geometry;
  Spirv task;
  Spirv mesh;
  Spirv fragment;
  std::vector<Binding> bindings;
  std::vector<uint32_t> constants;  // specialisation constants 0, 1, ... of all stages
  uint32_t vertex_stride_bytes = 0;
  std::vector<VertexAttribute> attributes;  // locations 0, 1, ... in vertex binding 0
  VkPrimitiveTopology topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
  uint32_t patch_points = 0;  // not 0: a patch list
  VkCullModeFlags cull_mode = VK_CULL_MODE_NONE;
  std::vector<VkFormat> color_formats = std::vector<VkFormat>(1, VK_FORMAT_R8G8B8A8_UNORM);
  VkFormat depth_format = VK_FORMAT_UNDEFINED;  // with a depth aspect, turns on depth test and write
  VkCompareOp depth_compare = VK_COMPARE_OP_LESS;
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
  Blend blend = Blend::None;
  uint32_t view_mask = 0;
  std::vector<VkDynamicState> dynamic_states;
  VkRenderPass render_pass = VK_NULL_HANDLE;  // null: dynamic rendering
  uint32_t subpass = 0;
  VkPipelineLayout layout = VK_NULL_HANDLE;  // instead of `bindings`
  VkPipelineCache cache = VK_NULL_HANDLE;
  VkPipelineCreateFlags flags = 0;
  const void* next = nullptr;
  std::function<void(GraphicsPipelineState&)> adjust;  // has the last word
};

}  // namespace scoria::gpu
