// Tiles are rendered from memory that was written long before, or by another core. Asking for it early hides the wait.

#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "raster/tiles/tile_attachments.h"

namespace scoria::raster {

// These ask for the primitives and vertices that set-up will soon read. Call the first at the start of a tile, the
// second with the entries that are left before each one, and the third before each vector of an entry's primitives.
void prefetch_first_entries(std::span<const BinEntry> entries);
void prefetch_entries(std::span<const BinEntry> entries);
void prefetch_within(const BinEntry& entry, uint32_t first);

// Fetches the texels of one tile while another is rendered, in portions that the processor can have under way at once.
class TilePrefetcher {
 public:
  void aim(const TileRound& round, const Tile& tile);

  bool is_done() const { return count_ == 0; }
  void advance() {
    if (!is_done()) fetch_portion();
  }

 private:
  // The rows or strips of one surface.
  struct Region {
    const std::byte* first;
    uint64_t sample_pitch_bytes;
    uint32_t samples;
    uint32_t row_pitch_bytes;
    uint32_t row_bytes;
    uint32_t rows;
  };

  void add(const format::Surface& surface, const PixelRect& pixels, uint32_t layer);
  void fetch_portion();

  // Worked through from the last.
  std::array<Region, 2 * kAttachmentCount> regions_{};
  uint32_t count_ = 0;
  uint32_t next_row_ = 0;
};

}  // namespace scoria::raster
