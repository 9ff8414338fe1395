#include "observe/worker_trace.h"

#include "runtime/device_clock.h"

namespace scoria::observe {

void WorkerTrace::item_ended(uint32_t worker, uint64_t start_ns) {
  Span& span = spans_[worker];
  if (span.items++ == 0) {
    span.start_ns = start_ns;
    span.track = thread_track();
  }
  span.end_ns = runtime::device_time_ns();
}

void WorkerTrace::loop_ended() {
  for (Span& span : spans_) {
    if (span.items == 0) continue;
    trace_finished(span.track, "worker", "work", span.start_ns, span.end_ns, TraceArguments().add("items", span.items));
    span = {};
  }
}

}  // namespace scoria::observe
