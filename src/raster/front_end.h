#pragma once

#include <cstdint>
#include <memory>

#include "raster/draw.h"
#include "raster/primitives.h"

namespace scoria::runtime {
class ThreadContext;
}  // namespace scoria::runtime

namespace scoria::raster {

struct PreparedDraw;

namespace front {
struct AttributeSource;
struct Plan;
}  // namespace front

namespace mesh {
struct Job;
}

// What consecutive draws share while their state, shaders and vertex buffers stay the same.
struct FrontInputs {
  const front::Plan* plan = nullptr;
  const front::AttributeSource* attributes = nullptr;
  const mesh::Job* mesh_job = nullptr;  // in place of those, for a draw that mesh::DrawQueue has prepared
};

// The geometry of one draw, cut into numbered batches. The cuts depend on nothing but the draw.
struct FrontJob {
  const Draw* draw = nullptr;
  const FrontInputs* inputs = nullptr;
  const PreparedDraw* prepared = nullptr;  // null for a draw of one small batch, which its worker prepares
  uint64_t batch_count = 0;
  uint64_t primitive_count = 0;  // before tessellation and geometry shaders; a measure of the work
};

// Makes the routines that a draw with these bindings would run before rasterisation. Its resources may be null.
void make_front_routines(const DrawBindings& bindings);

// Turns draws into clipped primitives: assembly, the stages before rasterisation, transform feedback and clipping.
class FrontEnd {
 public:
  explicit FrontEnd(uint32_t worker_count);
  ~FrontEnd();
  FrontEnd(const FrontEnd&) = delete;
  FrontEnd& operator=(const FrontEnd&) = delete;

  // Picks the routines and cuts the batches, in API order and on one thread. The draw must last as long as the job.
  // `view_mask` is 0 without multiview, and `feedback` null unless transform feedback is active. Throws Error for a
  // draw that cannot run.
  void prepare(FrontJob& job, const Draw& draw, uint32_t view_mask, FeedbackTargets* feedback);

  // Call inside a runtime::Unit, on any worker. A batch may wait for earlier ones, of this draw or another, so start
  // them in ascending order.
  void run_batch(const FrontJob& job, uint64_t batch, runtime::ThreadContext& context, PrimitiveSink& sink);

  // Forgets all jobs, and whatever their draws point to.
  void reset();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace scoria::raster
