#include "api/command/rendering.h"

#include <bit>

#include "api/checks/declared_accesses.h"
#include "api/checks/poison.h"
#include "api/command/graphics_recorder.h"
#include "api/command/shading_rate.h"
#include "api/device/device.h"
#include "api/pipeline/state_values.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/resource/image_view.h"
#include "base/error.h"
#include "base/settings.h"
#include "exec/executor.h"
#include "raster/rendering.h"

namespace scoria::api {
namespace {

using exec::CommandKind;
using exec::Executor;

format::Surface surface_of(VkImageView handle, VkImageAspectFlags aspect, const VkRenderingInfo& info) {
  const format::ImageView& view = object_of<ImageView>(handle).view();
  if (!view.image->is_bound()) fail_invalid("an attachment's image has no memory bound");
  // A view of one plane of a multi-planar image names that plane in its own aspect mask.
  const format::Surface surface = view.surface(aspect == VK_IMAGE_ASPECT_COLOR_BIT ? view.range.aspectMask : aspect);
  const VkRect2D& area = info.renderArea;
  const uint32_t layers = info.viewMask != 0 ? std::bit_width(info.viewMask) : info.layerCount;
  if (int64_t{area.offset.x} + area.extent.width > surface.width ||
      int64_t{area.offset.y} + area.extent.height > surface.height || layers > surface.slices) {
    fail_invalid("the render area reaches past an attachment of %u x %u pixels and %u layers", surface.width,
                 surface.height, surface.slices);
  }
  return surface;
}

// The sample count of VK_EXT_multisampled_render_to_single_sampled, or 0 if that is off.
uint32_t rendered_samples_of(const VkRenderingInfo& info) {
  const auto* rendered = find_in_chain<VkMultisampledRenderToSingleSampledInfoEXT>(
      info.pNext, VK_STRUCTURE_TYPE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_INFO_EXT);
  if (rendered == nullptr || rendered->multisampledRenderToSingleSampledEnable == VK_FALSE) return 0;
  return sample_count_of(rendered->rasterizationSamples);
}

bool skips_transfer_function(const VkRenderingAttachmentInfo& attachment) {
  const auto* given = find_in_chain<VkRenderingAttachmentFlagsInfoKHR>(
      attachment.pNext, VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_FLAGS_INFO_KHR);
  return given != nullptr && (given->flags & VK_RENDERING_ATTACHMENT_RESOLVE_SKIP_TRANSFER_FUNCTION_BIT_KHR) != 0;
}

// A suspended instance is run as a whole pass that stores and does not resolve, and a resumed one as a pass that loads.
raster::Attachment attachment_of(const VkRenderingAttachmentInfo* source, VkImageAspectFlags aspect,
                                 const VkRenderingInfo& info) {
  if (source == nullptr || source->imageView == VK_NULL_HANDLE) return {};
  if ((object_of<ImageView>(source->imageView).view().format->aspects & aspect) == 0) return {};
  const bool resumes = (info.flags & VK_RENDERING_RESUMING_BIT) != 0;
  const bool suspends = (info.flags & VK_RENDERING_SUSPENDING_BIT) != 0;
  raster::Attachment attachment;
  attachment.surface = surface_of(source->imageView, aspect, info);
  attachment.load_op = resumes ? VK_ATTACHMENT_LOAD_OP_LOAD : source->loadOp;
  attachment.store_op = suspends ? VK_ATTACHMENT_STORE_OP_STORE : source->storeOp;
  attachment.clear_value = source->clearValue;
  attachment.resolve_skips_transfer_function = skips_transfer_function(*source);
  if (attachment.surface.samples == 1) {
    if (!suspends && rendered_samples_of(info) > 1) attachment.resolve_mode = source->resolveMode;
  } else if (!suspends && source->resolveMode != VK_RESOLVE_MODE_NONE && source->resolveImageView != VK_NULL_HANDLE &&
             (object_of<ImageView>(source->resolveImageView).view().format->aspects & aspect) != 0) {
    attachment.resolve_mode = source->resolveMode;
    attachment.resolve_target = surface_of(source->resolveImageView, aspect, info);
  }
  return attachment;
}

// VkRenderingInfo::renderArea is ignored if VkDeviceGroupRenderPassBeginInfo gives an area for each device.
VkRenderingInfo with_device_area(VkRenderingInfo info) {
  const auto* group = find_in_chain<VkDeviceGroupRenderPassBeginInfo>(
      info.pNext, VK_STRUCTURE_TYPE_DEVICE_GROUP_RENDER_PASS_BEGIN_INFO);
  if (group != nullptr && group->deviceRenderAreaCount != 0) info.renderArea = group->pDeviceRenderAreas[0];
  return info;
}

void end_rendering_2(CommandBuffer& commands, const VkRenderingEndInfoKHR* /*info*/) { end_rendering(commands); }

}  // namespace

void begin_rendering(CommandBuffer& commands, const VkRenderingInfo& given) {
  const VkRenderingInfo info = with_device_area(given);
  if (info.colorAttachmentCount > raster::kMaxColorAttachments) {
    fail_invalid("%u colour attachments are more than maxColorAttachments", info.colorAttachmentCount);
  }
  raster::Rendering& rendering = *commands.arena().make<raster::Rendering>();
  rendering.area = info.renderArea;
  rendering.layer_count = info.layerCount;
  rendering.view_mask = info.viewMask;
  rendering.rendered_samples = rendered_samples_of(info);
  rendering.resumes = (info.flags & VK_RENDERING_RESUMING_BIT) != 0;
  rendering.suspends = (info.flags & VK_RENDERING_SUSPENDING_BIT) != 0;
  rendering.unrestricted_depth = commands.device().has_extension(VK_EXT_DEPTH_RANGE_UNRESTRICTED_EXTENSION_NAME);
  for (uint32_t index = 0; index < info.colorAttachmentCount; ++index) {
    rendering.attachments[index] = attachment_of(&info.pColorAttachments[index], VK_IMAGE_ASPECT_COLOR_BIT, info);
  }
  rendering.attachments[raster::kDepthAttachment] =
      attachment_of(info.pDepthAttachment, VK_IMAGE_ASPECT_DEPTH_BIT, info);
  rendering.attachments[raster::kStencilAttachment] =
      attachment_of(info.pStencilAttachment, VK_IMAGE_ASPECT_STENCIL_BIT, info);
  rendering.rate_attachment = chained_rate_attachment(info.pNext);
  // Each render pass instance starts with the identity mapping of attachment locations.
  commands.graphics().dynamic_state().attachments = {};
  commands.state().rendering = &rendering;
  if (settings().poison) poison_loads(commands, rendering);
  if (settings().check_hazards) declare_attachments(commands, rendering);
  commands.record(CommandKind::BeginPass, "vkCmdBeginRendering",
                  [&rendering](Executor& executor) { executor.begin_rendering(rendering); });
}

void end_rendering(CommandBuffer& commands) {
  commands.record(CommandKind::EndPass, "vkCmdEndRendering", [](Executor& executor) { executor.end_rendering(); });
  if (settings().poison && commands.state().rendering != nullptr) poison_stores(commands, *commands.state().rendering);
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdBeginRendering, begin_rendering), SCORIA_ENTRY(vkCmdEndRendering, end_rendering),
                    SCORIA_ENTRY(vkCmdEndRendering2KHR, end_rendering_2))

}  // namespace scoria::api
