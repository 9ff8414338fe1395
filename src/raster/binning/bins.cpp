#include "raster/binning/bins.h"

#include <algorithm>
#include <bit>
#include <numeric>

namespace scoria::raster {
namespace {

// Entries are radix-sorted by tile. One pass serves a 4K framebuffer; with many layers, a counter for every tile would
// be too large.
constexpr uint32_t kDigitBits = 12;

}  // namespace

void Bins::reset() { entries_.clear(); }

void Bins::sort(uint32_t tile_count) {
  const auto key_bits = static_cast<uint32_t>(std::bit_width(std::max(tile_count, 1U) - 1));
  for (uint32_t shift = 0; shift < key_bits && entries_.size() > 1; shift += kDigitBits) {
    sort_by_digit(shift, 1U << std::min(kDigitBits, key_bits - shift));
  }
  starts_.clear();
  for (uint32_t index = 0; index < entries_.size(); ++index) {
    if (index == 0 || entries_[index].tile != entries_[index - 1].tile) starts_.push_back(index);
  }
  starts_.push_back(static_cast<uint32_t>(entries_.size()));
}

void Bins::sort_by_digit(uint32_t shift, uint32_t digit_count) {
  const auto digit_of = [&](const BinEntry& entry) { return (entry.tile >> shift) & (digit_count - 1); };
  digit_starts_.assign(digit_count, 0);
  for (const BinEntry& entry : entries_) ++digit_starts_[digit_of(entry)];
  std::exclusive_scan(digit_starts_.begin(), digit_starts_.end(), digit_starts_.begin(), 0U);
  spare_.resize(entries_.size());
  for (const BinEntry& entry : entries_) spare_[digit_starts_[digit_of(entry)]++] = entry;
  entries_.swap(spare_);
}

std::span<const BinEntry> Bins::of_tile(uint32_t tile) const {
  const auto found = std::ranges::equal_range(entries_, tile, {}, &BinEntry::tile);
  return {found.begin(), found.end()};
}

}  // namespace scoria::raster
