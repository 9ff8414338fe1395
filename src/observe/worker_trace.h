#pragma once

#include <cstdint>
#include <vector>

#include "observe/trace.h"
#include "runtime/workers.h"

namespace scoria::observe {

// Shows in the trace when each worker was busy: one span for each worker of each parallel loop.
class WorkerTrace : public runtime::LoopObserver {
 public:
  explicit WorkerTrace(uint32_t worker_count) : spans_(worker_count) {}

  void item_ended(uint32_t worker, uint64_t start_ns) override;
  void loop_ended() override;
  void submission_ended() override { write_ended(); }

 private:
  struct alignas(64) Span {
    Track track = 0;
    uint64_t start_ns = 0;
    uint64_t end_ns = 0;
    uint64_t items = 0;
    uint64_t longest_ns = 0;
    uint64_t loop = 0;
  };

  void write_ended();

  uint64_t loop_count_ = 0;
  std::vector<Span> spans_;  // of the running loop, by worker
  std::vector<Span> ended_;
};

}  // namespace scoria::observe
