#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>

#include "raster/tiles/coarse_packer.h"
#include "raster/tiles/fragment_queue.h"
#include "raster/tiles/lane_packer.h"
#include "raster/tiles/prefetch.h"
#include "raster/tiles/tile_attachments.h"
#include "runtime/workers.h"

namespace scoria::raster {

// One worker's means to take a tile from its load to its resolve.
class TileRenderer {
 public:
  explicit TileRenderer(const runtime::Workers& workers);

  // `next` is the tile that this worker will most likely render after this one.
  void render(const TileRound& round, const Tile& tile, const Tile& next, std::span<const BinEntry> entries,
              runtime::ThreadContext& context);

 private:
  bool enter(const runtime::Job& job);
  void leave();
  void run_entries(std::span<const BinEntry> entries);
  void place_attachments(const DrawPlan& plan);
  void rasterise(const BinEntry& entry);
  void draw_one_by_one(BinEntry entry);
  void set_up(const SetupContext& context, std::span<const uint16_t> indices, PrimitiveLanes& primitives);
  bool replaces_tile(const DrawPlan& plan) const;
  uint32_t test_depth(const SetupContext& context, uint32_t first_record, const SquareList& list, uint32_t count);
  void shade_queue();
  void shade(const FragmentQueue::Segment& segment);
  void run(const routine::Routine& routine, const DrawPlan& plan, const PackedLanes& lanes);

  const runtime::Workers* workers_;
  runtime::ThreadContext* context_ = nullptr;
  const runtime::Job* job_ = nullptr;  // of the open unit
  std::optional<runtime::Unit> unit_;
  Tile tile_;
  FragmentArguments arguments_;
  TileAttachments attachments_;
  TilePrefetcher prefetcher_;
  std::array<SamplePattern, kMaxSamples + 1> centred_samples_;  // by count
  Shapes shapes_{};
  FragmentQueue queue_;
  LanePacker packer_;
  std::unique_ptr<CoarsePacker> coarse_packer_;  // made on first use
};

}  // namespace scoria::raster
