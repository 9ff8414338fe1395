#pragma once

#include <vulkan/vulkan_core.h>

#include <vector>

#include "gpu/pipelines.h"
#include "gpu/resources.h"

namespace scoria::gpu {

// The render area is the whole of the first attachment.
struct RenderingInfo {
  std::vector<Image> colors;
  Image depth;    // depth, stencil or both
  Image resolve;  // of the first colour attachment
  VkClearColorValue clear_color{};
  VkClearDepthStencilValue clear_depth{1, 0};
  VkAttachmentLoadOp load_op = VK_ATTACHMENT_LOAD_OP_CLEAR;
  uint32_t view_mask = 0;
  VkRenderingFlags flags = 0;
};

// A command buffer with short forms of the wordiest commands. It converts, so vkCmdDraw(commands, ...) works.
class Commands {
 public:
  explicit Commands(VkCommandBuffer handle) : handle_(handle) {}
  operator VkCommandBuffer() const { return handle_; }

  // Binds the pipeline and its own descriptor set, or another with the same kinds of binding.
  void bind(const Pipeline& pipeline) const { bind(pipeline, pipeline.set); }
  void bind(const Pipeline& pipeline, const DescriptorSet& set) const;
  void bind_vertices(const Buffer& vertices, uint32_t binding = 0) const;

  template <class T>
  void push(const Pipeline& pipeline, const T& constants) const {
    vkCmdPushConstants(handle_, pipeline.layout, VK_SHADER_STAGE_ALL, 0, sizeof(T), &constants);
  }

  void dispatch(const Pipeline& pipeline, uint32_t x = 1, uint32_t y = 1, uint32_t z = 1) const;
  void draw(const Pipeline& pipeline, uint32_t vertex_count, uint32_t instance_count = 1) const;

  // Also sets the viewport and scissor.
  void begin_rendering(const RenderingInfo& info) const;
  void end_rendering() const { vkCmdEndRendering(handle_); }
  void set_viewport(uint32_t width, uint32_t height) const;

  // Orders everything before it against everything after it, the host's reads included.
  void barrier() const;
  void transition(VkImage image, const VkImageSubresourceRange& range, VkImageLayout from, VkImageLayout to) const;

  void copy(const Buffer& from, const Image& to, ImagePart part = {}) const;
  void copy(const Image& from, const Buffer& to, ImagePart part = {}) const;
  // Fills each level from the one above it.
  void generate_mipmaps(const Image& image) const;

 private:
  VkCommandBuffer handle_;
};

}  // namespace scoria::gpu
