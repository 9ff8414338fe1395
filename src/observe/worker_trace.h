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

 private:
  struct Span {
    Track track = 0;
    uint64_t start_ns = 0;
    uint64_t end_ns = 0;
    uint64_t items = 0;
  };

  std::vector<Span> spans_;
};

}  // namespace scoria::observe
