#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "rays/pipeline/launch.h"
#include "rays/trace/tracer.h"
#include "runtime/ray_call.h"

namespace scoria::rays {

// Callable shaders may nest this deep, with the other stages around them.
inline constexpr uint32_t kMaxCallDepth = 1024;

// Runs a subgroup's ray generation shader and all that it calls, on one thread. Lanes that call the same shader run it
// together. The frames are on the heap, so recursion takes nothing of the thread's stack.
class CallStack {
 public:
  CallStack(const Launch& launch, runtime::ThreadContext& context);
  ~CallStack();

  // False if it was interrupted, or has left a fault in the context.
  bool generate_rays(const std::array<uint32_t, 3>& first_launch_id, uint32_t lanes);

 private:
  struct Frame;
  struct Failure {};

  // A shader and a record for each of some lanes.
  struct Callees {
    // Takes out the lanes that have the same shader as the first, and gives them.
    uint32_t take_group(uint32_t& shader);

    uint32_t lanes = 0;
    runtime::RayRow<uint32_t> shaders;
  };

  Frame& top() { return *frames_[depth_ - 1]; }
  Frame& push(uint32_t shader, uint32_t lanes, const Frame* caller);
  // True if the shader has made a call, and false once it has ended and its frame is gone.
  bool run_top();
  [[noreturn]] void fail(const runtime::ShaderFault& fault);

  const ShaderGroup& find_group(runtime::BindingTable table, uint64_t index, uint32_t& record_offset);
  const ShaderGroup& find_hit_group(Frame& tracer, const runtime::RayHit& hit, uint32_t lane);
  void choose_callables(Frame& caller);
  void trace(Frame& caller);
  void decide_candidates(Frame& tracer, const Rays& rays, uint32_t lanes);
  void run_intersection(Frame& tracer, const Rays& rays, uint32_t shader, uint32_t lanes);
  void judge_hits(Frame& tracer, const Rays& rays, uint32_t lanes, uint32_t attribute_rows,
                  runtime::RayRow<runtime::HitVerdict>& verdicts);

  const Launch& launch_;
  runtime::ThreadContext& context_;
  Cursor* cursors_;  // one set serves all depths, as no shader traces in the middle of a traversal
  std::array<uint32_t, 3> first_launch_id_{};
  runtime::RayRow<uint32_t> any_hit_shaders_{};  // of the candidates
  std::vector<std::unique_ptr<Frame>> frames_;
  uint32_t depth_ = 0;
};

}  // namespace scoria::rays
