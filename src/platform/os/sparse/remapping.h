// Changes what is behind pages that the driver already owns. Addresses and sizes are whole pages. Each change is one
// step for other threads: they see the old pages or the new, and never a hole.

#pragma once

#include <cstddef>

namespace scoria::os {

// From now on `target` shows the same memory as `source`, which is in one shared mapping. It needs no file descriptor.
bool alias_pages(std::byte* source, std::byte* target, size_t size_bytes);

// Maps private zeros there, like those of Mapping::zeros or of Mapping::lazy_zeros.
bool replace_with_zeros(std::byte* target, size_t size_bytes);
bool replace_with_lazy_zeros(std::byte* target, size_t size_bytes);

// Private pages read as zeros again, and take no memory. Shared ones keep their contents.
void discard_private_pages(std::byte* first, size_t size_bytes);
// The same for shared pages, in all their aliases.
void discard_shared_pages(std::byte* first, size_t size_bytes);

}  // namespace scoria::os
