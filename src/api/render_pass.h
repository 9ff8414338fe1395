#pragma once

#include <cstdint>
#include <vector>

#include "api/object.h"

namespace scoria::api {

class Device;

struct AttachmentUse {
  uint32_t attachment = VK_ATTACHMENT_UNUSED;
  VkImageAspectFlags aspects = 0;  // of an input attachment

  bool used() const { return attachment != VK_ATTACHMENT_UNUSED; }
};

// A subpass runs as one dynamic render pass instance. Its input attachments are read through their descriptors.
struct Subpass {
  uint32_t view_mask = 0;
  std::vector<AttachmentUse> inputs;
  std::vector<AttachmentUse> colors;
  std::vector<AttachmentUse> color_resolves;  // as many as `colors`
  AttachmentUse depth_stencil;
  AttachmentUse depth_stencil_resolve;
  VkResolveModeFlagBits depth_resolve_mode = VK_RESOLVE_MODE_NONE;
  VkResolveModeFlagBits stencil_resolve_mode = VK_RESOLVE_MODE_NONE;
  VkSubpassDescriptionFlags flags = 0;
  // Not 0 if single-sampled attachments are rendered to with this many samples.
  VkSampleCountFlags rendered_samples = 0;

  std::vector<VkFormat> color_formats;
  VkFormat depth_format = VK_FORMAT_UNDEFINED;
  VkFormat stencil_format = VK_FORMAT_UNDEFINED;

  // What a pipeline for this subpass would give under dynamic rendering. It points into the subpass.
  VkPipelineRenderingCreateInfo rendering_formats() const;
};

class RenderPass : public ObjectOf<VkRenderPass, VK_OBJECT_TYPE_RENDER_PASS> {
 public:
  RenderPass(Device& device, const VkRenderPassCreateInfo& info);
  RenderPass(Device& device, const VkRenderPassCreateInfo2& info);

  // Throws Error if there is no such subpass.
  const Subpass& subpass(uint32_t index) const;
  const std::vector<Subpass>& subpasses() const { return subpasses_; }
  const std::vector<VkAttachmentDescription2>& attachments() const { return attachments_; }

 private:
  void derive_formats();

  std::vector<VkAttachmentDescription2> attachments_;
  std::vector<Subpass> subpasses_;
};

}  // namespace scoria::api
