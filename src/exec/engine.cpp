#include "exec/engine.h"

#include <utility>

#include "exec/internal/device_state.h"
#include "exec/internal/submission_queue.h"
#include "observe/query_set.h"
#include "platform/os/processor.h"

namespace scoria::exec {

Engine::Engine() : state_(std::make_unique<DeviceState>()) {}

Engine::~Engine() = default;

std::unique_ptr<Queue> Engine::create_queue(QueueIdentity identity) {
  return std::make_unique<SubmissionQueue>(*state_, rays::LiveTables{allocations_, structures_}, std::move(identity));
}

void Engine::build_on_host(FunctionRef<void(rays::ParallelFor)> work) {
  const os::FloatMode float_mode;
  runtime::Scheduler& scheduler = state_->scheduler;
  if (!scheduler.accepts_host_threads()) return work(rays::kInOrder);
  work([&](uint32_t count, FunctionRef<void(uint32_t)> body) {
    scheduler.parallel_for(count, [&](uint32_t index, uint32_t /*worker*/) { body(index); });
  });
}

VkResult Engine::wait_for_all(std::span<const SyncPoint> points, uint64_t timeout_ns) {
  return state_->wait_for_all(points, timeout_ns);
}

VkResult Engine::wait_for_any(std::span<const SyncPoint> points, uint64_t timeout_ns) {
  return state_->wait_for_any(points, timeout_ns);
}

void Engine::wait_for_query(const observe::QuerySet& set, uint32_t query) {
  state_->queries.wait([&] { return set.available(query) || lost(); });
}

void Engine::signal(Timeline& timeline, uint64_t value) {
  if (state_->hazards != nullptr) state_->hazards->signal_from_host(timeline.history, value);
  timeline.raise_to(value);
  state_->timelines.notify();
}

void Engine::set_event(Event& event, bool is_set) {
  if (is_set && !event.is_set()) event.set_time = 0;
  state_->set_event(event, is_set);
}

void Engine::note_seen(const Timeline& timeline, uint64_t value) { state_->note_seen(timeline, value); }

void Engine::note_progress_seen() {
  if (state_->hazards != nullptr) state_->hazards->host_has_seen_all();
}

bool Engine::lost() const { return state_->lost(); }

const observe::Loss* Engine::loss() const { return state_->loss(); }

// A loss notifies all three signals, and that of the events has the least other traffic.
void Engine::wait_for_loss(uint64_t timeout_ns) {
  state_->events.wait([&] { return lost(); }, os::Deadline::after(timeout_ns));
}

bool Engine::has_loss_report() const { return state_->has_loss_report(); }

bool Engine::take_loss_report() { return state_->take_loss_report(); }

}  // namespace scoria::exec
