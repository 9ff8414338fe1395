#include "runtime/address_lookup.h"

#include <algorithm>

#include "base/text.h"

namespace scoria::runtime {

BadAddress::BadAddress(const AddressUse& use, uint64_t address, uint64_t size_bytes)
    : Error(VK_ERROR_VALIDATION_FAILED_EXT,
            format_text("%s, %lu bytes at address 0x%lx, is not inside live device memory", use.name, size_bytes,
                        address)),
      address_(address),
      writes_(use.writes) {}

uint64_t AddressLookup::bytes_from(uint64_t address) {
  if (const uint64_t generation = table_.generation(); generation != generation_) {
    snapshot_ = table_.snapshot();
    generation_ = generation;
  }
  const AddressRange allocation = AllocationTable::find(*snapshot_, address);
  return allocation.size_bytes != 0 ? allocation.size_bytes - (address - allocation.begin) : 0;
}

std::byte* AddressLookup::checked_range(uint64_t address, uint64_t size_bytes, const AddressUse& use) {
  if (size_bytes == 0) return nullptr;
  if (size_bytes > bytes_from(address)) throw BadAddress(use, address, size_bytes);
  return reinterpret_cast<std::byte*>(address);
}

std::span<std::byte> AddressLookup::range(uint64_t address, uint64_t size_bytes, const AddressUse& use) {
  if (address == 0 || size_bytes == 0) return {};
  const uint64_t present_bytes = bytes_from(address);
  if (present_bytes == 0) throw BadAddress(use, address, size_bytes);
  return {reinterpret_cast<std::byte*>(address), std::min(size_bytes, present_bytes)};
}

}  // namespace scoria::runtime
