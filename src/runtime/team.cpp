#include "runtime/team.h"

#include <algorithm>

#include "platform/os/thread.h"

namespace scoria::runtime {
namespace {

// How long a helper polls for the next loop: longer than the serial work between two commands.
constexpr uint64_t kLingerNs = 50'000;
// How long the caller polls for the helpers' last indices before it sleeps.
constexpr uint64_t kJoinSpinNs = 200'000;

}  // namespace

Loop::Loop(uint32_t count, uint32_t range_count, FunctionRef<void(uint32_t, uint32_t)> body)
    : count_(count), range_count_(std::min(range_count, kMaxRanges)), body_(body) {
  for (uint32_t range = 0; range < range_count_; ++range) ranges_[range].taken = 0;
}

void Loop::work(uint32_t worker) noexcept {
  const os::FloatMode float_mode;
  try {
    for (uint32_t turn = 0; turn < range_count_; ++turn) work_on_range((worker + turn) % range_count_, worker);
  } catch (...) {
    for (uint32_t range = 0; range < range_count_; ++range) taken_from(range) = count_;
    if (!failed_.exchange(true)) failure_ = std::current_exception();
  }
}

void Loop::rethrow_failure() const {
  if (failure_) std::rethrow_exception(failure_);
}

void Loop::work_on_range(uint32_t range, uint32_t worker) {
  const uint64_t first = uint64_t{count_} * range / range_count_;
  const uint64_t end = uint64_t{count_} * (range + 1) / range_count_;
  const std::atomic_ref<uint64_t> taken = taken_from(range);
  for (uint64_t index = first + taken++; index < end; index = first + taken++) {
    body_(static_cast<uint32_t>(index), worker);
  }
}

// `change` may refuse, by giving false.
template <typename Change>
bool Team::update_state(const Change& change) {
  for (State seen = state_;;) {
    State changed = seen;
    if (!change(changed)) return false;
    if (state_.compare_exchange_weak(seen, changed)) return true;
  }
}

void Team::run(Loop& loop, uint32_t worker_count, FunctionRef<bool(uint32_t)> recruit) noexcept {
  loop_ = &loop;
  // Serial 0 is for a helper that has seen no loop.
  state_ = State{std::max(state_.load().serial + 1, 1U), static_cast<uint16_t>(worker_count), 0};
  for (uint32_t worker = 1; worker < worker_count; ++worker) {
    if (!has_helper_[worker] && !has_helper_[worker].exchange(true) && !recruit(worker)) has_helper_[worker] = false;
  }
  loop.work(0);
  update_state([](State& state) {
    state.worker_count = 0;
    return true;
  });
  departures_.wait([&] { return state_.load().joined == 0; }, os::Deadline::never(), kJoinSpinNs);
}

void Team::help(uint32_t worker) noexcept {
  for (uint32_t last_serial = 0;;) {
    const auto is_wanted = [&] { return state_.load().wants(worker, last_serial); };
    if (!os::spin_until(is_wanted, os::Deadline::after(kLingerNs))) {
      // The caller opens a loop and then looks for helpers, and this does the reverse, so one sees the other.
      has_helper_[worker] = false;
      if (!is_wanted() || has_helper_[worker].exchange(true)) return;
    }
    const bool has_joined = update_state([&](State& state) {
      ++state.joined;
      return state.wants(worker, last_serial);
    });
    if (!has_joined) continue;
    last_serial = state_.load().serial;
    loop_->work(worker);
    update_state([](State& state) {
      --state.joined;
      return true;
    });
    departures_.notify();
  }
}

}  // namespace scoria::runtime
