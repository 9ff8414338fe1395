#pragma once

#include <cstddef>
#include <cstdint>

#include "base/error.h"
#include "rays/layout.h"
#include "runtime/address_lookup.h"
#include "runtime/routine_context.h"

namespace scoria::rays {

// What is alive on a device.
struct LiveTables {
  const runtime::AllocationTable& memory;
  const runtime::AllocationTable& structures;
};

// An address holds no acceleration structure that can be used there.
class BadStructure : public Error {
 public:
  BadStructure(runtime::FaultKind kind, uint64_t address);

  runtime::FaultKind kind() const { return kind_; }
  uint64_t address() const { return address_; }

 private:
  runtime::FaultKind kind_;
  uint64_t address_;
};

[[noreturn, gnu::cold]] void fail_damaged(const std::byte* structure);

// A structure whose header has been checked: all that it claims to have is in its memory.
struct Structure {
  std::byte* data = nullptr;
  Header header;

  std::byte* primitives() const { return data + sizeof(Header); }
  std::byte* nodes() const { return data + header.nodes_offset(); }
};

enum class Level : uint8_t { Top, Bottom, Either };

// For one thread at a time.
class StructureFinder {
 public:
  explicit StructureFinder(const LiveTables& tables) : memory_(tables.memory), structures_(tables.structures) {}

  // How large a structure at the address can be. Both throw BadStructure.
  uint64_t capacity_bytes(uint64_t address);
  Structure find(uint64_t address, Level level);

 private:
  runtime::AddressLookup memory_;
  runtime::AddressLookup structures_;
};

}  // namespace scoria::rays
