#include "raster/tiles/tile_attachments.h"

#include "base/bits.h"
#include "transfer/surface_ops.h"

namespace scoria::raster {

void TileAttachments::select(const TileRound& round, const Tile& tile,
                             std::array<AttachmentWindow, kAttachmentCount>& windows) {
  round_ = &round;
  tile_ = tile;
  for (uint32_t index = 0; index < kAttachmentCount; ++index) {
    const Attachment& attachment = round.rendering.attachments[index];
    if (!attachment.is_used()) continue;
    Placed& placed = placed_[index];
    placed = (round.transient >> index & 1) != 0 ? Placed{transient_surface(index, attachment.surface), tile}
                                                 : Placed{attachment.surface, {}};
    const format::Box box = box_of(placed, tile.pixels());
    windows[index] = {placed.surface.block(box.x, box.y, box.slice), placed.surface.sample_pitch_bytes,
                      placed.surface.row_pitch_bytes};
  }
}

format::Surface TileAttachments::transient_surface(uint32_t attachment, const format::Surface& surface) {
  format::Surface transient = surface;
  transient.width = transient.height = kTilePixels;
  transient.slices = 1;
  transient.row_pitch_bytes = kTilePixels * surface.format->block_bytes;
  // The padding keeps the samples of a pixel from competing for one set of the cache.
  transient.sample_pitch_bytes = kTilePixels * transient.row_pitch_bytes + 5 * sizeof(CacheLine);
  transient.slice_pitch_bytes = transient.sample_pitch_bytes * surface.samples;
  TileMemory& memory = transient_memory_[attachment];
  if (memory.size_bytes < transient.slice_pitch_bytes) {
    memory.lines = std::make_unique<CacheLine[]>(transient.slice_pitch_bytes / sizeof(CacheLine));
    memory.size_bytes = transient.slice_pitch_bytes;
  }
  transient.data = memory.lines[0].bytes.data();
  return transient;
}

format::Box TileAttachments::box_of(const Placed& placed, const PixelRect& pixels) const {
  return {static_cast<uint32_t>(pixels.left - placed.origin.x), static_cast<uint32_t>(pixels.top - placed.origin.y),
          tile_.layer - placed.origin.layer, pixels.width(), pixels.height()};
}

void TileAttachments::load() const {
  const PixelRect pixels = round_->area.intersection(tile_.pixels());
  for_each_bit(round_->cleared, [&](uint32_t index) {
    transfer::fill_surface(placed_[index].surface, box_of(placed_[index], pixels), round_->clear_texels[index]);
  });
}

void TileAttachments::clear(const QueuedClear& clear) const {
  const Placed& placed = placed_[clear.attachment];
  transfer::fill_surface(placed.surface, box_of(placed, clear.rect.intersection(tile_.pixels())), clear.texel);
}

void TileAttachments::resolve(runtime::ThreadContext& context) const {
  const PixelRect pixels = round_->area.intersection(tile_.pixels());
  const transfer::Origin target{static_cast<uint32_t>(pixels.left), static_cast<uint32_t>(pixels.top), tile_.layer};
  for_each_bit(round_->resolved, [&](uint32_t index) {
    const Attachment& attachment = round_->rendering.attachments[index];
    transfer::resolve_surface(context, placed_[index].surface, box_of(placed_[index], pixels),
                              attachment.resolve_target, target, attachment.resolve_mode);
  });
}

}  // namespace scoria::raster
