#include "observe/checks/byte_set.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace scoria::observe {
namespace {

// From the first range that ends after the address.
std::span<const ByteRange> reaching_past(std::span<const ByteRange> ranges, uint64_t address) {
  return {std::ranges::upper_bound(ranges, address, {}, &ByteRange::end), ranges.end()};
}

void append_joined(std::vector<ByteRange>& ranges, const ByteRange& range) {
  if (!ranges.empty() && range.begin <= ranges.back().end) {
    ranges.back().end = std::max(ranges.back().end, range.end);
  } else if (range.begin < range.end) {
    ranges.push_back(range);
  }
}

}  // namespace

ByteSet::ByteSet(std::vector<ByteRange> ranges) {
  if (!std::ranges::is_sorted(ranges, {}, &ByteRange::begin)) std::ranges::sort(ranges, {}, &ByteRange::begin);
  std::vector<ByteRange> joined;
  for (const ByteRange& range : ranges) append_joined(joined, range);
  take_sorted(std::move(joined));
}

void ByteSet::take_sorted(std::vector<ByteRange> ranges) {
  ranges_ = std::move(ranges);
  bounds_ = empty() ? ByteRange{} : ByteRange{ranges_.front().begin, ranges_.back().end};
}

bool ByteSet::contains(uint64_t address) const {
  const std::span<const ByteRange> rest = reaching_past(ranges_, address);
  return !rest.empty() && rest.front().begin <= address;
}

ByteSet ByteSet::intersection(const ByteSet& other) const {
  if (!may_overlap(other)) return {};
  if (other.ranges_.size() < ranges_.size()) return other.intersection(*this);
  std::vector<ByteRange> common;
  for (const ByteRange& range : reaching_past(ranges_, other.bounds_.begin)) {
    for (const ByteRange& part : reaching_past(other.ranges_, range.begin)) {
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
  for (ByteRange range : ranges_) {
    for (const ByteRange& part : reaching_past(other.ranges_, range.begin)) {
      if (part.begin >= range.end) break;
      if (part.begin > range.begin) kept.push_back({range.begin, part.begin});
      range.begin = part.end;
    }
    if (range.begin < range.end) kept.push_back(range);
  }
  take_sorted(std::move(kept));
}

void TouchedBytes::add(uint64_t address, uint64_t size_bytes, const Invocation& invocation) {
  while (size_bytes != 0) {
    if (address / kPageBytes != last_number_) {
      last_page_ = &pages_[address / kPageBytes];
      last_number_ = address / kPageBytes;
    }
    Page& page = *last_page_;
    if (address <= page.witness.address) page.witness = std::min(page.witness, {address, invocation});
    const uint64_t first = address % kWordBits;
    const uint64_t count = std::min(size_bytes, kWordBits - first);
    page.bits[address % kPageBytes / kWordBits] |= UINT64_MAX >> (kWordBits - count) << first;
    address += count;
    size_bytes -= count;
  }
}

// Neighbouring lanes mostly touch the same bytes or the next ones, and are then added as one.
void TouchedBytes::add_lanes(uint32_t lanes, const uint64_t* addresses, std::span<const runtime::ByteRun> runs,
                             const Invocation* invocations) {
  for (const runtime::ByteRun& run : runs) {
    for (uint32_t rest = lanes; rest != 0;) {
      const int first = std::countr_zero(rest);
      const uint64_t begin = addresses[first] + run.offset_bytes;
      const uint64_t page_end = (begin / kPageBytes + 1) * kPageBytes;
      uint64_t end = begin + run.size_bytes;
      for (rest &= rest - 1; rest != 0; rest &= rest - 1) {
        const uint64_t next = addresses[std::countr_zero(rest)] + run.offset_bytes;
        // The witness of a page must have touched that page.
        if (next < begin || next > end || next + run.size_bytes > page_end) break;
        end = std::max(end, next + run.size_bytes);
      }
      add(begin, end - begin, invocations[first]);
    }
  }
}

void TouchedBytes::merge(const TouchedBytes& other) {
  for (const auto& [number, more] : other.pages_) {
    Page& page = pages_[number];
    page.witness = std::min(page.witness, more.witness);
    for (size_t word = 0; word < page.bits.size(); ++word) page.bits[word] |= more.bits[word];
  }
}

ByteSet TouchedBytes::bytes() const {
  std::vector<std::pair<uint64_t, const Page*>> sorted;
  sorted.reserve(pages_.size());
  for (const auto& [number, page] : pages_) sorted.emplace_back(number, &page);
  std::ranges::sort(sorted);
  std::vector<ByteRange> ranges;
  for (const auto& [number, page] : sorted) {
    uint64_t word_address = number * kPageBytes;
    for (uint64_t bits : page->bits) {
      while (bits != 0) {
        const int first = std::countr_zero(bits);
        const int count = std::countr_one(bits >> first);
        append_joined(ranges, {word_address + first, word_address + first + count});
        bits &= bits + (uint64_t{1} << first);  // clears the lowest run of ones
      }
      word_address += kWordBits;
    }
  }
  return ByteSet(std::move(ranges));
}

std::vector<Witness> TouchedBytes::witnesses() const {
  std::vector<Witness> all;
  all.reserve(pages_.size());
  for (const auto& [number, page] : pages_) all.push_back(page.witness);
  std::ranges::sort(all);
  return all;
}

}  // namespace scoria::observe
