#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "raster/binning/binner.h"
#include "raster/tiles/tile_attachments.h"
#include "runtime/workers.h"

namespace scoria::raster {

class TileRenderer;

// Runs the commands that a pass has queued, in rounds: all workers shade and bin geometry until the bins are full,
// then all render tiles.
class Renderer {
 public:
  Renderer(runtime::Workers& workers, FrontEnd& front_end);
  ~Renderer();

  // The rendering must stay in place until the pass ends.
  void begin(const Rendering& rendering, const runtime::Job& job);
  void run(std::span<const QueuedCommand> commands, bool ends_pass);

 private:
  // Consecutive batches, of one command or of several small ones.
  struct Task {
    uint32_t first_command = 0;
    uint32_t command_count = 0;
    uint64_t batch = 0;  // with one command; otherwise each has one batch
    // Where it left its entries.
    uint32_t worker = 0;
    size_t first_entry = 0;
    size_t entry_count = 0;
  };
  struct Cursor {
    uint32_t command = 0;
    uint64_t batch = 0;
  };
  struct alignas(64) Worker {
    Binner binner;
    std::unique_ptr<TileRenderer> tiles;
  };

  void plan_tasks(Cursor cursor);
  Cursor bin_until_full(Cursor cursor);
  void run_task(Task& task, runtime::ThreadContext& context);
  void render_tiles(bool is_last_round);
  TileRound describe_round(bool is_last_round) const;

  runtime::Workers& workers_;
  FrontEnd& front_end_;
  std::vector<Worker> per_worker_;

  const Rendering* rendering_ = nullptr;
  const runtime::Job* job_ = nullptr;
  TileGrid grid_;
  std::array<texture::PackedTexel, kAttachmentCount> clear_texels_;
  bool is_loaded_ = false;

  std::span<const QueuedCommand> commands_;
  std::vector<Task> tasks_;
  Bins bins_;
};

}  // namespace scoria::raster
