#include "api/resource/framebuffer.h"

#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"

namespace scoria::api {
namespace {

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateFramebuffer, create_object<Framebuffer, VkFramebufferCreateInfo>),
                    SCORIA_ENTRY(vkDestroyFramebuffer, destroy_object<Framebuffer>))

}  // namespace

Framebuffer::Framebuffer(const VkFramebufferCreateInfo& info) : layer_count_(info.layers) {
  if ((info.flags & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT) != 0) return;
  const std::span views = array_of(info.pAttachments, info.attachmentCount);
  views_.assign(views.begin(), views.end());
}

}  // namespace scoria::api
