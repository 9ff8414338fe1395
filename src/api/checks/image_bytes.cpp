#include "api/checks/image_bytes.h"

#include "api/resource/image.h"

namespace scoria::api {

void for_each_barrier_run(const Image& image, const VkImageSubresourceRange& range, format::ByteRunVisitor visit) {
  if (!image.storage().is_bound()) return;
  const bool layers_are_slices = image.has_slices_as_barrier_layers();
  format::for_each_byte_run(image.storage(), image.resolve(range, layers_are_slices), layers_are_slices, visit);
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
