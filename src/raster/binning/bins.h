// What binning leaves for the tiles.

#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "compiler/texture/texel.h"
#include "raster/draw_plan.h"
#include "raster/front_end.h"
#include "raster/outline.h"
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
  const spirv::Resources* resources = nullptr;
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

// The chunks of a draw with conservative rasterisation.
struct ConservativeChunk : Chunk {
  const Corner* corners = nullptr;
  const uint32_t* first_corners = nullptr;  // for each primitive, and for the end

  Outline outline(uint32_t primitive) const {
    return {corners + first_corners[primitive], corners + first_corners[primitive + 1]};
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
  void reset() { parts_.clear(); }
  // In API order. They must last until they are sorted.
  void add(std::span<const BinEntry> entries) { parts_.push_back(entries); }
  void sort(uint32_t tile_count);

  // After sorting.
  uint32_t used_tile_count() const { return static_cast<uint32_t>(starts_.size() - 1); }
  std::span<const BinEntry> of_used_tile(uint32_t index) const {
    return std::span(entries_).subspan(starts_[index], starts_[index + 1] - starts_[index]);
  }
  std::span<const BinEntry> of_tile(uint32_t tile) const;

 private:
  void sort_by_digit(size_t entry_count, uint32_t shift, uint32_t digit_count);

  std::vector<std::span<const BinEntry>> parts_;  // what the next pass of the sort reads
  std::vector<BinEntry> entries_;                 // may have unused ones at its end
  std::vector<BinEntry> spare_;
  std::vector<uint32_t> digit_ends_;
  // By used tile.
  std::vector<uint32_t> tiles_;
  std::vector<uint32_t> starts_;
};

}  // namespace scoria::raster
