// The members of Executor that commands call. exec/executor.h says what each must do.

#include <algorithm>
#include <atomic>
#include <bit>
#include <memory>

#include "base/assert.h"
#include "base/error.h"
#include "compute/dispatch.h"
#include "exec/internal/runner.h"
#include "rays/pipeline/launch.h"
#include "runtime/device_clock.h"
#include "runtime/residency.h"

namespace scoria::exec {

void Runner::begin_rendering(const raster::Rendering& rendering) {
  SCORIA_ASSERT(is_running(CommandKind::BeginPass));
  if (pass_ == nullptr) pass_ = std::make_unique<raster::Pass>(workers_);
  pass_->begin(rendering, *job_);
}

void Runner::end_rendering() {
  SCORIA_ASSERT(is_running(CommandKind::EndPass));
  if (!in_pass()) fail_invalid("no render pass has begun");
  pass_->end();
}

void Runner::draw(const raster::DrawCommand& command) {
  SCORIA_ASSERT(is_running(CommandKind::Draw));
  if (!in_pass()) fail_invalid("a draw needs a render pass");
  if (checks_ != nullptr) checks_->note_draw(command);
  raster::FeedbackTargets* feedback = feedback_ ? &*feedback_ : nullptr;
  if (command.source == nullptr) [[likely]] {
    const raster::DrawRange& range = command.draw.range;
    if (range.count != 0 && range.instance_count != 0) pass_->draw(command.draw, *job_, feedback);
    return;
  }
  raster::for_each_draw(command, [&](const raster::Draw& draw) {
    if (!workers_.cancelled(*job_)) pass_->draw_copy(draw, *job_, feedback);
  });
}

void Runner::clear_attachment(const raster::AttachmentClear& clear) {
  SCORIA_ASSERT(is_running(CommandKind::ClearAttachments));
  if (!in_pass()) fail_invalid("clearing an attachment needs a render pass");
  if (checks_ != nullptr) checks_->note_clear(clear.attachment);
  pass_->clear(clear, *job_);
}

void Runner::dispatch(const compute::Kernel& kernel, const compute::Grid& grid, const spirv::Resources& resources) {
  SCORIA_ASSERT(is_running(CommandKind::Dispatch));
  if (std::ranges::count(grid.count, 0U) != 0) return;
  const auto& dispatch = batch_.make<compute::Dispatch>(kernel, grid, resources, workers_.count());
  batch_.begin_job(*job_, runtime::Phase::Compute);
  batch_.add(dispatch.tasks(),
             [&dispatch](uint32_t task, runtime::ThreadContext& context) { dispatch.run_task(task, context); });
}

void Runner::transfer(FunctionRef<void(runtime::Batch&)> add_tasks) {
  SCORIA_ASSERT(is_running(CommandKind::Transfer));
  batch_.begin_job(*job_, runtime::Phase::Transfer);
  add_tasks(batch_);
}

void Runner::wait_for_query(const observe::QuerySet& set, uint32_t query) {
  batch_.finish();
  device_.queries.wait([&] { return set.available(query) || cancelled(); });
}

void Runner::trace_rays(const rays::Program& program, const VkTraceRaysIndirectCommand2KHR& command,
                        const spirv::Resources& resources) {
  SCORIA_ASSERT(is_running(CommandKind::Trace));
  if (command.width == 0 || command.height == 0 || command.depth == 0) return;
  const auto& launch = batch_.make<rays::Launch>(program, command, resources, addresses_, workers_.count());
  batch_.begin_job(*job_, runtime::Phase::Trace);
  batch_.add(launch.tasks(),
             [&launch](uint32_t task, runtime::ThreadContext& context) { launch.run_task(task, context); });
}

void Runner::build(FunctionRef<void(rays::ParallelFor)> work) {
  SCORIA_ASSERT(is_running(CommandKind::Build));
  // Tasks are left out once the job is cancelled, and then the steps after them must not run either.
  struct Cancelled {};
  const auto finish = [&] {
    batch_.finish();
    if (cancelled()) throw Cancelled();
  };
  try {
    finish();
    batch_.begin_job(*job_, runtime::Phase::Build);
    work([&](uint32_t count, FunctionRef<void(uint32_t)> body) {
      batch_.add({.count = count, .cost = count > 1 ? runtime::kUnknownCost : 0},
                 [body](uint32_t task, runtime::ThreadContext& /*context*/) { body(task); });
      finish();
    });
  } catch (const Cancelled&) {
    return;
  }
}

void Runner::write_query(observe::QuerySet& set, uint32_t query, uint64_t value) {
  set.set_value(query, value);
  device_.queries.notify();
}

void Runner::note_access(const observe::DeclaredAccess& access) { checks_->note_access(access); }

void Runner::set_event(Event& event, bool is_set) {
  barrier();
  if (device_.hazards != nullptr && is_set) event.set_time = device_.hazards->event_time();
  if (!cancelled()) device_.set_event(event, is_set);
}

void Runner::wait_for_event(const Event& event) {
  SCORIA_ASSERT(list_ != nullptr && list_->waits_for_events());
  barrier();
  device_.events.wait([&] { return event.is_set() || cancelled(); });
}

void Runner::write_marker(uint32_t& destination, uint32_t marker) {
  barrier();
  if (cancelled() || runtime::is_unbound(&destination)) return;
  std::atomic_ref(destination).store(marker, std::memory_order_release);
}

// Under multiview a query uses one slot for each view. The specification lets the first hold the whole result and the
// others zero ("Query Operation").
uint32_t Runner::view_count() const {
  const uint32_t view_mask = in_pass() ? pass_->rendering().view_mask : 0;
  return view_mask != 0 ? static_cast<uint32_t>(std::popcount(view_mask)) : 1;
}

void Runner::write_timestamp(observe::QuerySet& set, uint32_t query) {
  barrier();
  if (cancelled()) return;
  set.set_zero(query + 1, view_count() - 1);
  set.set_value(query, runtime::device_time_ns());
  device_.queries.notify();
}

void Runner::begin_transform_feedback(const raster::FeedbackCommand& command) {
  barrier();
  feedback_.emplace().begin(command);
}

void Runner::end_transform_feedback(const raster::FeedbackCommand& command) {
  barrier();
  if (feedback_) feedback_->end(command);
  feedback_.reset();
}

void Runner::begin_query(const observe::QueryRef& query) { queries_.begin(query); }

void Runner::end_query(const observe::QueryRef& query) {
  queries_.end(query, view_count());
  if (!in_pass()) barrier();
}

// No barrier is needed: this happens outside render passes, where every query that has ended is already retired.
void Runner::reset_queries(observe::QuerySet& set, uint32_t first, uint32_t count) { set.reset(first, count); }

void Runner::set_discarding(bool discarding) { discarding_ = discarding; }

void Runner::set_checkpoint(const void* marker) { checkpoint_ = marker; }

void Runner::set_instrumentation(observe::Instrumentation* instrumentation) {
  shader_counts_.set_instrumentation(instrumentation);
}

void Runner::declare_accesses(const observe::DeclaredAccesses& accesses) {
  if (!discarding_ || !accesses.is_conditional) checks_->declare_accesses(accesses);
}

void Runner::declare_barrier(const observe::DeclaredBarrier& declared, std::span<const Event* const> events) {
  barrier();
  if (!cancelled()) checks_->declare_barrier(declared, events, place_of(nullptr));
}

void Runner::begin_label(LabelScope scope, std::string_view text) { labels(scope).begin(text); }

void Runner::end_label(LabelScope scope) { labels(scope).end(); }

void Runner::insert_label(LabelScope scope, std::string_view text) { labels(scope).insert(text); }

}  // namespace scoria::exec
