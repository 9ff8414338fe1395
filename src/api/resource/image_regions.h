// Checks the regions of image copies, in their original or their *2 form, and turns them into what transfer/ runs.

#pragma once

#include <bit>

#include "api/resource/image.h"
#include "base/bits.h"
#include "transfer/image_copy.h"

namespace scoria::api {

// Calls visit(source layers, target layers) for each aspect: a region may name depth and stencil at once.
template <typename Region, typename Visit>
void for_each_aspect(const Image& source, const Image& target, const Region& region, const Visit& visit) {
  VkImageSubresourceLayers from = source.resolve(region.srcSubresource);
  VkImageSubresourceLayers to = target.resolve(region.dstSubresource);
  if (std::has_single_bit(from.aspectMask)) return visit(from, to);
  for_each_bit(from.aspectMask & to.aspectMask, [&](uint32_t bit) {
    from.aspectMask = to.aspectMask = 1U << bit;
    visit(from, to);
  });
}

// For copies and resolves. Calls use(const SurfaceCopy&) for each aspect.
template <typename Region, typename Use>
void plan_image_region(const Image& source, const Image& target, const Region& region, const Use& use) {
  for_each_aspect(source, target, region,
                  [&](const VkImageSubresourceLayers& from, const VkImageSubresourceLayers& to) {
                    use(transfer::plan_image_copy(source.bound_storage(), target.bound_storage(),
                                                  {from, region.srcOffset, to, region.dstOffset, region.extent}));
                  });
}

}  // namespace scoria::api
