#include "raster/tiles/tile_attachments.h"

#include "base/bits.h"
#include "format/sparse.h"
#include "transfer/surface_ops.h"

namespace scoria::raster {

void TileAttachments::select(const TileRound& round, const Tile& tile, Windows& windows) {
  round_ = &round;
  windows_ = &windows;
  tile_ = tile;
  pixels_ = round.area.intersection(tile.pixels());
  in_rows_ = sparse_ = in_tile_memory_ = written_ = 0;
  for (uint32_t index = 0; index < kAttachmentCount; ++index) {
    const Attachment& attachment = round.rendering.attachments[index];
    if (!attachment.is_used()) continue;
    if (attachment.surface.tiling != format::Tiling::Tiled) in_rows_ |= 1U << index;
    if (is_sparse(attachment.surface.tiling)) sparse_ |= 1U << index;
    if ((round.transient >> index & 1) != 0) {
      place_in_tile_memory(index);
    } else {
      place(index, image_of(index));
    }
  }
}

void TileAttachments::place(uint32_t attachment, const Placed& placed) {
  placed_[attachment] = placed;
  const format::Box box = box_of(placed, tile_.pixels());
  (*windows_)[attachment] = {placed.surface.block(box.x, box.y, box.slice), placed.surface.sample_pitch_bytes,
                             placed.surface.row_pitch_bytes};
}

void TileAttachments::place_in_tile_memory(uint32_t attachment) {
  format::Surface surface = round_->rendering.attachments[attachment].surface;
  surface.tiling = format::Tiling::Tiled;
  surface.width = surface.height = kTilePixels;
  surface.slices = 1;
  surface.row_pitch_bytes = kTilePixels * surface.format->block_bytes;
  // The padding keeps the samples of a pixel from competing for one set of the cache.
  surface.sample_pitch_bytes = kTilePixels * surface.row_pitch_bytes + 5 * sizeof(CacheLine);
  surface.slice_pitch_bytes = surface.sample_pitch_bytes * surface.samples;
  TileMemory& memory = tile_memory_[attachment];
  if (memory.size_bytes < surface.slice_pitch_bytes) {
    memory.lines = std::make_unique<CacheLine[]>(surface.slice_pitch_bytes / sizeof(CacheLine));
    memory.size_bytes = surface.slice_pitch_bytes;
  }
  surface.data = memory.lines[0].bytes.data();
  place(attachment, {surface, tile_});
  in_tile_memory_ |= 1U << attachment;
}

format::Box TileAttachments::box_of(const Placed& placed, const PixelRect& pixels) const {
  return {static_cast<uint32_t>(pixels.left - placed.origin.x), static_cast<uint32_t>(pixels.top - placed.origin.y),
          tile_.layer - placed.origin.layer, pixels.width(), pixels.height()};
}

void TileAttachments::copy(const Placed& source, const Placed& target) const {
  const format::Box to = box_of(target, pixels_);
  transfer::copy_surface(source.surface, box_of(source, pixels_), target.surface, {to.x, to.y, to.slice});
}

bool TileAttachments::has_unbound_depth_or_stencil() const {
  bool is_bound = true;
  for_each_bit(sparse_ >> kDepthAttachment, [&](uint32_t index) {
    const Placed image = image_of(kDepthAttachment + index);
    format::for_each_page(image.surface, box_of(image, pixels_),
                          [&](const format::PagePart& part) { is_bound = is_bound && part.is_bound(); });
  });
  return !is_bound;
}

void TileAttachments::load(uint32_t attachments) {
  for_each_bit(attachments, [&](uint32_t index) {
    place_in_tile_memory(index);
    copy(image_of(index), placed_[index]);
  });
  written_ &= ~attachments;
}

void TileAttachments::skip_load(uint32_t attachments) {
  for_each_bit(not_loaded(attachments), [&](uint32_t index) { place_in_tile_memory(index); });
}

void TileAttachments::store() {
  for_each_bit(in_tile_memory_ & ~round_->transient, [&](uint32_t index) {
    if ((written_ >> index & 1) != 0) copy(placed_[index], image_of(index));
    place(index, image_of(index));
  });
  in_tile_memory_ &= round_->transient;
}

void TileAttachments::clear_on_load(bool has_draws) {
  for_each_bit(round_->cleared, [&](uint32_t index) {
    if (has_draws && ((in_rows_ & ~in_tile_memory_) >> index & 1) != 0) place_in_tile_memory(index);
    transfer::fill_surface(placed_[index].surface, box_of(placed_[index], pixels_), round_->clear_texels[index]);
  });
  written_ |= round_->cleared;
}

void TileAttachments::clear(const QueuedClear& clear) {
  const Placed& placed = placed_[clear.attachment];
  transfer::fill_surface(placed.surface, box_of(placed, clear.rect.intersection(tile_.pixels())), clear.texel);
  written_ |= 1U << clear.attachment;
}

void TileAttachments::resolve(runtime::ThreadContext& context) const {
  const transfer::Origin target{static_cast<uint32_t>(pixels_.left), static_cast<uint32_t>(pixels_.top), tile_.layer};
  for_each_bit(round_->resolved, [&](uint32_t index) {
    const Attachment& attachment = round_->rendering.attachments[index];
    const format::Surface& samples = placed_[index].surface;
    transfer::resolve_surface(
        context, attachment.resolve_skips_transfer_function ? transfer::without_transfer_function(samples) : samples,
        box_of(placed_[index], pixels_), attachment.resolve_target, target, attachment.resolve_mode);
  });
}

}  // namespace scoria::raster
