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
    placed = (round.transient >> index & 1) != 0 ? Placed{stand_in_for(index, attachment.surface), tile}
                                                 : Placed{attachment.surface, {}};
    const format::Box box = box_of(placed, tile.pixels());
    windows[index] = {placed.surface.block(box.x, box.y, box.slice), placed.surface.sample_pitch_bytes,
                      placed.surface.row_pitch_bytes};
  }
}

format::Surface TileAttachments::stand_in_for(uint32_t attachment, const format::Surface& surface) {
  format::Surface stand_in = surface;
  stand_in.width = stand_in.height = kTilePixels;
  stand_in.slices = 1;
  stand_in.row_pitch_bytes = kTilePixels * surface.format->block_bytes;
  // The odd lines keep the samples of a pixel out of one set of the cache.
  stand_in.sample_pitch_bytes = kTilePixels * stand_in.row_pitch_bytes + 5 * sizeof(CacheLine);
  stand_in.slice_pitch_bytes = stand_in.sample_pitch_bytes * surface.samples;
  StandIn& memory = stand_ins_[attachment];
  if (memory.size_bytes < stand_in.slice_pitch_bytes) {
    memory.lines = std::make_unique<CacheLine[]>(stand_in.slice_pitch_bytes / sizeof(CacheLine));
    memory.size_bytes = stand_in.slice_pitch_bytes;
  }
  stand_in.data = memory.lines[0].bytes.data();
  return stand_in;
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
