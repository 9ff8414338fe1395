#include "api/checks/image_bytes.h"

#include "api/resource/image.h"
#include "api/resource/image_view.h"
#include "api/resource/render_pass.h"
#include "base/bits.h"

namespace scoria::api {

void for_each_barrier_run(const Image& image, const VkImageSubresourceRange& range, format::ByteRunVisitor visit) {
  if (!image.storage().is_bound()) return;
  const bool layers_are_slices = image.has_slices_as_barrier_layers();
  format::for_each_byte_run(image.storage(), image.resolve(range, layers_are_slices), layers_are_slices, visit);
}

void for_each_undefined_attachment(const RenderPassInstance& instance,
                                   FunctionRef<void(const format::Image&, const VkImageSubresourceRange&)> visit) {
  const Subpass& subpass = instance.pass->subpass(instance.subpass_index);
  for (const FirstUse& use : subpass.first_uses) {
    const format::ImageView& view = object_of<ImageView>(instance.views[use.attachment]).view();
    const VkImageAspectFlags aspects =
        instance.pass->attachments()[use.attachment].undefined_aspects & view.format->aspects;
    if (aspects == 0 || !view.image->is_bound()) continue;
    const auto visit_layers = [&](uint32_t first, uint32_t count) {
      if (first + count > view.range.layerCount) return;
      visit(*view.image, {view.format->is_color() ? view.range.aspectMask : aspects, view.range.baseMipLevel, 1,
                          view.range.baseArrayLayer + first, count});
    };
    if (subpass.view_mask == 0) {
      visit_layers(0, instance.layer_count);
    } else {
      for_each_bit(use.views, [&](uint32_t layer) { visit_layers(layer, 1); });
    }
  }
}

void for_each_rendered_run(const raster::Rendering& rendering, const format::Surface& surface,
                           format::ByteRunVisitor visit) {
  const auto [offset, extent] = rendering.area;
  for (uint32_t layer = 0; layer < rendering.layers(); ++layer) {
    if (rendering.view_mask != 0 && (rendering.view_mask >> layer & 1) == 0) continue;
    const format::Box box{static_cast<uint32_t>(offset.x), static_cast<uint32_t>(offset.y), layer, extent.width,
                          extent.height};
    format::for_each_byte_run(surface, box, visit);
  }
}

}  // namespace scoria::api
