// The address ranges of VK_KHR_device_address_commands. Each of its commands stands beside the one that takes a buffer:
// both forms check their range, turn it into a pointer, and go on with the same code.

#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "api/command/command_buffer.h"
#include "base/error.h"
#include "runtime/address_lookup.h"

namespace scoria::api {

// The start of a range, with or without a stride. Throws Error unless it has `size_bytes` in live device memory.
template <typename Range>
std::byte* checked_start(CommandBuffer& commands, const Range& range, uint64_t size_bytes,
                         const runtime::AddressUse& use) {
  if (size_bytes > range.size)
    fail_invalid("%s needs %lu bytes, and its range has %lu", use.name, size_bytes, range.size);
  return commands.addresses().checked_range(range.address, size_bytes, use);
}

// The part of a range that has memory, as AddressLookup::range gives it.
template <typename Range>
std::span<std::byte> bytes_of(CommandBuffer& commands, const Range& range, const runtime::AddressUse& use) {
  return commands.addresses().range(range.address, range.size, use);
}

// From the start of the first record to the end of the last. UINT64_MAX if that overflows.
inline uint64_t strided_size_bytes(uint32_t count, uint64_t stride_bytes, uint64_t record_bytes) {
  uint64_t size_bytes = 0;
  if (count != 0 && (__builtin_mul_overflow(stride_bytes, count - 1, &size_bytes) ||
                     __builtin_add_overflow(size_bytes, record_bytes, &size_bytes))) {
    return UINT64_MAX;
  }
  return size_bytes;
}

}  // namespace scoria::api
