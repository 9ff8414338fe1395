#include "raster/tiles/prefetch.h"

#include <algorithm>

#include "base/bits.h"
#include "platform/simd/simd.h"

namespace scoria::raster {
namespace {

using simd::kCacheLineBytes;

constexpr uint32_t kPortionBytes = 32 * kCacheLineBytes;
// In a longer list the processor's own prefetcher takes over.
constexpr uint32_t kMaxPrefetchedPrimitives = 48;

}  // namespace

// Each step reads only what the step before has asked for.
void prefetch_entries(std::span<const BinEntry> entries) {
  const auto indices_of = [](const BinEntry& entry) {
    return std::span(entry.indices, std::min(entry.count, kMaxPrefetchedPrimitives));
  };
  if (entries.size() > 3) {
    simd::prefetch(entries[3].chunk);
    simd::prefetch(entries[3].chunk + 1);  // its scissors
    simd::prefetch(entries[3].indices);
  }
  if (entries.size() > 2) {
    const Chunk& chunk = *entries[2].chunk;
    simd::prefetch(chunk.command);
    simd::prefetch(&chunk.command->clear);
    for (const uint16_t index : indices_of(entries[2])) simd::prefetch(chunk.primitives + index);
  }
  if (entries.size() > 1) {
    const Chunk& chunk = *entries[1].chunk;
    simd::prefetch(chunk.command->job);
    for (const uint16_t index : indices_of(entries[1])) {
      const Primitive& primitive = chunk.primitives[index];
#pragma GCC unroll 3
      for (const uint32_t vertex : primitive.vertex) simd::prefetch(chunk.position(vertex));
    }
  }
}

void TilePrefetcher::aim(const TileRound& round, const Tile& tile) {
  count_ = next_row_ = 0;
  const PixelRect pixels = round.area.intersection(tile.pixels());
  for (uint32_t index = 0; index < kAttachmentCount; ++index) {
    const Attachment& attachment = round.rendering.attachments[index];
    if (!attachment.is_used()) continue;
    if ((round.resolved >> index & 1) != 0) add(attachment.resolve_target, pixels, tile.layer);
    if ((round.transient >> index & 1) == 0) add(attachment.surface, pixels, tile.layer);
  }
}

void TilePrefetcher::add(const format::Surface& surface, const PixelRect& pixels, uint32_t layer) {
  const uint32_t height = surface.tiling == format::Tiling::Tiled ? format::kTileSize : 1;
  regions_[count_++] = {surface.block(pixels.left, pixels.top, layer),
                        surface.sample_pitch_bytes,
                        surface.samples,
                        surface.row_pitch_bytes * height,
                        pixels.width() * surface.format->block_bytes * height,
                        divide_up(pixels.height(), height)};
}

void TilePrefetcher::fetch_portion() {
  Region& region = regions_[count_ - 1];
  const uint32_t row_bytes = region.row_bytes;
  uint32_t row = next_row_;
  for (uint32_t done = 0; done < kPortionBytes && row < region.rows; done += row_bytes, ++row) {
    const std::byte* const first = region.first + size_t{row} * region.row_pitch_bytes;
    for (uint32_t offset = 0; offset < row_bytes; offset += kCacheLineBytes) simd::prefetch_for_later(first + offset);
  }
  next_row_ = row < region.rows ? row : 0;
  if (next_row_ != 0) return;
  if (--region.samples == 0) {
    --count_;
  } else {
    region.first += region.sample_pitch_bytes;
  }
}

}  // namespace scoria::raster
