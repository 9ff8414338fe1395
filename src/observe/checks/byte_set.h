#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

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

// For ranges that come in the order of their beginnings.
void append_joined(std::vector<ByteRange>& ranges, const ByteRange& range);

class TouchedBytes;

// Addresses, as sorted ranges with gaps between them. Not thread-safe, even if const.
class ByteSet {
 public:
  ByteSet() = default;
  // In any order, and they may overlap or be empty.
  explicit ByteSet(std::vector<ByteRange> ranges);
  explicit ByteSet(std::span<const ByteRange> ranges) : ByteSet(std::vector(ranges.begin(), ranges.end())) {}
  // Most sets never come near another, so a large one's ranges are listed only when they are needed.
  explicit ByteSet(std::shared_ptr<const TouchedBytes> touched);

  bool empty() const { return bounds_.begin == bounds_.end; }
  bool may_overlap(const ByteSet& other) const { return bounds_.overlaps(other.bounds_); }
  bool contains(uint64_t address) const;
  uint64_t first() const { return bounds_.begin; }
  const std::vector<ByteRange>& ranges() const;
  ByteSet intersection(const ByteSet& other) const;
  void subtract(const ByteSet& other);
  bool operator==(const ByteSet& other) const { return first() == other.first() && ranges() == other.ranges(); }

 private:
  void take_sorted(std::vector<ByteRange> ranges);

  ByteRange bounds_;  // they may end after the last range
  mutable std::vector<ByteRange> ranges_;
  mutable std::shared_ptr<const TouchedBytes> unlisted_;
};

}  // namespace scoria::observe
