#include "raster/renderer.h"

#include <algorithm>
#include <atomic>
#include <bit>

#include "compiler/spirv/resources.h"
#include "raster/tiles/tile_renderer.h"

namespace scoria::raster {
namespace {

// What a round bins should still be in the last level of cache when its tiles read it.
constexpr size_t kMinBinBytes = size_t{12} << 20;
constexpr size_t kBinBytesPerWorker = size_t{1} << 20;
constexpr size_t kMaxTasksInRound = 4096;

// Small draws are grouped up to about the work of a full batch, in primitives.
constexpr uint64_t kTaskWork = 1024;
constexpr uint64_t kWorkPerCommand = 16;

uint64_t batch_count_of(const QueuedCommand& command) {
  return command.clear != nullptr ? 1 : command.geometry.batch_count;
}

bool reads_attachments(const QueuedCommand& command) {
  return command.plan != nullptr && command.plan->reads_attachments;
}

// Asks for what the commands after the first will read, which the recording has left in another core's cache or in
// none.
void prefetch_commands(std::span<const QueuedCommand> commands) {
  if (commands.size() > 2 && commands[2].clear == nullptr) {
    const Draw& draw = *commands[2].geometry.draw;
    simd::prefetch(commands[2].job);
    simd::prefetch(&draw);
    simd::prefetch(&draw.bindings.resources);
    simd::prefetch(&draw.range.draw_index);
  }
  if (commands.size() > 1 && commands[1].clear == nullptr) {
    const spirv::Resources& resources = *commands[1].geometry.draw->bindings.resources;
    simd::prefetch(&resources);
    simd::prefetch(resources.push_constants.data());
    simd::prefetch(resources.push_constants.data() + simd::kCacheLineBytes);
  }
}

}  // namespace

Renderer::Renderer(runtime::Workers& workers, FrontEnd& front_end)
    : workers_(workers), front_end_(front_end), per_worker_(workers.count()) {}

Renderer::~Renderer() = default;

void Renderer::begin(const Rendering& rendering, const runtime::Job& job) {
  rendering_ = &rendering;
  job_ = &job;
  grid_ = TileGrid(PixelRect::of(rendering.area), rendering.layers());
  is_loaded_ = false;
  for (uint32_t index = 0; index < kAttachmentCount; ++index) {
    const Attachment& attachment = rendering.attachments[index];
    if (!attachment.is_used() || attachment.load_op != VK_ATTACHMENT_LOAD_OP_CLEAR) continue;
    clear_texels_[index] = texture::pack_clear_value(*attachment.surface.format, attachment.clear_value);
  }
}

void Renderer::run(std::span<const QueuedCommand> commands, bool ends_pass) {
  if (commands.empty() && is_loaded_ && !ends_pass) return;
  commands_ = commands;
  Cursor cursor;
  do {
    cursor = bin_until_full(cursor);
    if (cursor.command < commands.size() && workers_.cancelled(*commands[cursor.command].job)) {
      cursor.command = static_cast<uint32_t>(commands.size());
    }
    render_tiles(ends_pass && cursor.command == commands.size());
  } while (cursor.command < commands.size());
}

// The last task is not to be run: it says where the others end.
void Renderer::plan_tasks(Cursor cursor) {
  tasks_.clear();
  while (cursor.command < commands_.size() && tasks_.size() < kMaxTasksInRound) {
    Task task{cursor.command, 1, cursor.batch};
    if (const uint64_t batch_count = batch_count_of(commands_[cursor.command]); batch_count > 1) {
      if (++cursor.batch == batch_count) cursor = {cursor.command + 1, 0};
    } else {
      uint64_t work = 0;
      while (cursor.command < commands_.size() && batch_count_of(commands_[cursor.command]) == 1 && work < kTaskWork) {
        work += commands_[cursor.command++].geometry.primitive_count + kWorkPerCommand;
      }
      task.command_count = cursor.command - task.first_command;
    }
    tasks_.push_back(task);
  }
  tasks_.push_back({cursor.command, 0, cursor.batch});
}

Renderer::Cursor Renderer::bin_until_full(Cursor cursor) {
  plan_tasks(cursor);
  for (Worker& worker : per_worker_) worker.binner.reset(grid_, rendering_->view_mask);
  const auto task_count = static_cast<uint32_t>(tasks_.size() - 1);
  const size_t budget_bytes = std::max(kMinBinBytes, kBinBytesPerWorker * workers_.count());
  std::atomic<uint32_t> next_task = 0;
  std::atomic<size_t> used_bytes = 0;
  // Tasks are claimed apart from the loop's indices. One that is claimed is always run, so those that ran have no gaps.
  workers_.parallel_for(task_count, [&](uint32_t, runtime::ThreadContext& context) {
    if (used_bytes.load(std::memory_order_relaxed) >= budget_bytes) return;
    const Binner& binner = per_worker_[context.worker()].binner;
    const size_t bytes_before = binner.used_bytes();
    run_task(tasks_[next_task.fetch_add(1, std::memory_order_relaxed)], context);
    used_bytes.fetch_add(binner.used_bytes() - bytes_before, std::memory_order_relaxed);
  });

  const uint32_t done = next_task.load();
  bins_.reset();
  for (const Task& task : std::span(tasks_).first(done)) {
    bins_.add(per_worker_[task.worker].binner.entries().subspan(task.first_entry, task.entry_count));
  }
  bins_.sort(grid_.count());
  return {tasks_[done].first_command, tasks_[done].batch};
}

void Renderer::run_task(Task& task, runtime::ThreadContext& context) {
  Binner& binner = per_worker_[context.worker()].binner;
  task.worker = context.worker();
  task.first_entry = binner.entries().size();
  for (std::span commands = commands_.subspan(task.first_command, task.command_count); !commands.empty();
       commands = commands.subspan(1)) {
    prefetch_commands(commands);
    const QueuedCommand& command = commands.front();
    const runtime::Unit unit(context, *command.job, runtime::Phase::Geometry);
    if (unit.cancelled()) break;
    if (command.clear != nullptr) {
      binner.add_clear(command);
    } else {
      binner.begin(command, context);
      front_end_.run_batch(command.geometry, task.batch, context, binner);
    }
  }
  task.entry_count = binner.entries().size() - task.first_entry;
}

TileRound Renderer::describe_round(bool is_last_round) const {
  TileRound round{*rendering_, clear_texels_, *job_, grid_.area()};
  const bool is_private = !is_loaded_ && is_last_round && std::ranges::none_of(commands_, reads_attachments);
  for (uint32_t index = 0; index < kAttachmentCount; ++index) {
    const Attachment& attachment = rendering_->attachments[index];
    if (!attachment.is_used()) continue;
    const bool clears = !is_loaded_ && attachment.load_op == VK_ATTACHMENT_LOAD_OP_CLEAR;
    if (clears) round.cleared |= 1U << index;
    if (is_last_round && attachment.resolve_mode != VK_RESOLVE_MODE_NONE) round.resolved |= 1U << index;
    if (is_sparse(attachment.surface.tiling)) continue;  // its unbound pages must read as zero
    if (is_private && clears && attachment.store_op == VK_ATTACHMENT_STORE_OP_DONT_CARE) round.transient |= 1U << index;
  }
  return round;
}

void Renderer::render_tiles(bool is_last_round) {
  const TileRound round = describe_round(is_last_round);
  is_loaded_ = true;
  const bool visits_all = ((round.cleared & ~round.transient) | round.resolved) != 0;
  const uint32_t view_mask = rendering_->view_mask;
  const uint32_t count = visits_all ? grid_.count() : bins_.used_tile_count();
  const auto number_of = [&](uint32_t index) { return visits_all ? index : bins_.of_used_tile(index)[0].tile; };
  const auto render_tile = [&](uint32_t index, runtime::ThreadContext& context) {
    const Tile tile = grid_.tile(number_of(index));
    if (view_mask != 0 && (view_mask >> tile.layer & 1) == 0) return;
    std::unique_ptr<TileRenderer>& tiles = per_worker_[context.worker()].tiles;
    if (tiles == nullptr) tiles = std::make_unique<TileRenderer>(workers_);
    tiles->render(round, tile, grid_.tile(number_of(std::min(index + 1, count - 1))),
                  visits_all ? bins_.of_tile(index) : bins_.of_used_tile(index), context);
  };
  workers_.parallel_for(count, render_tile, runtime::Partition::PerWorker);
}

}  // namespace scoria::raster
