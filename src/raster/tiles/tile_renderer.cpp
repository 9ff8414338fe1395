#include "raster/tiles/tile_renderer.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "raster/tiles/line_setup.h"
#include "raster/tiles/triangle_setup.h"

namespace scoria::raster {
namespace {

using runtime::Counter;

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

TileRenderer::TileRenderer() {
  for (uint32_t count = 1; count <= kMaxSamples; count *= 2) centred_samples_[count] = SamplePattern::at_centre(count);
}

void TileRenderer::render(const TileRound& round, const Tile& tile, std::span<const BinEntry> entries,
                          runtime::ThreadContext& context) {
  context_ = &context;
  tile_ = tile;
  arguments_.tile_x = tile.x;
  arguments_.tile_y = tile.y;
  attachments_.select(round, tile, arguments_.attachments);
  queue_.reset();
  try {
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
  for (const BinEntry& entry : entries) {
    const QueuedCommand& command = *entry.chunk->command;
    if (command.clear != nullptr) {
      shade_queue();
      if (enter(*command.job)) attachments_.clear(*command.clear);
      continue;
    }
    place_attachments(*command.plan);
    rasterise(entry);
    if (!command.plan->may_defer_shading) shade_queue();
  }
  shade_queue();
}

void TileRenderer::place_attachments(const DrawPlan& plan) {
  if (!plan.reads_attachments) {
    attachments_.prepare_draw(plan.accessed_attachments, plan.written_attachments);
  } else if (attachments_.has_copies()) {
    // Descriptors lead to the images, so this draw must work there.
    shade_queue();
    attachments_.store();
  }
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
    if (!queue_.has_room(plan.samples.count)) shade_queue();
    if (!enter(job)) return;
    PrimitiveLanes primitives;
    set_up(setup, {entry.indices + first, std::min(entry.count - first, simd::kWidth)}, primitives);
    if (shapes_.present == 0) continue;

    const CoverageContext coverage{setup, plan.early_depth, arguments_.attachments[kDepthAttachment],
                                   queue_.first_free_record()};
    const SquareList list = queue_.free_squares(plan.samples.count);
    const uint32_t square_count = job.wants(Counter::FragmentsRejectedEarly) ? cover_counting_rejects(coverage, list)
                                                                             : cover(shapes_, coverage, list);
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
  if (context.chunk.kind == PrimitiveKind::Triangle) {
    set_up_triangles(shapes_, primitives, context);
    return;
  }
  shapes_.whole = shapes_.complex = 0;
  const auto set_up_one = context.chunk.kind == PrimitiveKind::Line ? set_up_line : set_up_point;
  for (uint32_t lane = 0; lane < indices.size(); ++lane) set_up_one(shapes_, lane, indices[lane], context);
}

// Rasterises with and without the depth test, which keeps counting out of the usual path.
uint32_t TileRenderer::cover_counting_rejects(const CoverageContext& context, const SquareList& list) {
  const uint32_t samples = context.setup.samples.count;
  const CoverageContext untested{context.setup, {}, context.depth_window};
  const uint64_t covered = count_pixels(list, cover(shapes_, untested, list), samples);
  const uint32_t square_count = cover(shapes_, context, list);
  context_->counters[Counter::FragmentsRejectedEarly] += covered - count_pixels(list, square_count, samples);
  return square_count;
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
  arguments_.resources = command.resources;
  arguments_.constants = &plan.constants;
  arguments_.samples = segment.samples;
  arguments_.vertices = segment.chunk->vertices;
  arguments_.view = segment.chunk->view;
  packer_.pack(plan, queue_.squares_of(segment), segment.count, [&](const PackedLanes& lanes) {
    if (!enter(*command.job)) return;
    arguments_.records = queue_.records() + lanes.record;
    const bool unit_w = lanes.fill == LaneFill::Squares && has_unit_w(*arguments_.records);
    const routine::Routine& routine = plan.routine(lanes.fill, unit_w, *context_);
    arguments_.places = lanes.places;
    arguments_.masks = lanes.masks;
    arguments_.subgroup_count = lanes.subgroup_count;
    std::byte* state = context_->memory(runtime::MemoryUse::State, routine.state_bytes());
    std::memset(state, 0, sizeof(uint32_t));
    context_->note_progress();
    // Leaving the unit reports the fault.
    if (routine.run(&arguments_, context_, state) == ir::Status::Stopped) leave();
  });
}

}  // namespace scoria::raster
