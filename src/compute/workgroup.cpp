#include "compute/workgroup.h"

#include <cstring>
#include <new>

#include "base/assert.h"
#include "base/bits.h"
#include "runtime/thread_context.h"

namespace scoria::compute {
namespace {

using ir::Status;

constexpr std::align_val_t kAlignment{ir::kStateAlignment};

uint32_t& resume_point(std::byte* state) { return *reinterpret_cast<uint32_t*>(state); }

}  // namespace

void Workgroup::FreeAligned::operator()(std::byte* memory) const { operator delete(memory, kAlignment); }

Workgroup::Workgroup(const WorkgroupCode& code, const Arguments& arguments, runtime::ThreadContext& context)
    : Workgroup(code, arguments, context, false) {}

Workgroup::Workgroup(const WorkgroupCode& code, const Arguments& arguments, runtime::ThreadContext& context,
                     bool allocates)
    : code_(&code),
      context_(&context),
      arguments_(arguments),
      state_stride_(align_up(code.routine.state_bytes(), ir::kStateAlignment)) {
  if (allocates) {
    own_memory_.reset(static_cast<std::byte*>(operator new(size_bytes(), kAlignment)));
    arguments_.workgroup_memory = own_memory_.get();
    states_ = own_memory_.get() + shared_bytes();
  } else {
    arguments_.workgroup_memory = context.memory(runtime::MemoryUse::Shared, shared_bytes());
    states_ = context.memory(runtime::MemoryUse::State, state_count() * state_stride_);
  }
  for (uint32_t i = 0; i < state_count(); ++i) resume_point(states_ + i * state_stride_) = 0;
}

Workgroup Workgroup::allocate_sibling() const { return {*code_, arguments_, *context_, true}; }

size_t Workgroup::shared_bytes() const {
  return align_up(code_->plan.memory_bytes, ir::kStateAlignment) + code_->plan.matrix_bytes;
}

bool Workgroup::suspends() const { return code_->plan.has_barriers && !code_->routine.program().runs_all_subgroups; }

uint32_t Workgroup::state_count() const {
  return suspends() || code_->routine.program().yields ? code_->plan.subgroups : 1;
}

Status Workgroup::start(const std::array<uint32_t, 3>& id, uint32_t row_end) {
  SCORIA_ASSERT(resume_point(states_) == 0);
  const uint32_t memory_bytes = code_->plan.memory_bytes;
  if (memory_bytes != 0) std::memset(arguments_.workgroup_memory, 0, memory_bytes);
  arguments_.workgroup = id;
  arguments_.row_end = row_end;
  arguments_.spin_iterations = kSpinIterations;
  first_subgroup_ = 0;
  if (suspends()) return run_subgroups(Pass::All, 0);

  arguments_.subgroup = 0;
  arguments_.stops_after_subgroup = 0;
  const Status status = code_->routine.run(&arguments_, context_, states_);
  if (status != Status::Yielded) return status;

  // The subgroup that yielded keeps the first state, and each one after it gets a call and a state of its own.
  arguments_.workgroup[0] = arguments_.running_x;
  arguments_.stops_after_subgroup = 1;
  first_subgroup_ = arguments_.running_subgroup;
  return run_subgroups(Pass::All, first_subgroup_ + 1) == Status::Stopped ? Status::Stopped : Status::Yielded;
}

Status Workgroup::resume(uint32_t spin_iterations) {
  SCORIA_ASSERT(spin_iterations != 0);
  arguments_.spin_iterations = spin_iterations;
  return run_subgroups(Pass::Yielded, first_subgroup_);
}

bool Workgroup::run_alone(const std::array<uint32_t, 3>& id) {
  Status status = start(id, id[0] + 1);
  while (status == Status::Yielded) status = resume(kSpinIterations);
  if (status == Status::Stopped) return false;
  context_->note_progress();
  return true;
}

// Each pass takes the subgroups to their next barrier, which opens unless one of them has yielded on the way there.
// A subgroup that has ended no longer holds up the others.
Status Workgroup::run_subgroups(Pass pass, uint32_t first) {
  const uint32_t subgroups = code_->plan.subgroups;
  for (;; pass = Pass::Unfinished) {
    bool any_at_barrier = false;
    bool any_yielded = false;
    for (uint32_t subgroup = first; subgroup < subgroups; ++subgroup) {
      std::byte* state = states_ + (subgroup - first_subgroup_) * state_stride_;
      if (pass != Pass::All && resume_point(state) == 0) continue;
      if (pass == Pass::Yielded && code_->routine.program().function[resume_point(state) - 1].op == ir::Op::Suspend) {
        any_at_barrier = true;
        continue;
      }
      arguments_.subgroup = subgroup;
      const Status status = pass == Pass::Yielded ? code_->routine.resume_after_yield(&arguments_, context_, state)
                                                  : code_->routine.run(&arguments_, context_, state);
      if (status == Status::Stopped) return status;
      any_at_barrier |= status == Status::Suspended;
      any_yielded |= status == Status::Yielded;
    }
    if (any_yielded) return Status::Yielded;
    if (!any_at_barrier) return Status::Done;
  }
}

}  // namespace scoria::compute
