#include "raster/tiles/tile_renderer.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "base/bits.h"
#include "raster/tiles/conservative.h"
#include "raster/tiles/early_depth.h"
#include "raster/tiles/line_setup.h"
#include "raster/tiles/records.h"
#include "raster/tiles/triangle_setup.h"

namespace scoria::raster {
namespace {

using runtime::Counter;

// While there is memory to prefetch, a call of a routine shades no more than this, so that the two overlap.
constexpr uint32_t kSubgroupsBetweenPrefetches = 32;

uint64_t count_pixels(const SquareList& list, uint32_t square_count, uint32_t samples) {
  uint64_t count = 0;
  for (uint32_t square = 0; square < square_count; ++square) {
    uint32_t pixels = 0;
    for (uint32_t sample = 0; sample < samples; ++sample) pixels |= list.masks[square * samples + sample];
    count += std::popcount(pixels);
  }
  return count;
}

}  // namespace

TileRenderer::TileRenderer(const runtime::Workers& workers) : workers_(&workers) {
  for (uint32_t count = 1; count <= kMaxSamples; count *= 2) centred_samples_[count] = SamplePattern::at_centre(count);
}

void TileRenderer::render(const TileRound& round, const Tile& tile, const Tile& next, std::span<const BinEntry> entries,
                          runtime::ThreadContext& context) {
  context_ = &context;
  tile_ = tile;
  arguments_.tile_x = tile.x;
  arguments_.tile_y = tile.y;
  attachments_.select(round, tile, arguments_.attachments);
  prefetcher_.aim(round, next);
  queue_.reset();
  try {
    prefetch_first_entries(entries);
    if (round.cleared != 0 && enter(round.job)) attachments_.clear_on_load(!entries.empty());
    run_entries(entries);
    attachments_.store();
    if (round.resolved != 0 && enter(round.job)) attachments_.resolve(context);
  } catch (...) {
    leave();
    throw;
  }
  leave();
}

// Charges what follows to the job. False if a fault has cancelled it.
bool TileRenderer::enter(const runtime::Job& job) {
  if (&job != job_) {
    unit_.emplace(*context_, job, runtime::Phase::Fragment);
    job_ = &job;
  }
  return !unit_->cancelled();
}

void TileRenderer::leave() {
  unit_.reset();
  job_ = nullptr;
}

void TileRenderer::run_entries(std::span<const BinEntry> entries) {
  for (; !entries.empty(); entries = entries.subspan(1)) {
    prefetch_entries(entries);
    const BinEntry& entry = entries.front();
    const QueuedCommand& command = *entry.chunk->command;
    if (command.clear != nullptr) {
      shade_queue();
      if (enter(*command.job)) attachments_.clear(*command.clear);
      continue;
    }
    if (attachments_.must_store_each_primitive(command.plan->reads_attachments)) [[unlikely]] {
      draw_one_by_one(entry);
      continue;
    }
    rasterise(entry);
    if (!command.plan->may_defer_shading) shade_queue();
  }
  shade_queue();
}

void TileRenderer::draw_one_by_one(BinEntry entry) {
  shade_queue();
  attachments_.store();
  for (uint32_t left = std::exchange(entry.count, 1); left != 0; --left, ++entry.indices) {
    rasterise(entry);
    shade_queue();
    attachments_.store();
  }
}

// Whether one of the shapes gives every pixel of the tile new colours, as in a full-screen pass.
bool TileRenderer::replaces_tile(const DrawPlan& plan) const {
  const uint32_t whole = shapes_.whole & shapes_.present;
  if (whole == 0 || !plan.hides_earlier || plan.early_depth.storage != DepthStorage::None) return false;
  return !plan.state.rasterization.line_stipple_enable &&
         shapes_.bounds.lane(std::countr_zero(whole)).moved(tile_.x, tile_.y) == attachments_.pixels();
}

// Before the shapes that are set up are drawn.
void TileRenderer::place_attachments(const DrawPlan& plan) {
  if (!plan.reads_attachments) {
    if (replaces_tile(plan)) attachments_.skip_load(plan.written_attachments);
    attachments_.prepare_draw(plan.accessed_attachments, plan.written_attachments);
    return;
  }
  if (attachments_.has_copies()) {
    // Descriptors lead to the images, so this draw must work there.
    shade_queue();
    attachments_.store();
  }
  attachments_.prepare_draw_in_place(plan.accessed_attachments, plan.written_attachments);
}

void TileRenderer::rasterise(const BinEntry& entry) {
  const Chunk& chunk = *entry.chunk;
  const DrawPlan& plan = *chunk.command->plan;
  const runtime::Job& job = *chunk.command->job;
  const bool whole_pixels = chunk.kind == PrimitiveKind::Line && plan.draws_whole_pixel_lines();
  const SetupContext setup{plan, chunk, tile_, whole_pixels ? centred_samples_[plan.samples.count] : plan.samples};
  // Subgroup operations and counters show which quads share a subgroup. Starting from an empty queue keeps that
  // independent of earlier draws.
  if (plan.sees_lane_fill) shade_queue();

  for (uint32_t first = 0; first < entry.count; first += simd::kWidth) {
    if (!queue_.has_room(plan)) shade_queue();
    // Rasterising runs no shader, so it needs a unit only if the time or the counts of some job are wanted.
    const bool is_measured = job.totals != nullptr || (job_ != nullptr && job_->totals != nullptr);
    if (is_measured ? !enter(job) : workers_->cancelled(job)) return;
    prefetch_within(entry, first);
    PrimitiveLanes primitives;
    set_up(setup, {entry.indices + first, std::min(entry.count - first, simd::kWidth)}, primitives);
    if (shapes_.present == 0) continue;
    place_attachments(plan);
    prefetcher_.advance();

    const SquareList list = queue_.free_squares(plan.samples.count);
    const uint32_t first_record = queue_.first_free_record(chunk);
    const uint32_t covered = cover(shapes_, setup, first_record, list);
    prefetcher_.advance();
    const uint32_t square_count = test_depth(setup, first_record, list, covered);
    prefetcher_.advance();
    if (square_count == 0 || !plan.has_routine) continue;
    write_records(shapes_, primitives, setup, queue_.free_records());
    queue_.add(setup, square_count, std::bit_width(shapes_.present));
  }
  context_->note_progress();
}

void TileRenderer::set_up(const SetupContext& context, std::span<const uint16_t> indices, PrimitiveLanes& primitives) {
#pragma GCC unroll 8
  for (size_t lane = 0; lane < simd::kWidth; ++lane) {
    primitives[lane] = context.chunk.primitives + indices[std::min(lane, indices.size() - 1)];
  }
  shapes_.present = (1U << indices.size()) - 1;
  if (context.plan.is_conservative()) [[unlikely]] {
    return set_up_outlines(shapes_, primitives, context);
  }
  if (context.chunk.kind == PrimitiveKind::Triangle) {
    set_up_triangles(shapes_, primitives, context);
    return;
  }
  shapes_.whole = shapes_.small = 0;
  const auto set_up_one = context.chunk.kind == PrimitiveKind::Line ? set_up_line : set_up_point;
  for (uint32_t lane = 0; lane < indices.size(); ++lane) set_up_one(shapes_, lane, indices[lane], context);
}

uint32_t TileRenderer::test_depth(const SetupContext& context, uint32_t first_record, const SquareList& list,
                                  uint32_t count) {
  if (context.plan.early_depth.storage == DepthStorage::None) return count;
  const bool counts_rejects = context.chunk.command->job->wants(Counter::FragmentsRejectedEarly);
  const uint64_t covered = counts_rejects ? count_pixels(list, count, context.samples.count) : 0;
  const uint32_t left =
      test_depth_early({shapes_, context, arguments_.attachments[kDepthAttachment], first_record}, list, count);
  if (counts_rejects) {
    context_->counters[Counter::FragmentsRejectedEarly] += covered - count_pixels(list, left, context.samples.count);
  }
  return left;
}

void TileRenderer::shade_queue() {
  if (queue_.is_empty()) return;
  queue_.remove_hidden();
  for (const FragmentQueue::Segment& segment : queue_.segments()) shade(segment);
  queue_.reset();
}

void TileRenderer::shade(const FragmentQueue::Segment& segment) {
  const QueuedCommand& command = *segment.chunk->command;
  const DrawPlan& plan = *command.plan;
  arguments_.resources = segment.chunk->resources;
  arguments_.constants = &plan.constants;
  arguments_.samples = segment.samples;
  arguments_.view = segment.chunk->view;
  const auto shade_lanes = [&](const PackedLanes& lanes) {
    if (!enter(*command.job)) return;
    arguments_.records = segment.records + lanes.record * plan.records.stride_bytes;
    arguments_.shading_rate = lanes.rate;
    const bool constant_w = lanes.fill == LaneFill::Squares && has_constant_w(arguments_.records);
    run(lanes.rate != 0 ? plan.coarse_routine(*context_) : plan.routine(lanes.fill, constant_w, *context_), plan,
        lanes);
  };
  if (!plan.may_be_coarse) [[likely]] {
    return packer_.pack(plan, queue_.squares_of(segment), segment.count, shade_lanes);
  }
  if (coarse_packer_ == nullptr) coarse_packer_ = std::make_unique<CoarsePacker>(packer_);
  arguments_.last_quad_x = align_up(attachments_.pixels().right - tile_.x, kSquarePixels) - 2;
  arguments_.last_quad_y = align_up(attachments_.pixels().bottom - tile_.y, kSquarePixels) - 2;
  coarse_packer_->pack({plan, tile_, segment.records, queue_.squares_of(segment), segment.count, shade_lanes});
}

void TileRenderer::run(const routine::Routine& routine, const DrawPlan& plan, const PackedLanes& lanes) {
  const bool has_quads = lanes.fill == LaneFill::Quads;
  const size_t places_each = has_quads ? plan.quads_in_subgroup : plan.squares_in_subgroup;
  const size_t quad_mask_words = lanes.rate != 0 ? kPixelsInQuad * plan.samples.count : 1;
  const size_t mask_bytes_each =
      places_each * (has_quads ? quad_mask_words * sizeof(uint32_t) : plan.samples.count * sizeof(uint16_t));
  std::byte* state = context_->memory(runtime::MemoryUse::State, routine.state_bytes());
  for (uint32_t first = 0; first < lanes.subgroup_count; first += arguments_.subgroup_count) {
    const uint32_t left = lanes.subgroup_count - first;
    arguments_.subgroup_count = prefetcher_.is_done() ? left : std::min(left, kSubgroupsBetweenPrefetches);
    arguments_.places = lanes.places + first * places_each;
    arguments_.masks = static_cast<const std::byte*>(lanes.masks) + first * mask_bytes_each;
    prefetcher_.advance();
    std::memset(state, 0, sizeof(uint32_t));
    context_->note_progress();
    // Leaving the unit reports the fault.
    if (routine.run(&arguments_, context_, state) == ir::Status::Stopped) return leave();
  }
}

}  // namespace scoria::raster
