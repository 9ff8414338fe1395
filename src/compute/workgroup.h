#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "compute/workgroup_routine.h"

namespace scoria::runtime {
class ThreadContext;
}

namespace scoria::compute {

// Runs the subgroups of one workgroup after another on one thread, in memory that stays in place. When a workgroup has
// yielded, this object is all that is needed to go on with it later, on the same thread.
class Workgroup {
 public:
  // In the thread's own memory, which is there for one workgroup.
  Workgroup(const WorkgroupCode& code, const Arguments& arguments, runtime::ThreadContext& context);
  // Another for the same dispatch, in memory of its own. Throws std::bad_alloc.
  Workgroup allocate_sibling() const;

  // What each of those takes: shared memory and the subgroups' states.
  size_t size_bytes() const { return shared_bytes() + state_count() * state_stride_; }

  // Runs the workgroup `id` and, if the plan has rows, those after it up to `row_end`. Gives Done, Stopped or Yielded.
  // Yielded means that the workgroup at x() has a subgroup that waits for memory to change, that its other subgroups
  // have got as far as they can, and that the rest of the row has not started.
  ir::Status start(const std::array<uint32_t, 3>& id, uint32_t row_end);
  // After Yielded: lets each waiting subgroup spin that many more times, and gives the same results as start().
  ir::Status resume(uint32_t spin_iterations);

  // For a workgroup that cannot be set aside: runs it to its end, and tells the watchdog. Gives false if it was
  // stopped.
  bool run_alone(const std::array<uint32_t, 3>& id);
  const std::byte* memory() const { return arguments_.workgroup_memory; }
  uint32_t x() const { return arguments_.workgroup[0]; }

 private:
  // Which subgroups a pass over them runs.
  enum class Pass : uint8_t { All, Unfinished, Yielded };

  struct FreeAligned {
    void operator()(std::byte* memory) const;
  };

  Workgroup(const WorkgroupCode& code, const Arguments& arguments, runtime::ThreadContext& context, bool allocates);

  // Whether a call runs one subgroup to its next barrier.
  bool suspends() const;
  size_t shared_bytes() const;
  uint32_t state_count() const;
  ir::Status run_subgroups(Pass pass, uint32_t first);

  const WorkgroupCode* code_;
  runtime::ThreadContext* context_;
  Arguments arguments_;
  size_t state_stride_;
  std::unique_ptr<std::byte, FreeAligned> own_memory_;
  std::byte* states_ = nullptr;
  // The first state is this subgroup's. Those before it had finished when it yielded.
  uint32_t first_subgroup_ = 0;
};

}  // namespace scoria::compute
