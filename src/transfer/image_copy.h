#pragma once

#include <vulkan/vulkan_core.h>

#include <cstddef>
#include <cstdint>

#include "base/function_ref.h"
#include "format/image.h"
#include "runtime/batch.h"
#include "transfer/surface_ops.h"

// Copies are planned when they are recorded. The plan_ functions throw Error for a region that does not fit, and take
// subresources that the image has, without VK_REMAINING_*. The functions that take a batch add their
// work to it, and a plan must last until that has run.
namespace scoria::transfer {

struct SurfaceCopy {
  format::Surface source;
  format::Box box;
  format::Surface target;
  Origin origin;
  format::Surface decoded;  // of a compressed target that also keeps its texels decoded; else no data
};

// Blocks of one aspect of one level.
struct ImageRegion {
  format::Surface surface;
  format::Box box;
};

// Slices come from the offset and extent in a 3D image, and from the layers in any other.
ImageRegion plan_region(const format::Image& image, const VkImageSubresourceLayers& layers, const VkOffset3D& offset,
                        const VkExtent3D& extent);

// Each names one aspect.
SurfaceCopy plan_image_copy(const format::Image& source, const format::Image& target, const VkImageCopy& region);

enum class Direction : uint8_t { ToImage, FromImage };

// `memory` is called with the number of bytes that the copy spans in the buffer, and returns their address.
SurfaceCopy plan_memory_copy(Direction direction, const format::Image& image, const VkBufferImageCopy& region,
                             FunctionRef<std::byte*(uint64_t size_bytes)> memory);

void run_copy(const SurfaceCopy& copy);
void run_copy(runtime::Batch& batch, const SurfaceCopy& copy);

// The copy's source has several samples.
void run_resolve(runtime::Batch& batch, const SurfaceCopy& copy, VkResolveModeFlagBits mode);

// Updates the decoded copy of a box of compressed blocks.
void decode_box(const format::Surface& blocks, const format::Surface& decoded, const format::Box& box);
// Decodes the range anew, for compressed blocks that were written by other means than a copy.
void decode_image(const format::Image& image, const VkImageSubresourceRange& range);

void clear_image(runtime::Batch& batch, const format::Image& image, const VkImageSubresourceRange& range,
                 const VkClearValue& value);

}  // namespace scoria::transfer
