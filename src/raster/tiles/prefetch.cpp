#include "raster/tiles/prefetch.h"

#include <algorithm>

#include "base/bits.h"
#include "platform/simd/simd.h"

namespace scoria::raster {
namespace {

using simd::kCacheLineBytes;

constexpr uint32_t kPortionBytes = 32 * kCacheLineBytes;

// Each step reads only what the step before has asked for: the chunk, then its primitives, then their vertices.
constexpr uint32_t kEntriesAhead = 3;
constexpr uint32_t kPrimitivesAhead = 3 * simd::kWidth;
constexpr uint32_t kVerticesAhead = 2 * simd::kWidth;

void prefetch_chunk(const BinEntry& entry) {
  simd::prefetch(entry.chunk);
  simd::prefetch(entry.chunk + 1);  // its scissors
  simd::prefetch(entry.indices);
}

void prefetch_primitives(const BinEntry& entry, uint32_t first, uint32_t end) {
  for (uint32_t index = first; index < std::min(end, entry.count); ++index) {
    simd::prefetch(entry.chunk->primitives + entry.indices[index]);
  }
}

void prefetch_vertices(const BinEntry& entry, uint32_t first, uint32_t end) {
  const Chunk chunk = *entry.chunk;
  for (uint32_t index = first; index < std::min(end, entry.count); ++index) {
#pragma GCC unroll 3
    for (const uint32_t vertex : chunk.primitives[entry.indices[index]].vertex) simd::prefetch(chunk.position(vertex));
  }
}

}  // namespace

void prefetch_first_entries(std::span<const BinEntry> entries) {
  entries = entries.first(std::min<size_t>(entries.size(), kEntriesAhead));
  for (const BinEntry& entry : entries) prefetch_chunk(entry);
  for (const BinEntry& entry : entries) prefetch_primitives(entry, 0, kPrimitivesAhead);
}

void prefetch_entries(std::span<const BinEntry> entries) {
  if (entries.size() > kEntriesAhead) prefetch_chunk(entries[kEntriesAhead]);
  if (entries.size() > 2) {
    simd::prefetch(entries[2].chunk->command);
    prefetch_primitives(entries[2], 0, kPrimitivesAhead);
  }
  if (entries.size() > 1) {
    simd::prefetch(entries[1].chunk->command->job);
    prefetch_vertices(entries[1], 0, kVerticesAhead);
  }
}

void prefetch_within(const BinEntry& entry, uint32_t first) {
  prefetch_primitives(entry, first + kPrimitivesAhead, first + kPrimitivesAhead + simd::kWidth);
  prefetch_vertices(entry, first + kVerticesAhead, first + kVerticesAhead + simd::kWidth);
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
  if (is_sparse(surface.tiling)) return;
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
