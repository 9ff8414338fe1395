#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <vector>

#include "base/arena.h"
#include "observe/checks/address_map.h"
#include "observe/checks/byte_set.h"
#include "observe/checks/invocation.h"
#include "runtime/probe.h"

namespace scoria::observe {

// An invocation, and a byte that it touched.
struct Witness {
  uint64_t address = UINT64_MAX;
  Invocation invocation{};

  auto operator<=>(const Witness&) const = default;
};

// Gathers the bytes that one instruction touches, in any order, with a bit for each.
class TouchedBytes {
 public:
  // For bytes that no shader touches.
  void add(uint64_t address, uint64_t size_bytes) { add_range(address, size_bytes, nullptr, 0, 0); }

  // `count` lanes from `lane` on touch `size_bytes` each, one after the other.
  [[gnu::always_inline]] void add_run(uint64_t address, uint32_t size_bytes, uint32_t lane, uint32_t count,
                                      const SubgroupInvocations& invocations) {
    const uint64_t total_bytes = uint64_t{count} * size_bytes;
    const RecentPage& page = recent_page(address);
    if (total_bytes > kWordBits || address < page.lowest || address + total_bytes > page.end) {
      return add_range(address, total_bytes, &invocations, lane, size_bytes);
    }
    const uint64_t ones = UINT64_MAX >> (kWordBits - total_bytes);
    const uint64_t first = address % kWordBits;
    (*page.bits)[word_of(address)] |= ones << first;
    if (first + total_bytes > kWordBits) (*page.bits)[word_of(address) + 1] |= ones >> (kWordBits - first);
  }

  // Each of the lanes touches `run` from its address on.
  void add_lanes(const LaneAddresses& addresses, runtime::ByteRun run, const SubgroupInvocations& invocations);
  // Nothing can be added afterwards.
  void merge(const TouchedBytes& other);

  size_t page_count() const { return pages_.size(); }
  // They end with a page.
  ByteRange bounds() const;
  std::vector<ByteRange> ranges() const;
  // For the lowest byte of each page.
  std::vector<Witness> witnesses() const;

 private:
  static constexpr uint32_t kPageBytes = 4096;
  static constexpr uint32_t kWordBits = 64;
  static constexpr uint32_t kRecentPages = 64;
  using Bits = std::array<uint64_t, kPageBytes / kWordBits>;

  struct Page {
    Bits* bits = nullptr;
    Witness witness;
  };

  // Addresses from `lowest` up to `end` need no new witness.
  struct RecentPage {
    uint64_t lowest = 0;
    uint64_t end = 0;
    Bits* bits = nullptr;
    Page* page = nullptr;
  };

  static size_t word_of(uint64_t address) { return address % kPageBytes / kWordBits; }
  // The rows of a picture are often a power of two apart.
  RecentPage& recent_page(uint64_t address) {
    return recent_[(address / kPageBytes ^ address / kPageBytes / kRecentPages) % kRecentPages];
  }
  Bits& bits_at(uint64_t address, const SubgroupInvocations* invocations, uint32_t lane) {
    const RecentPage& page = recent_page(address);
    return address >= page.lowest && address < page.end ? *page.bits : visit_page(address, invocations, lane);
  }
  Bits& visit_page(uint64_t address, const SubgroupInvocations* invocations, uint32_t lane);
  Page& page_of(uint64_t address);
  void share_bits_if_full(Page& page);
  bool lies_in_full_page(uint64_t base, const LaneAddresses& addresses, uint32_t size_bytes);
  // From `lane` on, each has touched `lane_bytes`.
  void add_range(uint64_t address, uint64_t size_bytes, const SubgroupInvocations* invocations, uint32_t lane,
                 uint32_t lane_bytes);

  std::array<RecentPage, kRecentPages> recent_;
  Arena arena_;
  AddressMap<Page> by_number_;
  std::vector<Page*> pages_;
  Bits* full_bits_ = nullptr;  // of all pages that are known to be full
  std::vector<Bits*> spare_bits_;
  uint32_t scattered_calls_ = 0;
};

}  // namespace scoria::observe
