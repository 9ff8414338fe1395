#pragma once

#include <cstdint>

#include "api/pipeline/static_state.h"
#include "vulkan_additions.h"

namespace scoria::api {

// The attachments that a pipeline may write.
struct UsedAttachments {
  uint8_t color_mask = 0;
  bool depth = false;
  bool stencil = false;
};

// Reads the state of a graphics pipeline, one library subset at a time. A pointer that the specification says is
// ignored is never followed, as it may hold anything. Throws Error for a value past a limit.
class PipelineStateReader {
 public:
  PipelineStateReader(const VkGraphicsPipelineCreateInfo& info, StaticState& state)
      : info_(info), state_(state), values_(state.values) {}

  // Without a render pass, only a pipeline with the fragment output subset knows this.
  UsedAttachments used_attachments() const;

  void read_vertex_input();
  void read_pre_rasterization(bool tessellates);
  void read_fragment_shader(bool may_have_depth_or_stencil);
  void read_fragment_output(const UsedAttachments& attachments, VkPipelineCreateFlags2 flags);

 private:
  bool is_dynamic(VkDynamicState state) const;

  // Gives a field its static value, unless the pipeline lists it as dynamic.
  template <typename Field, typename Value>
  void set(VkDynamicState dynamic, Field& field, const Value& value) {
    if (!is_dynamic(dynamic)) state_.make_static(field) = static_cast<Field>(value);
  }

  void read_vertex_layout(const VkPipelineVertexInputStateCreateInfo& info);
  void read_tessellation(const VkPipelineTessellationStateCreateInfo& info);
  void read_rasterization(const VkPipelineRasterizationStateCreateInfo& info);
  void read_rasterization_extensions(const void* chain);
  void read_viewports(const VkPipelineViewportStateCreateInfo& info);
  void read_sample_shading();
  void read_multisample(const VkPipelineMultisampleStateCreateInfo& info);
  void read_depth_stencil(const VkPipelineDepthStencilStateCreateInfo& info);
  void read_blend(const VkPipelineColorBlendStateCreateInfo& info);
  void read_blend_attachments(const VkPipelineColorBlendStateCreateInfo& info);

  const VkGraphicsPipelineCreateInfo& info_;
  StaticState& state_;
  raster::GraphicsState& values_;
};

// An attachment for which the pipeline has no format is neither tested nor written, whatever the dynamic state says
// (VK_EXT_dynamic_rendering_unused_attachments).
void disable_unused_attachments(const UsedAttachments& attachments, StaticState& state);

}  // namespace scoria::api
