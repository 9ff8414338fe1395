#pragma once

#include <array>
#include <optional>
#include <span>

#include "raster/tiles/fragment_queue.h"
#include "raster/tiles/lane_packer.h"
#include "raster/tiles/tile_attachments.h"
#include "runtime/thread_context.h"

namespace scoria::raster {

// One worker's means to take a tile from its load to its resolve.
class TileRenderer {
 public:
  // Not defaulted, so that the queues are not zeroed.
  TileRenderer();

  void render(const TileRound& round, const Tile& tile, std::span<const BinEntry> entries,
              runtime::ThreadContext& context);

 private:
  bool enter(const runtime::Job& job);
  void leave();
  void run_entries(std::span<const BinEntry> entries);
  void place_attachments(const DrawPlan& plan);
  void rasterise(const BinEntry& entry);
  void set_up(const SetupContext& context, std::span<const uint16_t> indices, PrimitiveLanes& primitives);
  uint32_t cover_counting_rejects(const CoverageContext& context, const SquareList& list);
  void shade_queue();
  void shade(const FragmentQueue::Segment& segment);

  runtime::ThreadContext* context_ = nullptr;
  const runtime::Job* job_ = nullptr;  // of the open unit
  std::optional<runtime::Unit> unit_;
  Tile tile_;
  FragmentArguments arguments_;
  TileAttachments attachments_;
  std::array<SamplePattern, kMaxSamples + 1> centred_samples_;  // by count
  Shapes shapes_{};
  FragmentQueue queue_;
  LanePacker packer_;
};

}  // namespace scoria::raster
