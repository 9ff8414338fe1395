#include "api/checks/poison.h"

#include <cstring>

#include "api/checks/image_bytes.h"
#include "api/resource/image.h"
#include "api/resource/image_view.h"
#include "api/resource/render_pass.h"
#include "base/bits.h"
#include "runtime/probe.h"

namespace scoria::api {
namespace {

constexpr auto kFill = [](std::byte* first, uint64_t size_bytes) {
  std::memset(first, runtime::kPoisonByte, size_bytes);
};

// It is no job, so that reports and queries count the same commands with poison as without.
template <typename Work>
void record_fill(CommandBuffer& commands, Work work) {
  commands.record(exec::CommandKind::Control, "poison", [work](exec::Executor& executor) {
    executor.barrier();
    work();
  });
}

void poison_view(CommandBuffer& commands, const format::ImageView& view, VkImageAspectFlags aspects,
                 uint32_t first_layer, uint32_t layers) {
  VkImageSubresourceRange range = view.range;
  if (!view.format->is_color()) range.aspectMask = aspects & view.format->aspects;
  range.levelCount = 1;
  range.baseArrayLayer += first_layer;
  range.layerCount = layers;
  if (aspects == 0 || range.aspectMask == 0 || first_layer + layers > view.range.layerCount || !view.image->is_bound())
    return;
  record_fill(commands, [image = view.image, range] { format::for_each_byte_run(*image, range, true, kFill); });
}

void poison_attachment(CommandBuffer& commands, const raster::Rendering& rendering,
                       const raster::Attachment& attachment) {
  // With more samples than it has, the attachment is its own resolve target.
  if (!attachment.is_used() || rendering.rendered_samples > 1) return;
  record_fill(commands, [&rendering, &attachment] { for_each_rendered_run(rendering, attachment.surface, kFill); });
}

}  // namespace

void poison_subresources(CommandBuffer& commands, const Image& image, const VkImageSubresourceRange& range) {
  record_fill(commands, [&image, range] { for_each_barrier_run(image, range, kFill); });
}

void poison_on_host(const Image& image, const VkImageSubresourceRange& range) {
  for_each_barrier_run(image, range, kFill);
}

void poison_initial_layouts(CommandBuffer& commands, const RenderPassInstance& instance) {
  const Subpass& subpass = instance.pass->subpass(instance.subpass_index);
  for (const FirstUse& use : subpass.first_uses) {
    const format::ImageView& view = object_of<ImageView>(instance.views[use.attachment]).view();
    const VkImageAspectFlags aspects = instance.pass->attachments()[use.attachment].undefined_aspects;
    if (subpass.view_mask == 0) {
      poison_view(commands, view, aspects, 0, instance.layer_count);
    } else {
      for_each_bit(use.views, [&](uint32_t layer) { poison_view(commands, view, aspects, layer, 1); });
    }
  }
}

void poison_loads(CommandBuffer& commands, const raster::Rendering& rendering) {
  for (const raster::Attachment& attachment : rendering.attachments) {
    if (attachment.load_op == VK_ATTACHMENT_LOAD_OP_DONT_CARE) poison_attachment(commands, rendering, attachment);
  }
}

void poison_stores(CommandBuffer& commands, const raster::Rendering& rendering) {
  for (const raster::Attachment& attachment : rendering.attachments) {
    if (attachment.store_op == VK_ATTACHMENT_STORE_OP_DONT_CARE) poison_attachment(commands, rendering, attachment);
  }
}

}  // namespace scoria::api
