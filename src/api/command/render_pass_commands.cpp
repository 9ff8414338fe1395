// Render pass objects, recorded as dynamic rendering: each subpass becomes one render pass instance. Each has finished
// before the next begins and an image has one layout, so subpass dependencies and layout transitions need no work.

#include <algorithm>
#include <array>
#include <span>

#include "api/checks/declared_barriers.h"
#include "api/checks/poison.h"
#include "api/command/command_buffer.h"
#include "api/command/render_pass_instance.h"
#include "api/command/rendering.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/resource/framebuffer.h"
#include "api/resource/render_pass.h"
#include "base/error.h"
#include "base/settings.h"
#include "format/format.h"
#include "raster/graphics_state.h"

namespace scoria::api {
namespace {

constexpr VkRenderingAttachmentFlagsInfoKHR kSkipTransferFunction{
    .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_FLAGS_INFO_KHR,
    .flags = VK_RENDERING_ATTACHMENT_RESOLVE_SKIP_TRANSFER_FUNCTION_BIT_KHR};

// Translates the current subpass to a VkRenderingInfo.
class SubpassLowering {
 public:
  explicit SubpassLowering(const RenderPassInstance& instance)
      : instance_(instance), subpass_(instance.pass->subpass(instance.subpass_index)) {}

  void begin(CommandBuffer& commands) const {
    if (settings().check_hazards) declare_subpass_begin(commands, instance_);
    if (settings().poison) poison_initial_layouts(commands, instance_);
    for (const FirstUse& use : subpass_.first_uses) {
      if (!loads_in_subpass(use.attachment)) clear_separately(commands, use);
    }

    std::array<VkRenderingAttachmentInfo, raster::kMaxColorAttachments> colors{};
    for (size_t i = 0; i < subpass_.colors.size(); ++i) {
      colors[i] = rendered_attachment(subpass_.colors[i], VK_IMAGE_ASPECT_COLOR_BIT);
      const bool integer = format::info(subpass_.color_formats[i]).is_integer();
      add_resolve(colors[i], subpass_.color_resolves[i], VK_IMAGE_ASPECT_COLOR_BIT,
                  integer ? VK_RESOLVE_MODE_SAMPLE_ZERO_BIT : VK_RESOLVE_MODE_AVERAGE_BIT);
    }
    VkRenderingAttachmentInfo depth = rendered_attachment(subpass_.depth_stencil, VK_IMAGE_ASPECT_DEPTH_BIT);
    add_resolve(depth, subpass_.depth_stencil_resolve, VK_IMAGE_ASPECT_DEPTH_BIT, subpass_.depth_resolve_mode);
    VkRenderingAttachmentInfo stencil = rendered_attachment(subpass_.depth_stencil, VK_IMAGE_ASPECT_STENCIL_BIT);
    add_resolve(stencil, subpass_.depth_stencil_resolve, VK_IMAGE_ASPECT_STENCIL_BIT, subpass_.stencil_resolve_mode);
    const VkMultisampledRenderToSingleSampledInfoEXT multisampled_to_single{
        VK_STRUCTURE_TYPE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_INFO_EXT, nullptr, subpass_.rendered_samples != 0,
        static_cast<VkSampleCountFlagBits>(subpass_.rendered_samples)};
    VkRenderingInfo info =
        rendering(subpass_.view_mask, std::span(colors).first(subpass_.colors.size()), depth, stencil);
    const VkRenderingFragmentShadingRateAttachmentInfoKHR rates{
        .sType = VK_STRUCTURE_TYPE_RENDERING_FRAGMENT_SHADING_RATE_ATTACHMENT_INFO_KHR,
        .pNext = &multisampled_to_single,
        .imageView = subpass_.shading_rates != VK_ATTACHMENT_UNUSED ? instance_.views[subpass_.shading_rates] : nullptr,
        .shadingRateAttachmentTexelSize = subpass_.shading_rate_texel_size};
    info.pNext = &rates;
    begin_rendering(commands, info);
  }

 private:
  const PassAttachment& description(uint32_t attachment) const { return instance_.pass->attachments()[attachment]; }

  bool has_aspect(uint32_t attachment, VkImageAspectFlagBits aspect) const {
    return attachment != VK_ATTACHMENT_UNUSED && (format::info(description(attachment).format).aspects & aspect) != 0;
  }

  // Whether the subpass renders to the attachment, and is the first to use it in all of its views.
  bool loads_in_subpass(uint32_t attachment) const {
    const bool rendered = attachment == subpass_.depth_stencil || std::ranges::count(subpass_.colors, attachment) != 0;
    return rendered && std::ranges::any_of(subpass_.first_uses, [&](const FirstUse& use) {
             return use.attachment == attachment && use.views == subpass_.views();
           });
  }

  // With the load and store operations of the attachment's description, which apply to the render pass as a whole.
  VkRenderingAttachmentInfo with_declared_ops(uint32_t attachment, VkImageAspectFlagBits aspect) const {
    VkRenderingAttachmentInfo info{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO};
    if (!has_aspect(attachment, aspect)) return info;
    const PassAttachment& given = description(attachment);
    const bool stencil = aspect == VK_IMAGE_ASPECT_STENCIL_BIT;
    info.imageView = instance_.views[attachment];
    if (given.resolve_skips_transfer_function) info.pNext = &kSkipTransferFunction;
    info.loadOp = stencil ? given.stencil_load_op : given.load_op;
    info.storeOp = stencil ? given.stencil_store_op : given.store_op;
    if (attachment < instance_.clear_values.size()) info.clearValue = instance_.clear_values[attachment];
    return info;
  }

  // Only the first subpass to use an attachment applies its load operation, and only the last its store operation.
  VkRenderingAttachmentInfo rendered_attachment(uint32_t attachment, VkImageAspectFlagBits aspect) const {
    VkRenderingAttachmentInfo info = with_declared_ops(attachment, aspect);
    if (info.imageView == VK_NULL_HANDLE) return info;
    if (!loads_in_subpass(attachment)) info.loadOp = VK_ATTACHMENT_LOAD_OP_LOAD;
    if (description(attachment).last_subpass != instance_.subpass_index) info.storeOp = VK_ATTACHMENT_STORE_OP_STORE;
    return info;
  }

  void add_resolve(VkRenderingAttachmentInfo& source, uint32_t attachment, VkImageAspectFlagBits aspect,
                   VkResolveModeFlagBits mode) const {
    source.resolveMode = mode;
    if (!has_aspect(attachment, aspect)) return;
    source.resolveImageView = instance_.views[attachment];
    if (description(attachment).resolve_skips_transfer_function) source.pNext = &kSkipTransferFunction;
  }

  // For an attachment whose first use is as an input or resolve attachment, or in only some of this subpass's views:
  // its clear becomes an empty render pass instance of its own.
  void clear_separately(CommandBuffer& commands, const FirstUse& use) const {
    // A resolve overwrites all of a colour attachment's area, but may leave out depth or stencil.
    if (std::ranges::count(subpass_.color_resolves, use.attachment) != 0) return;
    std::array aspects = {with_declared_ops(use.attachment, VK_IMAGE_ASPECT_COLOR_BIT),
                          with_declared_ops(use.attachment, VK_IMAGE_ASPECT_DEPTH_BIT),
                          with_declared_ops(use.attachment, VK_IMAGE_ASPECT_STENCIL_BIT)};
    bool clears = false;
    for (VkRenderingAttachmentInfo& aspect : aspects) {
      if (aspect.loadOp != VK_ATTACHMENT_LOAD_OP_CLEAR) aspect.imageView = VK_NULL_HANDLE;
      aspect.storeOp = VK_ATTACHMENT_STORE_OP_STORE;
      clears = clears || aspect.imageView != VK_NULL_HANDLE;
    }
    if (!clears) return;
    const auto& [color, depth, stencil] = aspects;
    begin_rendering(commands, rendering(subpass_.view_mask != 0 ? use.views : 0, {&color, 1}, depth, stencil));
    end_rendering(commands);
  }

  VkRenderingInfo rendering(uint32_t view_mask, std::span<const VkRenderingAttachmentInfo> colors,
                            const VkRenderingAttachmentInfo& depth, const VkRenderingAttachmentInfo& stencil) const {
    return {
        .sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
        .renderArea = instance_.area,
        .layerCount = instance_.layer_count,
        .viewMask = view_mask,
        .colorAttachmentCount = static_cast<uint32_t>(colors.size()),
        .pColorAttachments = colors.data(),
        .pDepthAttachment = &depth,
        .pStencilAttachment = &stencil,
    };
  }

  const RenderPassInstance& instance_;
  const Subpass& subpass_;
};

RenderPassInstance& current_instance(CommandBuffer& commands) {
  if (commands.state().render_pass == nullptr) fail_invalid("no render pass has begun");
  return *commands.state().render_pass;
}

void begin_pass(CommandBuffer& commands, const VkRenderPassBeginInfo& info, VkSubpassContents /*contents*/) {
  const RenderPass& pass = object_of<RenderPass>(info.renderPass);
  const Framebuffer& framebuffer = object_of<Framebuffer>(info.framebuffer);
  Arena& arena = commands.arena();
  std::span<const VkImageView> views = framebuffer.views();
  const auto* imageless =
      find_in_chain<VkRenderPassAttachmentBeginInfo>(info.pNext, VK_STRUCTURE_TYPE_RENDER_PASS_ATTACHMENT_BEGIN_INFO);
  if (imageless != nullptr && imageless->attachmentCount != 0)
    views = arena.copy(imageless->pAttachments, imageless->attachmentCount);
  if (views.size() < pass.attachments().size()) {
    fail_invalid("the render pass has %zu attachments and the framebuffer %zu", pass.attachments().size(),
                 views.size());
  }
  // pClearValues is not read if no attachment is cleared, as it need not be valid then.
  const bool clears = std::ranges::any_of(pass.attachments(), [](const PassAttachment& attachment) {
    const bool has_stencil = format::info(attachment.format).has_stencil();
    return attachment.load_op == VK_ATTACHMENT_LOAD_OP_CLEAR ||
           (has_stencil && attachment.stencil_load_op == VK_ATTACHMENT_LOAD_OP_CLEAR);
  });
  const std::span clear_values = arena.copy(info.pClearValues, clears ? info.clearValueCount : 0);
  commands.state().render_pass = arena.make<RenderPassInstance>(
      RenderPassInstance{&pass, views, clear_values, info.renderArea, framebuffer.layer_count()});
  SubpassLowering(*commands.state().render_pass).begin(commands);
}

void next_subpass(CommandBuffer& commands, VkSubpassContents /*contents*/) {
  RenderPassInstance& instance = current_instance(commands);
  end_rendering(commands);
  ++instance.subpass_index;
  SubpassLowering(instance).begin(commands);
}

void end_pass(CommandBuffer& commands) {
  const RenderPassInstance& instance = current_instance(commands);
  end_rendering(commands);
  if (settings().check_hazards) declare_pass_end(commands, instance);
  commands.state().render_pass = nullptr;
}

void begin_pass2(CommandBuffer& commands, const VkRenderPassBeginInfo& info, const VkSubpassBeginInfo& subpass) {
  begin_pass(commands, info, subpass.contents);
}

void next_subpass2(CommandBuffer& commands, const VkSubpassBeginInfo& next, const VkSubpassEndInfo& /*last*/) {
  next_subpass(commands, next.contents);
}

void end_pass2(CommandBuffer& commands, const VkSubpassEndInfo& /*last*/) { end_pass(commands); }

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdBeginRenderPass, begin_pass), SCORIA_ENTRY(vkCmdBeginRenderPass2, begin_pass2),
                    SCORIA_ENTRY(vkCmdNextSubpass, next_subpass), SCORIA_ENTRY(vkCmdNextSubpass2, next_subpass2),
                    SCORIA_ENTRY(vkCmdEndRenderPass, end_pass), SCORIA_ENTRY(vkCmdEndRenderPass2, end_pass2))

}  // namespace
}  // namespace scoria::api
