// VK_EXT_hdr_metadata. The metadata is a hint for mapping HDR pictures to a display. Scoria presents only sRGB, to
// which none applies, so it says in the log what it was given.

#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "base/log.h"

namespace scoria::api {
namespace {

void set_hdr_metadata(Device& /*device*/, uint32_t count, const VkSwapchainKHR* /*swapchains*/,
                      const VkHdrMetadataEXT* all) {
  for (const VkHdrMetadataEXT& metadata : array_of(all, count)) {
    log(LogLevel::Debug, "HDR metadata for %g to %g nits has no effect on an sRGB swapchain", metadata.minLuminance,
        metadata.maxLuminance);
  }
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkSetHdrMetadataEXT, set_hdr_metadata))

}  // namespace
}  // namespace scoria::api
