// The bytes that barriers and render passes are about.

#pragma once

#include "api/command/render_pass_instance.h"
#include "format/surface_bytes.h"
#include "raster/rendering.h"

namespace scoria::api {

class Image;

// Takes the range of a barrier, as the application gave it.
void for_each_barrier_run(const Image& image, const VkImageSubresourceRange& range, format::ByteRunVisitor visit);

// The layers of attachments that leave VK_IMAGE_LAYOUT_UNDEFINED as the current subpass begins.
void for_each_undefined_attachment(const RenderPassInstance& instance,
                                   FunctionRef<void(const format::Image&, const VkImageSubresourceRange&)> visit);

// The render area of an attachment or its resolve target, in the layers that are rendered.
void for_each_rendered_run(const raster::Rendering& rendering, const format::Surface& surface,
                           format::ByteRunVisitor visit);

}  // namespace scoria::api
