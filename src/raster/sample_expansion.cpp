#include "raster/sample_expansion.h"

#include "format/image.h"
#include "runtime/workers.h"
#include "transfer/surface_ops.h"

namespace scoria::raster {
namespace {

void copy_to_all_samples(const format::Surface& source, const format::Surface& target, const VkRect2D& area,
                         runtime::Workers& workers) {
  workers.parallel_for(target.slices * target.samples, [&](uint32_t index, runtime::ThreadContext&) {
    format::Surface picture = target;
    picture.data = target.picture(0, index % target.samples);
    picture.samples = 1;
    const format::Box box{static_cast<uint32_t>(area.offset.x), static_cast<uint32_t>(area.offset.y),
                          index / target.samples, area.extent.width, area.extent.height};
    transfer::copy_surface(source, box, picture, {box.x, box.y, box.slice});
  });
}

}  // namespace

void SampleExpansion::apply(Rendering& rendering, runtime::Workers& workers) {
  for (uint32_t index = 0; index < kAttachmentCount; ++index) {
    Attachment& attachment = rendering.attachments[index];
    if (!attachment.is_used() || attachment.surface.samples != 1) continue;
    const format::Surface single = attachment.surface;
    format::Image image({.format = single.format->format,
                         .extent = {single.width, single.height, 1},
                         .layers = rendering.layers(),
                         .samples = rendering.rendered_samples,
                         .tiling = format::Tiling::Tiled,
                         .is_attachment = true});
    image.bind(memory_[index].reserve(image.size_bytes() + format::kImageAlignmentBytes));
    attachment.surface = image.surface(0, 0);
    attachment.resolve_target = single;
    if (attachment.store_op == VK_ATTACHMENT_STORE_OP_DONT_CARE) attachment.resolve_mode = VK_RESOLVE_MODE_NONE;
    if (!rendering.suspends) attachment.store_op = VK_ATTACHMENT_STORE_OP_DONT_CARE;
    if (!rendering.resumes && attachment.load_op != VK_ATTACHMENT_LOAD_OP_CLEAR) {
      copy_to_all_samples(single, attachment.surface, rendering.area, workers);
    }
  }
}

}  // namespace scoria::raster
