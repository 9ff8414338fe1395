#pragma once

#include <memory>

#include "raster/draw.h"
#include "raster/rendering.h"

namespace scoria::runtime {
class Workers;
struct Job;
}  // namespace scoria::runtime

namespace scoria::raster {

// Runs the render pass instances of one queue, one at a time, and keeps its memory from one to the next. Draws and
// clears are only queued; they run, on all workers, at a flush or when enough have gathered.
class Pass {
 public:
  explicit Pass(runtime::Workers& workers);
  ~Pass();
  Pass(const Pass&) = delete;
  Pass& operator=(const Pass&) = delete;

  // Forgets an instance that was never ended. `job` is charged with loads and resolves, and must outlive the instance.
  void begin(const Rendering& rendering, const runtime::Job& job);
  bool is_active() const;
  const Rendering& rendering() const;

  // The draw, what it points to, the job and the targets must stay valid until the next flush or end.
  void draw(const Draw& draw, const runtime::Job& job, FeedbackTargets* feedback = nullptr);
  // The same for a draw that does not last.
  void draw_copy(const Draw& draw, const runtime::Job& job, FeedbackTargets* feedback);
  void clear(const AttachmentClear& clear, const runtime::Job& job);

  // Finishes all work so far and leaves every sample in memory. Costs nothing when nothing is queued.
  void flush();
  // Flushes, and resolves.
  void end();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace scoria::raster
