#include "api/resource/capture_address.h"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <mutex>

#include "api/registry/chain.h"
#include "base/bits.h"
#include "base/error.h"
#include "vulkan_additions.h"

namespace scoria::api {
namespace {

// Above AddressSanitizer's shadow, and below programs, heaps and libraries however they are randomised.
constexpr uint64_t kWindowStart = uint64_t{0x11} << 40;
constexpr uint64_t kWindowEnd = uint64_t{0x20} << 40;

constinit std::mutex window_mutex;
// It only rises, until it wraps. So no two objects of a capture share an address, and a replay may keep one for longer.
constinit uint64_t next_address = kWindowStart;

bool is_in_window(uint64_t address) { return address >= kWindowStart && address < kWindowEnd; }

os::Mapping map_at_new_address(size_t size_bytes, size_t alignment_bytes) {
  for (uint64_t skipped_bytes = size_bytes; skipped_bytes < kWindowEnd - kWindowStart; skipped_bytes *= 2) {
    if (next_address + size_bytes > kWindowEnd) next_address = kWindowStart;
    const uint64_t address = align_up(next_address, alignment_bytes);
    os::Mapping mapping = os::Mapping::lazy_zeros_at(address, size_bytes);
    next_address = address + (mapping ? size_bytes : skipped_bytes);
    if (mapping) return mapping;
    if (errno != EEXIST) break;
  }
  // This process cannot use the window. Another address can still be replayed, if it is free then.
  return os::Mapping::lazy_zeros(size_bytes, alignment_bytes);
}

}  // namespace

os::Mapping map_for_capture(uint64_t address, size_t size_bytes, size_t alignment_bytes) {
  const std::lock_guard lock(window_mutex);
  if (address % alignment_bytes != 0) fail(VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS, "0x%lx was not captured", address);
  os::Mapping mapping =
      address == 0 ? map_at_new_address(size_bytes, alignment_bytes) : os::Mapping::lazy_zeros_at(address, size_bytes);
  if (!mapping && (address == 0 || (is_in_window(address) && errno == ENOMEM))) {
    fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "the system has no room for %zu bytes", size_bytes);
  }
  if (!mapping) fail(VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS, "%zu bytes at 0x%lx are not free", size_bytes, address);
  if (is_in_window(address)) next_address = std::max(next_address, address + size_bytes);
  return mapping;
}

uint64_t replayed_descriptor_address(const void* chain) {
  const auto* info = find_in_chain<VkOpaqueCaptureDescriptorDataCreateInfoEXT>(
      chain, VK_STRUCTURE_TYPE_OPAQUE_CAPTURE_DESCRIPTOR_DATA_CREATE_INFO_EXT);
  uint64_t address = 0;
  if (info != nullptr && info->opaqueCaptureDescriptorData != nullptr) {
    std::memcpy(&address, info->opaqueCaptureDescriptorData, kCaptureDataBytes);
  }
  return address;
}

}  // namespace scoria::api
