#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/arena.h"
#include "raster/binning/bins.h"
#include "raster/binning/culler.h"

namespace scoria::runtime {
class ThreadContext;
}

namespace scoria::raster {

// One worker's share of binning: keeps the primitives that survive culling, and lists them by tile.
class Binner final : public PrimitiveSink {
 public:
  // Forgets all entries, and frees what they point to.
  void reset(const TileGrid& grid, uint32_t view_mask);

  // Before the command's batches are submitted.
  void begin(const QueuedCommand& command, runtime::ThreadContext& context);
  void submit(const PrimitiveBatch& batch) override;
  void add_clear(const QueuedCommand& command);

  std::span<const BinEntry> entries() const { return entries_; }
  size_t used_bytes() const { return arena_.used_bytes() + entries_.size() * sizeof(BinEntry); }

 private:
  // Consecutive primitives that touch the same tiles. Most neighbours in a mesh do.
  struct Run {
    TileRect tiles;
    uint16_t first;
    uint16_t count;
  };

  const Chunk& keep(const PrimitiveBatch& batch);
  Chunk& keep_outlines();
  uintptr_t keep_vertices(const PrimitiveBatch& batch);
  void find_runs(bool by_layer);
  void bin_layers(const Chunk& chunk);
  void bin(const Chunk& chunk, std::span<const Run> runs, uint32_t layer);
  const uint16_t* indices_of(std::span<const Run> runs, uint32_t count);
  void list_by_tile(const Chunk& chunk, std::span<const Run> runs, const TileRect& all, size_t pair_count,
                    uint32_t layer);
  void add_entry(uint32_t tile, const Chunk& chunk, std::span<const uint16_t> indices);
  void add_everywhere(TileRect tiles, uint32_t layer, const Chunk& chunk, std::span<const uint16_t> indices);

  TileGrid grid_;
  uint32_t view_mask_ = 0;
  const QueuedCommand* command_ = nullptr;
  runtime::ThreadContext* context_ = nullptr;
  Culler culler_;
  Arena arena_;
  std::vector<BinEntry> entries_;
  std::vector<Run> runs_;
  std::vector<uint32_t> tile_cursors_;
};

}  // namespace scoria::raster
