#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "base/error.h"
#include "runtime/allocations.h"

namespace scoria::runtime {

// What a command wants memory for.
struct AddressUse {
  const char* name;  // for errors, as in "the index buffer"
  bool writes = false;
};

// A command was given an address outside live device memory.
class BadAddress : public Error {
 public:
  BadAddress(const AddressUse& use, uint64_t address, uint64_t size_bytes);

  uint64_t address() const { return address_; }
  bool writes() const { return writes_; }

 private:
  uint64_t address_;
  bool writes_;
};

// Turns the device addresses that commands are given into pointers. For one thread at a time.
class AddressLookup {
 public:
  explicit AddressLookup(const AllocationTable& table) : table_(table) {}

  // Throws BadAddress unless all those bytes are in one allocation. Null if there are none.
  std::byte* checked_range(uint64_t address, uint64_t size_bytes, const AddressUse& use);
  // The part of the range that is in the allocation where it starts. Empty if the address or the size is zero.
  // Throws BadAddress if it starts in none.
  std::span<std::byte> range(uint64_t address, uint64_t size_bytes, const AddressUse& use);
  // How many bytes its allocation has from the address on.
  uint64_t bytes_from(uint64_t address);

 private:
  const AllocationTable& table_;
  uint64_t generation_ = 0;  // of the snapshot
  std::shared_ptr<const AllocationTable::Snapshot> snapshot_;
};

}  // namespace scoria::runtime
