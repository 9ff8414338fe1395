#pragma once

#include <cstddef>
#include <cstdint>

#include "base/function_ref.h"
#include "format/image.h"

// Which bytes hold part of a surface or an image. `visit` is called for each run of them, in no promised order.
namespace scoria::format {

using ByteRunVisitor = FunctionRef<void(std::byte* first, uint64_t size_bytes)>;

// Every sample of the box.
void for_each_byte_run(const Surface& surface, const Box& box, ByteRunVisitor visit);

// Whole subresources, with their padding and any decoded copy. The range has no VK_REMAINING_*. The layers of a 3D
// image are its depth slices if `layers_are_slices`, and otherwise all of them count.
void for_each_byte_run(const Image& image, const VkImageSubresourceRange& range, bool layers_are_slices,
                       ByteRunVisitor visit);

}  // namespace scoria::format
