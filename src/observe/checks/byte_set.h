#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "observe/checks/invocation.h"
#include "runtime/probe.h"

namespace scoria::observe {

struct ByteRange {
  uint64_t begin = 0;
  uint64_t end = 0;

  static ByteRange of(const void* memory, uint64_t size_bytes) {
    return {reinterpret_cast<uint64_t>(memory), reinterpret_cast<uint64_t>(memory) + size_bytes};
  }
  bool overlaps(const ByteRange& other) const { return begin < other.end && other.begin < end; }
  bool operator==(const ByteRange&) const = default;
};

// Addresses, as sorted ranges with gaps between them.
class ByteSet {
 public:
  ByteSet() = default;
  // In any order, and they may overlap or be empty.
  explicit ByteSet(std::vector<ByteRange> ranges);
  explicit ByteSet(std::span<const ByteRange> ranges) : ByteSet(std::vector(ranges.begin(), ranges.end())) {}

  bool empty() const { return ranges_.empty(); }
  bool may_overlap(const ByteSet& other) const { return bounds_.overlaps(other.bounds_); }
  bool contains(uint64_t address) const;
  uint64_t first() const { return bounds_.begin; }
  const std::vector<ByteRange>& ranges() const { return ranges_; }
  ByteSet intersection(const ByteSet& other) const;
  void subtract(const ByteSet& other);
  bool operator==(const ByteSet&) const = default;

 private:
  void take_sorted(std::vector<ByteRange> ranges);

  ByteRange bounds_;
  std::vector<ByteRange> ranges_;
};

// An invocation, and a byte that it touched.
struct Witness {
  uint64_t address = UINT64_MAX;
  Invocation invocation{};

  auto operator<=>(const Witness&) const = default;
};

// Gathers the bytes that one instruction touches, in any order, with a bit for each.
class TouchedBytes {
 public:
  TouchedBytes() = default;
  TouchedBytes(const TouchedBytes&) = delete;
  TouchedBytes& operator=(const TouchedBytes&) = delete;

  void add(uint64_t address, uint64_t size_bytes, const Invocation& invocation);
  // Each of the lanes touches `runs` from its address on.
  void add_lanes(uint32_t lanes, const uint64_t* addresses, std::span<const runtime::ByteRun> runs,
                 const Invocation* invocations);
  void merge(const TouchedBytes& other);

  ByteSet bytes() const;
  // For the lowest byte of each page, in ascending order.
  std::vector<Witness> witnesses() const;

 private:
  static constexpr uint32_t kPageBytes = 4096;
  static constexpr uint32_t kWordBits = 64;

  struct Page {
    std::array<uint64_t, kPageBytes / kWordBits> bits{};
    Witness witness;
  };

  std::unordered_map<uint64_t, Page> pages_;
  uint64_t last_number_ = UINT64_MAX;
  Page* last_page_ = nullptr;
};

}  // namespace scoria::observe
