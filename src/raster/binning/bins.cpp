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

void Bins::sort(uint32_t tile_count) {
  size_t entry_count = 0;
  for (const std::span<const BinEntry> part : parts_) entry_count += part.size();
  const auto key_bits = static_cast<uint32_t>(std::bit_width(std::max(tile_count, 2U) - 1));
  for (uint32_t shift = 0; shift < key_bits; shift += kDigitBits) {
    sort_by_digit(entry_count, shift, 1U << std::min(kDigitBits, key_bits - shift));
  }

  tiles_.clear();
  starts_.clear();
  for (uint32_t start = 0; start < entry_count;) {
    const uint32_t tile = entries_[start].tile;
    tiles_.push_back(tile);
    starts_.push_back(start);
    // After a single pass, the digits are the tiles.
    if (key_bits <= kDigitBits) start = digit_ends_[tile];
    while (start < entry_count && entries_[start].tile == tile) ++start;
  }
  starts_.push_back(static_cast<uint32_t>(entry_count));
}

void Bins::sort_by_digit(size_t entry_count, uint32_t shift, uint32_t digit_count) {
  if (entry_count == 0) return;
  digit_ends_.assign(digit_count, 0);
  // A first pass reads neither vector, so it keeps to the one that the cache holds.
  if (shift == 0) entries_.swap(spare_);
  if (spare_.size() < entry_count) spare_.resize(entry_count);
  uint32_t* const cursors = digit_ends_.data();
  BinEntry* const sorted = spare_.data();
  const auto digit_of = [=](const BinEntry& entry) { return (entry.tile >> shift) & (digit_count - 1); };
  for (const std::span<const BinEntry> part : parts_) {
    for (const BinEntry& entry : part) ++cursors[digit_of(entry)];
  }
  std::exclusive_scan(cursors, cursors + digit_count, cursors, 0U);
  for (const std::span<const BinEntry> part : parts_) {
    for (const BinEntry& entry : part) sorted[cursors[digit_of(entry)]++] = entry;
  }
  entries_.swap(spare_);
  parts_.assign(1, std::span(entries_).first(entry_count));
}

std::span<const BinEntry> Bins::of_tile(uint32_t tile) const {
  const auto found = std::ranges::lower_bound(tiles_, tile);
  if (found == tiles_.end() || *found != tile) return {};
  return of_used_tile(static_cast<uint32_t>(found - tiles_.begin()));
}

}  // namespace scoria::raster
