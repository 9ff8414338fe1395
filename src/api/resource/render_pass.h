#pragma once

#include <cstdint>
#include <vector>

#include "api/device/object.h"

namespace scoria::api {

struct PassAttachment {
  VkFormat format;
  VkAttachmentLoadOp load_op;
  VkAttachmentStoreOp store_op;
  VkAttachmentLoadOp stencil_load_op;
  VkAttachmentStoreOp stencil_store_op;
  VkImageAspectFlags undefined_aspects = 0;  // whose initial layout is VK_IMAGE_LAYOUT_UNDEFINED
  bool resolve_skips_transfer_function = false;
  uint32_t last_subpass = 0;  // that uses it
};

// Only SCORIA_CHECK=hazards needs these.
struct SubpassDependency {
  uint32_t source;
  uint32_t destination;
  VkMemoryBarrier2 masks;
};

// An attachment's load operation applies to each view in the first subpass that uses that view.
struct FirstUse {
  uint32_t attachment;
  uint32_t views;
};

// A subpass runs as one dynamic render pass instance. Its input attachments are read through their descriptors.
// Attachments are given by index, or as VK_ATTACHMENT_UNUSED.
struct Subpass {
  uint32_t view_mask = 0;
  std::vector<uint32_t> inputs;
  std::vector<uint32_t> colors;
  std::vector<uint32_t> color_resolves;  // as many as `colors`
  uint32_t depth_stencil = VK_ATTACHMENT_UNUSED;
  uint32_t depth_stencil_resolve = VK_ATTACHMENT_UNUSED;
  VkResolveModeFlagBits depth_resolve_mode = VK_RESOLVE_MODE_NONE;
  VkResolveModeFlagBits stencil_resolve_mode = VK_RESOLVE_MODE_NONE;
  // Not 0 if single-sampled attachments are rendered to with this many samples.
  VkSampleCountFlags rendered_samples = 0;
  uint32_t shading_rates = VK_ATTACHMENT_UNUSED;
  VkExtent2D shading_rate_texel_size{};

  std::vector<FirstUse> first_uses;
  std::vector<VkFormat> color_formats;
  VkFormat depth_format = VK_FORMAT_UNDEFINED;
  VkFormat stencil_format = VK_FORMAT_UNDEFINED;

  // Without multiview, all layers count as one view.
  uint32_t views() const { return view_mask != 0 ? view_mask : 1; }
  // What a pipeline for this subpass would give under dynamic rendering. It points into the subpass.
  VkPipelineRenderingCreateInfo rendering_formats() const;
};

class RenderPass : public ObjectOf<VkRenderPass> {
 public:
  explicit RenderPass(const VkRenderPassCreateInfo& info);
  explicit RenderPass(const VkRenderPassCreateInfo2& info);

  // Throws Error if there is no such subpass.
  const Subpass& subpass(uint32_t index) const;
  const std::vector<PassAttachment>& attachments() const { return attachments_; }
  const std::vector<SubpassDependency>& dependencies() const { return dependencies_; }

 private:
  // Fills in the formats and first uses of each subpass, and the last subpass of each attachment.
  void find_uses();

  std::vector<PassAttachment> attachments_;
  std::vector<Subpass> subpasses_;
  std::vector<SubpassDependency> dependencies_;
};

}  // namespace scoria::api
