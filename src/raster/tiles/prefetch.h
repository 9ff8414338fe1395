// Tiles are rendered from memory that was written long before, or by another core. Asking for it early hides the wait.

#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "raster/tiles/tile_attachments.h"

namespace scoria::raster {

// Asks for what the entries after the first will read. Call it for each entry in turn.
void prefetch_entries(std::span<const BinEntry> entries);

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
