#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <utility>

#include "runtime/device_clock.h"
#include "runtime/workers.h"

namespace scoria::exec {

// While it exists, it sums the time of the calling thread, and the time that other workers spend in its parallel loops.
class LoopTimer {
 public:
  explicit LoopTimer(runtime::Workers& workers) : workers_(workers) {
    trace_ = workers_.exchange_observer(std::make_unique<Observer>(*this));
  }
  ~LoopTimer() { workers_.exchange_observer(std::move(trace_)); }
  LoopTimer(const LoopTimer&) = delete;
  LoopTimer& operator=(const LoopTimer&) = delete;

  uint64_t total_ns() const { return runtime::device_time_ns() - start_ns_ + other_workers_ns_; }

 private:
  class Observer final : public runtime::LoopObserver {
   public:
    explicit Observer(LoopTimer& timer) : timer_(timer) {}

    void item_ended(uint32_t worker, uint64_t start_ns) override {
      if (worker != 0) timer_.other_workers_ns_ += runtime::device_time_ns() - start_ns;
      if (timer_.trace_ != nullptr) timer_.trace_->item_ended(worker, start_ns);
    }
    void loop_ended() override {
      if (timer_.trace_ != nullptr) timer_.trace_->loop_ended();
    }

   private:
    LoopTimer& timer_;
  };

  runtime::Workers& workers_;
  std::unique_ptr<runtime::LoopObserver> trace_;  // the observer that was there before, if any
  uint64_t start_ns_ = runtime::device_time_ns();
  std::atomic<uint64_t> other_workers_ns_ = 0;
};

}  // namespace scoria::exec
