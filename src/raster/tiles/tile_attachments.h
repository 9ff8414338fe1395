#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "compiler/texture/texel.h"
#include "raster/binning/bins.h"
#include "raster/fragment/arguments.h"
#include "raster/rendering.h"
#include "raster/tile.h"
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

// The attachments as one worker sees them in one tile.
//
// Tiled images are rendered in place. An image that is stored in rows, as sampled ones are, is rendered in the worker's
// tile memory, as on a tiling GPU: it is loaded when a draw first needs it, and stored at the end if it was written.
// A transient attachment is in tile memory too, and is neither loaded nor stored. A sparse image is never rendered in
// place: storing it is what drops the writes to its unbound pages.
class TileAttachments {
 public:
  using Windows = std::array<AttachmentWindow, kAttachmentCount>;

  // Keeps `windows` pointing at the attachments' texels until the next call.
  void select(const TileRound& round, const Tile& tile, Windows& windows);

  // Does the load operations that clear. Without draws to come, tile memory would only be a detour.
  void clear_on_load(bool has_draws);
  void clear(const QueuedClear& clear);

  // Before a draw that does not read attachments through descriptors. Both masks have a bit for each attachment.
  void prepare_draw(uint32_t accessed, uint32_t written) {
    if (const uint32_t missing = not_loaded(accessed)) load(missing);
    written_ |= written;
  }
  // Likewise before any other draw, after store().
  void prepare_draw_in_place(uint32_t accessed, uint32_t written) {
    prepare_draw(accessed & sparse_, written & sparse_);
  }
  // Whether a primitive could tell that the one before it drew into a copy of a sparse image: through a descriptor, or
  // by a test against depth or stencil that should have been dropped.
  bool must_store_each_primitive(bool reads_attachments) const {
    return sparse_ != 0 && (reads_attachments || has_unbound_depth_or_stencil());
  }
  // Before prepare_draw, if the next fragments replace all of pixels().
  void skip_load(uint32_t attachments);
  // The part of the tile in the render area.
  const PixelRect& pixels() const { return pixels_; }

  // Whether an image is behind its copy in tile memory, or could be.
  bool has_copies() const { return (in_tile_memory_ & ~round_->transient) != 0; }
  // Brings the images up to date, and renders to them in place until the next prepare_draw.
  void store();

  void resolve(runtime::ThreadContext& context) const;

 private:
  // A surface that holds the tile, and where its own first texel lies in the framebuffer.
  struct Placed {
    format::Surface surface;
    Tile origin;
  };

  struct alignas(64) CacheLine {
    std::array<std::byte, 64> bytes;
  };
  struct TileMemory {
    std::unique_ptr<CacheLine[]> lines;
    size_t size_bytes = 0;
  };

  uint32_t not_loaded(uint32_t attachments) const { return attachments & in_rows_ & ~in_tile_memory_; }
  bool has_unbound_depth_or_stencil() const;
  void load(uint32_t attachments);
  void copy(const Placed& source, const Placed& target) const;
  Placed image_of(uint32_t attachment) const { return {round_->rendering.attachments[attachment].surface, {}}; }
  void place_in_tile_memory(uint32_t attachment);
  void place(uint32_t attachment, const Placed& placed);
  format::Box box_of(const Placed& placed, const PixelRect& pixels) const;

  const TileRound* round_ = nullptr;
  Windows* windows_ = nullptr;
  Tile tile_;
  PixelRect pixels_;
  // A bit for each attachment.
  uint32_t in_rows_ = 0;  // or sparse
  uint32_t sparse_ = 0;
  uint32_t in_tile_memory_ = 0;
  uint32_t written_ = 0;
  std::array<Placed, kAttachmentCount> placed_;
  std::array<TileMemory, kAttachmentCount> tile_memory_;
};

}  // namespace scoria::raster
