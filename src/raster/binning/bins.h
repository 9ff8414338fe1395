// What binning leaves for the tiles.

#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "compiler/texture/texel.h"
#include "raster/draw_plan.h"
#include "raster/front_end.h"
#include "raster/primitives.h"

namespace scoria::runtime {
struct Job;
}

namespace scoria::raster {

struct QueuedClear {
  uint32_t attachment = 0;
  texture::PackedTexel texel;
  PixelRect rect;
  uint32_t first_layer = 0;  // unused with multiview
  uint32_t layer_count = 0;
};

// A draw, or else a clear.
struct QueuedCommand {
  const runtime::Job* job = nullptr;
  const DrawPlan* plan = nullptr;
  const spirv::Resources* resources = nullptr;
  const VkRect2D* scissors = nullptr;
  const QueuedClear* clear = nullptr;
  FrontJob geometry;
};

// What only binning can work out for a line or a point.
struct PrimitiveExtra {
  float depth_bias = 0;
  float point_size = 1;
  float stipple_count = 0;  // where the line starts
};

// The primitives of one batch that survived culling.
struct Chunk {
  const QueuedCommand* command = nullptr;
  uintptr_t vertices = 0;  // what their offsets count from, which may lie before the bytes that were kept
  const Primitive* primitives = nullptr;
  const PrimitiveExtra* extras = nullptr;  // one for each line or point
  std::span<const PixelRect> scissors;     // where they may draw, by viewport
  uint32_t view = 0;
  PrimitiveKind kind = PrimitiveKind::Triangle;

  const WindowPosition* position(uint32_t offset) const {
    return reinterpret_cast<const WindowPosition*>(vertices + offset);
  }
};

// The primitives of a chunk that may touch one tile, in order.
struct BinEntry {
  uint32_t tile = 0;
  uint32_t count = 0;
  const Chunk* chunk = nullptr;
  const uint16_t* indices = nullptr;
};

// The entries of many batches, grouped by tile.
class Bins {
 public:
  void reset();
  // In API order.
  void add(std::span<const BinEntry> entries) { entries_.insert(entries_.end(), entries.begin(), entries.end()); }
  void sort(uint32_t tile_count);

  // After sorting.
  uint32_t used_tile_count() const { return static_cast<uint32_t>(starts_.size() - 1); }
  std::span<const BinEntry> of_used_tile(uint32_t index) const {
    return std::span(entries_).subspan(starts_[index], starts_[index + 1] - starts_[index]);
  }
  std::span<const BinEntry> of_tile(uint32_t tile) const;

 private:
  void sort_by_digit(uint32_t shift, uint32_t digit_count);

  std::vector<BinEntry> entries_;
  std::vector<BinEntry> spare_;
  std::vector<uint32_t> digit_starts_;
  std::vector<uint32_t> starts_;
};

}  // namespace scoria::raster
