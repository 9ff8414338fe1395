#include "observe/checks/byte_set.h"

#include <algorithm>
#include <utility>

#include "observe/checks/touched_bytes.h"

namespace scoria::observe {
namespace {

// From the first range that ends after the address.
std::span<const ByteRange> reaching_past(std::span<const ByteRange> ranges, uint64_t address) {
  return {std::ranges::upper_bound(ranges, address, {}, &ByteRange::end), ranges.end()};
}

}  // namespace

void append_joined(std::vector<ByteRange>& ranges, const ByteRange& range) {
  if (!ranges.empty() && range.begin <= ranges.back().end) {
    ranges.back().end = std::max(ranges.back().end, range.end);
  } else if (range.begin < range.end) {
    ranges.push_back(range);
  }
}

ByteSet::ByteSet(std::shared_ptr<const TouchedBytes> touched) {
  // Those of a few pages take less memory as ranges.
  constexpr size_t kFewPages = 32;
  if (touched->page_count() <= kFewPages) {
    take_sorted(touched->ranges());
  } else {
    bounds_ = touched->bounds();
    unlisted_ = std::move(touched);
  }
}

const std::vector<ByteRange>& ByteSet::ranges() const {
  if (unlisted_ != nullptr) {
    ranges_ = unlisted_->ranges();
    unlisted_.reset();
  }
  return ranges_;
}

ByteSet::ByteSet(std::vector<ByteRange> ranges) {
  if (!std::ranges::is_sorted(ranges, {}, &ByteRange::begin)) std::ranges::sort(ranges, {}, &ByteRange::begin);
  std::vector<ByteRange> joined;
  for (const ByteRange& range : ranges) append_joined(joined, range);
  take_sorted(std::move(joined));
}

void ByteSet::take_sorted(std::vector<ByteRange> ranges) {
  ranges_ = std::move(ranges);
  bounds_ = ranges_.empty() ? ByteRange{} : ByteRange{ranges_.front().begin, ranges_.back().end};
}

bool ByteSet::contains(uint64_t address) const {
  const std::span<const ByteRange> rest = reaching_past(ranges(), address);
  return !rest.empty() && rest.front().begin <= address;
}

ByteSet ByteSet::intersection(const ByteSet& other) const {
  if (!may_overlap(other)) return {};
  if (other.ranges().size() < ranges().size()) return other.intersection(*this);
  std::vector<ByteRange> common;
  for (const ByteRange& range : reaching_past(ranges(), other.bounds_.begin)) {
    for (const ByteRange& part : reaching_past(other.ranges(), range.begin)) {
      if (part.begin >= range.end) break;
      common.push_back({std::max(range.begin, part.begin), std::min(range.end, part.end)});
    }
  }
  ByteSet result;
  result.take_sorted(std::move(common));
  return result;
}

void ByteSet::subtract(const ByteSet& other) {
  if (!may_overlap(other)) return;
  std::vector<ByteRange> kept;
  for (ByteRange range : ranges()) {
    for (const ByteRange& part : reaching_past(other.ranges(), range.begin)) {
      if (part.begin >= range.end) break;
      if (part.begin > range.begin) kept.push_back({range.begin, part.begin});
      range.begin = part.end;
    }
    if (range.begin < range.end) kept.push_back(range);
  }
  take_sorted(std::move(kept));
}

}  // namespace scoria::observe
