// VK_EXT_host_image_copy. The copies run on the calling thread.

#include "api/checks/poison.h"
#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/resource/image.h"
#include "api/resource/image_regions.h"
#include "base/settings.h"

namespace scoria::api {
namespace {

using transfer::Direction;

// VK_HOST_IMAGE_COPY_MEMCPY_BIT leaves the layout in host memory to the driver, and demands a row length and an image
// height of zero. So it is an ordinary copy of tightly packed rows.
template <typename Region>
void copy_with_memory(Direction direction, const Image& image, std::span<const Region> regions) {
  for (const Region& region : regions) {
    const VkBufferImageCopy resolved = {0,
                                        region.memoryRowLength,
                                        region.memoryImageHeight,
                                        image.resolve(region.imageSubresource),
                                        region.imageOffset,
                                        region.imageExtent};
    transfer::run_copy(transfer::plan_memory_copy(direction, image.bound_storage(), resolved, [&](uint64_t) {
      return const_cast<std::byte*>(static_cast<const std::byte*>(region.pHostPointer));
    }));
  }
}

void copy_memory_to_image(Device&, const VkCopyMemoryToImageInfo& info) {
  copy_with_memory(Direction::ToImage, object_of<Image>(info.dstImage), array_of(info.pRegions, info.regionCount));
}

void copy_image_to_memory(Device&, const VkCopyImageToMemoryInfo& info) {
  copy_with_memory(Direction::FromImage, object_of<Image>(info.srcImage), array_of(info.pRegions, info.regionCount));
}

void copy_image_to_image(Device&, const VkCopyImageToImageInfo& info) {
  for (const VkImageCopy2& region : array_of(info.pRegions, info.regionCount)) {
    plan_image_region(object_of<Image>(info.srcImage), object_of<Image>(info.dstImage), region,
                      [](const transfer::SurfaceCopy& copy) { transfer::run_copy(copy); });
  }
}

void transition_layout(Device&, uint32_t count, const VkHostImageLayoutTransitionInfo* transitions) {
  for (const VkHostImageLayoutTransitionInfo& transition : array_of(transitions, count)) {
    const Image& image = object_of<Image>(transition.image);
    if (settings().poison && transition.oldLayout == VK_IMAGE_LAYOUT_UNDEFINED)
      poison_on_host(image, transition.subresourceRange);
    if (!image.must_decode_from(transition.oldLayout)) continue;
    transfer::decode_image(image.bound_storage(), image.resolve(transition.subresourceRange));
  }
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCopyMemoryToImage, copy_memory_to_image),
                    SCORIA_ENTRY(vkCopyImageToMemory, copy_image_to_memory),
                    SCORIA_ENTRY(vkCopyImageToImage, copy_image_to_image),
                    SCORIA_ENTRY(vkTransitionImageLayout, transition_layout))

}  // namespace
}  // namespace scoria::api
