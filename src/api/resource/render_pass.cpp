#include "api/resource/render_pass.h"

#include <algorithm>
#include <span>

#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "base/error.h"
#include "format/format.h"
#include "raster/graphics_state.h"

namespace scoria::api {
namespace {

// The templates below take the structures of either vkCreateRenderPass or vkCreateRenderPass2.

template <typename Description>
VkImageAspectFlags undefined_aspects(const Description& given) {
  VkImageLayout stencil_layout = given.initialLayout;
  if constexpr (requires { given.pNext; }) {
    const auto* stencil = find_in_chain<VkAttachmentDescriptionStencilLayout>(
        given.pNext, VK_STRUCTURE_TYPE_ATTACHMENT_DESCRIPTION_STENCIL_LAYOUT);
    if (stencil != nullptr) stencil_layout = stencil->stencilInitialLayout;
  }
  VkImageAspectFlags aspects = 0;
  if (given.initialLayout == VK_IMAGE_LAYOUT_UNDEFINED)
    aspects |= VK_IMAGE_ASPECT_COLOR_BIT | VK_IMAGE_ASPECT_DEPTH_BIT;
  if (stencil_layout == VK_IMAGE_LAYOUT_UNDEFINED) aspects |= VK_IMAGE_ASPECT_STENCIL_BIT;
  return aspects;
}

template <typename Description>
std::vector<PassAttachment> read_attachments(std::span<const Description> descriptions) {
  std::vector<PassAttachment> attachments;
  attachments.reserve(descriptions.size());
  for (const Description& given : descriptions) {
    attachments.push_back({given.format, given.loadOp, given.storeOp, given.stencilLoadOp, given.stencilStoreOp,
                           undefined_aspects(given),
                           (given.flags & VK_ATTACHMENT_DESCRIPTION_RESOLVE_SKIP_TRANSFER_FUNCTION_BIT_KHR) != 0});
  }
  return attachments;
}

template <typename Dependency>
std::vector<SubpassDependency> read_dependencies(std::span<const Dependency> all) {
  std::vector<SubpassDependency> dependencies;
  dependencies.reserve(all.size());
  for (const Dependency& given : all) {
    VkMemoryBarrier2 masks{
        {}, nullptr, given.srcStageMask, given.srcAccessMask, given.dstStageMask, given.dstAccessMask};
    if constexpr (requires { given.pNext; }) {
      const auto* wide = find_in_chain<VkMemoryBarrier2>(given.pNext, VK_STRUCTURE_TYPE_MEMORY_BARRIER_2);
      if (wide != nullptr) masks = *wide;
    }
    dependencies.push_back({given.srcSubpass, given.dstSubpass, masks});
  }
  return dependencies;
}

template <typename Reference>
uint32_t attachment_of(const Reference* reference) {
  return reference != nullptr ? reference->attachment : VK_ATTACHMENT_UNUSED;
}

template <typename Description>
Subpass read_subpass(const Description& given) {
  if (given.colorAttachmentCount > raster::kMaxColorAttachments) {
    fail_invalid("%u attachments are more than maxColorAttachments", given.colorAttachmentCount);
  }
  Subpass subpass{.depth_stencil = attachment_of(given.pDepthStencilAttachment)};
  for (const auto& input : array_of(given.pInputAttachments, given.inputAttachmentCount))
    subpass.inputs.push_back(input.attachment);
  for (uint32_t i = 0; i < given.colorAttachmentCount; ++i) {
    subpass.colors.push_back(given.pColorAttachments[i].attachment);
    subpass.color_resolves.push_back(given.pResolveAttachments != nullptr ? given.pResolveAttachments[i].attachment
                                                                          : VK_ATTACHMENT_UNUSED);
  }
  return subpass;
}

void read_subpass_chain(const void* chain, Subpass& subpass) {
  if (const auto* resolve = find_in_chain<VkSubpassDescriptionDepthStencilResolve>(
          chain, VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_DEPTH_STENCIL_RESOLVE)) {
    subpass.depth_stencil_resolve = attachment_of(resolve->pDepthStencilResolveAttachment);
    subpass.depth_resolve_mode = resolve->depthResolveMode;
    subpass.stencil_resolve_mode = resolve->stencilResolveMode;
  }
  if (const auto* rates = find_in_chain<VkFragmentShadingRateAttachmentInfoKHR>(
          chain, VK_STRUCTURE_TYPE_FRAGMENT_SHADING_RATE_ATTACHMENT_INFO_KHR)) {
    subpass.shading_rates = attachment_of(rates->pFragmentShadingRateAttachment);
    subpass.shading_rate_texel_size = rates->shadingRateAttachmentTexelSize;
  }
  const auto* rendered = find_in_chain<VkMultisampledRenderToSingleSampledInfoEXT>(
      chain, VK_STRUCTURE_TYPE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_INFO_EXT);
  if (rendered != nullptr && rendered->multisampledRenderToSingleSampledEnable != VK_FALSE)
    subpass.rendered_samples = rendered->rasterizationSamples;
}

// Rendering to whole tiles is no faster than rendering to parts of them.
void get_granularity(Device& /*device*/, RenderPass& /*pass*/, VkExtent2D& granularity) { granularity = {1, 1}; }
void get_rendering_granularity(Device& /*device*/, const VkRenderingAreaInfo& /*info*/, VkExtent2D& granularity) {
  granularity = {1, 1};
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateRenderPass, create_object<RenderPass, VkRenderPassCreateInfo>),
                    SCORIA_ENTRY(vkCreateRenderPass2, create_object<RenderPass, VkRenderPassCreateInfo2>),
                    SCORIA_ENTRY(vkDestroyRenderPass, destroy_object<RenderPass>),
                    SCORIA_ENTRY(vkGetRenderAreaGranularity, get_granularity),
                    SCORIA_ENTRY(vkGetRenderingAreaGranularity, get_rendering_granularity))

}  // namespace

VkPipelineRenderingCreateInfo Subpass::rendering_formats() const {
  return {
      .sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
      .viewMask = view_mask,
      .colorAttachmentCount = static_cast<uint32_t>(color_formats.size()),
      .pColorAttachmentFormats = color_formats.data(),
      .depthAttachmentFormat = depth_format,
      .stencilAttachmentFormat = stencil_format,
  };
}

RenderPass::RenderPass(const VkRenderPassCreateInfo& info)
    : attachments_(read_attachments(array_of(info.pAttachments, info.attachmentCount))),
      dependencies_(read_dependencies(array_of(info.pDependencies, info.dependencyCount))) {
  const auto* multiview =
      find_in_chain<VkRenderPassMultiviewCreateInfo>(info.pNext, VK_STRUCTURE_TYPE_RENDER_PASS_MULTIVIEW_CREATE_INFO);
  for (uint32_t i = 0; i < info.subpassCount; ++i) {
    Subpass& subpass = subpasses_.emplace_back(read_subpass(info.pSubpasses[i]));
    if (multiview != nullptr && i < multiview->subpassCount) subpass.view_mask = multiview->pViewMasks[i];
  }
  find_uses();
}

RenderPass::RenderPass(const VkRenderPassCreateInfo2& info)
    : attachments_(read_attachments(array_of(info.pAttachments, info.attachmentCount))),
      dependencies_(read_dependencies(array_of(info.pDependencies, info.dependencyCount))) {
  for (const VkSubpassDescription2& given : array_of(info.pSubpasses, info.subpassCount)) {
    Subpass& subpass = subpasses_.emplace_back(read_subpass(given));
    subpass.view_mask = given.viewMask;
    read_subpass_chain(given.pNext, subpass);
  }
  find_uses();
}

const Subpass& RenderPass::subpass(uint32_t index) const {
  if (index >= subpasses_.size()) fail_invalid("the render pass has no subpass %u", index);
  return subpasses_[index];
}

void RenderPass::find_uses() {
  std::vector<uint32_t> used_views(attachments_.size());
  for (uint32_t index = 0; index < subpasses_.size(); ++index) {
    Subpass& subpass = subpasses_[index];
    const auto use = [&](uint32_t attachment) {
      if (attachment == VK_ATTACHMENT_UNUSED) return VK_FORMAT_UNDEFINED;
      if (attachment >= attachments_.size())
        fail_invalid("subpass %u uses attachment %u, which does not exist", index, attachment);
      const uint32_t new_views = subpass.views() & ~used_views[attachment];
      if (new_views != 0) subpass.first_uses.push_back({attachment, new_views});
      used_views[attachment] |= new_views;
      attachments_[attachment].last_subpass = index;
      return attachments_[attachment].format;
    };
    for (const uint32_t attachment : subpass.colors) subpass.color_formats.push_back(use(attachment));
    const format::Info& depth_stencil = format::info(use(subpass.depth_stencil));
    if (depth_stencil.has_depth()) subpass.depth_format = depth_stencil.format;
    if (depth_stencil.has_stencil()) subpass.stencil_format = depth_stencil.format;
    std::ranges::for_each(subpass.inputs, use);
    std::ranges::for_each(subpass.color_resolves, use);
    use(subpass.depth_stencil_resolve);
    use(subpass.shading_rates);
  }
}

}  // namespace scoria::api
