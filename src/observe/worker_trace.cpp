#include "observe/worker_trace.h"

#include <algorithm>
#include <utility>

#include "base/settings.h"
#include "runtime/device_clock.h"

namespace scoria::observe {
namespace {

constexpr size_t kMaxUnwrittenSpans = 4096;

}  // namespace

void WorkerTrace::item_ended(uint32_t worker, uint64_t start_ns) {
  Span& span = spans_[worker];
  if (span.items++ == 0) {
    span.start_ns = start_ns;
    span.track = thread_track();
  }
  span.end_ns = runtime::device_time_ns();
  span.longest_ns = std::max(span.longest_ns, span.end_ns - start_ns);
}

void WorkerTrace::loop_ended() {
  for (Span& span : spans_) {
    span.loop = loop_count_;
    if (span.items != 0) ended_.push_back(std::exchange(span, {}));
  }
  ++loop_count_;
  // Writing between the loops would look like serial work.
  if (settings().traces_commands || ended_.size() >= kMaxUnwrittenSpans) write_ended();
}

void WorkerTrace::write_ended() {
  for (const Span& span : ended_) {
    trace_finished(span.track, "worker", "work", span.start_ns, span.end_ns,
                   TraceArguments().add("loop", span.loop).add("items", span.items).add("longest_ns", span.longest_ns));
  }
  ended_.clear();
}

}  // namespace scoria::observe
