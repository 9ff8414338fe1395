// SCORIA_POISON in images: where Vulkan makes their contents undefined, these fill them. Call them only with that
// setting.

#pragma once

#include "api/command/command_buffer.h"
#include "api/command/render_pass_instance.h"
#include "raster/rendering.h"

namespace scoria::api {

class Image;

// For a barrier's transition from VK_IMAGE_LAYOUT_UNDEFINED.
void poison_subresources(CommandBuffer& commands, const Image& image, const VkImageSubresourceRange& range);
// The host's, at once.
void poison_on_host(const Image& image, const VkImageSubresourceRange& range);

// Before a subpass: the attachments that it is the first to use, if their initial layout is undefined.
void poison_initial_layouts(CommandBuffer& commands, const RenderPassInstance& instance);

// Before a render pass instance begins, and after it has ended.
void poison_loads(CommandBuffer& commands, const raster::Rendering& rendering);
void poison_stores(CommandBuffer& commands, const raster::Rendering& rendering);

}  // namespace scoria::api
