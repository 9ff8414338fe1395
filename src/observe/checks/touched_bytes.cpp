#include "observe/checks/touched_bytes.h"

#include <algorithm>
#include <bit>

namespace scoria::observe {

TouchedBytes::Page& TouchedBytes::page_of(uint64_t address) {
  Page*& page = by_number_[address / kPageBytes];
  if (page == nullptr) {
    if (spare_bits_.empty()) spare_bits_.push_back(arena_.make<Bits>());
    page = pages_.emplace_back(arena_.make<Page>(Page{spare_bits_.back()}));
    spare_bits_.pop_back();
  }
  return *page;
}

TouchedBytes::Bits& TouchedBytes::visit_page(uint64_t address, const SubgroupInvocations* invocations, uint32_t lane) {
  RecentPage& recent = recent_page(address);
  const uint64_t end = (address / kPageBytes + 1) * kPageBytes;
  if (recent.end != end) {
    if (recent.page != nullptr) share_bits_if_full(*recent.page);
    recent.page = &page_of(address);
  }
  Witness& witness = recent.page->witness;
  if (address < witness.address) {
    witness.address = address;
    if (invocations != nullptr) witness.invocation = (*invocations)[lane];
  }
  recent.lowest = witness.address;
  recent.end = end;
  return *(recent.bits = recent.page->bits);
}

void TouchedBytes::share_bits_if_full(Page& page) {
  if (page.bits == full_bits_ || page.bits->back() != UINT64_MAX) return;
  if (!std::ranges::all_of(*page.bits, [](uint64_t word) { return word == UINT64_MAX; })) return;
  if (full_bits_ != nullptr) {
    spare_bits_.push_back(page.bits);
    page.bits->fill(0);
    page.bits = full_bits_;
  }
  full_bits_ = page.bits;
}

void TouchedBytes::add_range(uint64_t address, uint64_t size_bytes, const SubgroupInvocations* invocations,
                             uint32_t lane, uint32_t lane_bytes) {
  for (uint64_t at = address, end = address + size_bytes; at < end;) {
    const auto lanes_before = static_cast<uint32_t>(at != address && lane_bytes != 0 ? (at - address) / lane_bytes : 0);
    Bits& bits = bits_at(at, invocations, lane + lanes_before);
    const uint64_t last = std::min(end - 1, at | (kPageBytes - 1));
    uint64_t ones = UINT64_MAX << at % kWordBits;
    for (size_t word = word_of(at); word < word_of(last); ++word, ones = UINT64_MAX) bits[word] |= ones;
    bits[word_of(last)] |= ones & UINT64_MAX >> (kWordBits - 1 - last % kWordBits);
    at = last + 1;
  }
}

// Tables and small textures are soon read whole.
bool TouchedBytes::lies_in_full_page(uint64_t base, const LaneAddresses& addresses, uint32_t size_bytes) {
  constexpr uint32_t kCallsPerLook = 64;
  const uint32_t first = addresses.offsets[std::countr_zero(addresses.lanes)];
  RecentPage& recent = recent_page(base + first);
  if (base + first < recent.lowest || base + first >= recent.end) return false;
  if (++scattered_calls_ % kCallsPerLook == 0) {
    share_bits_if_full(*recent.page);
    recent.bits = recent.page->bits;
  }
  if (recent.bits != full_bits_) return false;
  const uint64_t before = (base + first) % kPageBytes;
  // A base inside the page would make offsets wrap round.
  if (before > first) return false;
  const auto start = static_cast<uint32_t>(first - before);
  const uint32_t inside =
      addresses.offsets.lanes_where([&](simd::Uints offsets) { return offsets - start <= kPageBytes - size_bytes; });
  return (addresses.lanes & ~inside) == 0;
}

// Neighbouring lanes mostly touch the same bytes or the next ones, and are then added as one.
void TouchedBytes::add_lanes(const LaneAddresses& addresses, runtime::ByteRun run,
                             const SubgroupInvocations& invocations) {
  constexpr int kMaxRuns = 4;
  const uint64_t base = addresses.base + run.offset_bytes;
  const uint32_t size_bytes = run.size_bytes;
  const uint32_t lanes = addresses.lanes & ~addresses.offsets.lanes_after_step(addresses.lanes, 0);
  const uint32_t followers = addresses.offsets.lanes_after_step(lanes, size_bytes);
  if (std::popcount(lanes & ~followers) <= kMaxRuns || size_bytes > kWordBits) {
    for_each_lane_run(lanes, followers, [&](uint32_t lane, uint32_t count) {
      add_run(base + addresses.offsets[lane], size_bytes, lane, count, invocations);
    });
    return;
  }
  if (lies_in_full_page(base, addresses, size_bytes)) return;
  LaneRow storage;
  const uint32_t* const offsets = addresses.offsets.as_row(storage);
  const uint64_t ones = UINT64_MAX >> (kWordBits - size_bytes);
  for_each_bit(lanes, [&](uint32_t lane) {
    const uint64_t address = base + offsets[lane];
    if (address % kWordBits > kWordBits - size_bytes) [[unlikely]] {
      return add_range(address, size_bytes, &invocations, lane, size_bytes);
    }
    bits_at(address, &invocations, lane)[word_of(address)] |= ones << address % kWordBits;
  });
}

void TouchedBytes::merge(const TouchedBytes& other) {
  for (const Page* more : other.pages_) {
    Page& page = page_of(more->witness.address);
    page.witness = std::min(page.witness, more->witness);
    for (size_t word = 0; word < more->bits->size(); ++word) (*page.bits)[word] |= (*more->bits)[word];
    share_bits_if_full(page);
  }
}

ByteRange TouchedBytes::bounds() const {
  if (pages_.empty()) return {};
  const auto [lowest, highest] =
      std::ranges::minmax(pages_, {}, [](const Page* page) { return page->witness.address; });
  return {lowest->witness.address, align_up<uint64_t>(highest->witness.address + 1, kPageBytes)};
}

std::vector<ByteRange> TouchedBytes::ranges() const {
  std::vector<Page*> sorted = pages_;
  std::ranges::sort(sorted, {}, [](const Page* page) { return page->witness.address; });
  std::vector<ByteRange> ranges;
  for (const Page* page : sorted) {
    uint64_t word_address = page->witness.address / kPageBytes * kPageBytes;
    if (page->bits == full_bits_) {
      append_joined(ranges, {word_address, word_address + kPageBytes});
      continue;
    }
    for (uint64_t bits : *page->bits) {
      while (bits != 0) {
        const int first = std::countr_zero(bits);
        const int count = std::countr_one(bits >> first);
        append_joined(ranges, {word_address + first, word_address + first + count});
        bits &= bits + (uint64_t{1} << first);  // clears the lowest run of ones
      }
      word_address += kWordBits;
    }
  }
  return ranges;
}

std::vector<Witness> TouchedBytes::witnesses() const {
  std::vector<Witness> all;
  all.reserve(pages_.size());
  for (const Page* page : pages_) all.push_back(page->witness);
  return all;
}

}  // namespace scoria::observe
