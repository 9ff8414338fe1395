// Capture and replay. A device address is a host address, so an opaque capture address is simply where the pages are,
// and replaying is mapping them there again. They are placed far from where the system puts anything of its own accord,
// so that the place is free in another process too.

#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "platform/os/mapping.h"

namespace scoria::api {

// Nothing: the object is not for capture or replay. 0: it is being captured. Otherwise its address at the capture.
using CaptureAddress = std::optional<uint64_t>;

// Lazy zeros at that address, or with 0 at a new one. Throws Error.
os::Mapping map_for_capture(uint64_t address, size_t size_bytes, size_t alignment_bytes);

// The opaque capture descriptor data of a buffer, image or view is an address too.
inline constexpr size_t kCaptureDataBytes = sizeof(uint64_t);
// That in the chain of its create info, or 0.
uint64_t replayed_descriptor_address(const void* chain);

}  // namespace scoria::api
