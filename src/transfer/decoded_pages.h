// The decoded copy of a compressed image with sparse residency. It is the driver's own memory, laid out in pages too.
// Those pages are resident where the compressed ones are, so shaders need look at nothing else.

#pragma once

#include <cstdint>

#include "format/image.h"

namespace scoria::transfer {

// After those whole pages of the image have been bound or unbound.
void update_decoded_pages(const format::Image& image, uint64_t offset_bytes, uint64_t size_bytes);

}  // namespace scoria::transfer
