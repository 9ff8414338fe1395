#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "raster/binning/bins.h"
#include "runtime/thread_context.h"

namespace scoria::raster {

// One round of tiles. A pass has several if it is flushed or if its bins fill up.
struct TileRound {
  const Rendering& rendering;
  const std::array<texture::PackedTexel, kAttachmentCount>& clear_texels;
  const runtime::Job& job;
  PixelRect area;
  // A bit for each attachment.
  uint32_t cleared = 0;
  uint32_t resolved = 0;
  uint32_t transient = 0;  // nothing reads its memory before, during or after this round
};

// The attachments as one worker sees them in one tile. A transient attachment never leaves the cache: all tiles use
// the same few kilobytes in its place.
class TileAttachments {
 public:
  void select(const TileRound& round, const Tile& tile, std::array<AttachmentWindow, kAttachmentCount>& windows);

  void load() const;
  void clear(const QueuedClear& clear) const;
  void resolve(runtime::ThreadContext& context) const;

 private:
  // A surface that holds the tile, and where its own first texel lies in the framebuffer.
  struct Placed {
    format::Surface surface;
    Tile origin;
  };

  format::Surface transient_surface(uint32_t attachment, const format::Surface& surface);
  format::Box box_of(const Placed& placed, const PixelRect& pixels) const;

  struct alignas(64) CacheLine {
    std::array<std::byte, 64> bytes;
  };
  struct TileMemory {
    std::unique_ptr<CacheLine[]> lines;
    size_t size_bytes = 0;
  };

  const TileRound* round_ = nullptr;
  Tile tile_;
  std::array<Placed, kAttachmentCount> placed_;
  std::array<TileMemory, kAttachmentCount> transient_memory_;
};

}  // namespace scoria::raster
