// Trace Event JSON of the device's work. Nothing here throws, and nothing happens unless tracing() holds.

#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace scoria::observe {

// Whether SCORIA_TRACE is set.
bool tracing() noexcept;

// A row of the trace.
using Track = uint32_t;

Track thread_track() noexcept;
// A row that belongs to no thread.
Track new_track(std::string_view name) noexcept;

// The details of an event. Keys are plain words; text is escaped.
class TraceArguments {
 public:
  TraceArguments& add(const char* key, std::string_view text) noexcept;
  TraceArguments& add(const char* key, uint64_t number) noexcept;

  const std::string& json_members() const { return members_; }

 private:
  std::string members_;
};

void trace_finished(Track track, const char* category, std::string_view name, uint64_t start_ns, uint64_t end_ns,
                    const TraceArguments& arguments = {}) noexcept;
void trace_instant(Track track, const char* category, std::string_view name,
                   const TraceArguments& arguments = {}) noexcept;

// An event that lasts as long as this object. If the process ends first, the trace has it as begun and never ended.
class TraceSpan {
 public:
  // Both strings must outlive the span.
  TraceSpan(Track track, const char* category, const char* name, TraceArguments arguments = {}) noexcept;
  // On the calling thread's track.
  TraceSpan(const char* category, const char* name) noexcept : TraceSpan(thread_track(), category, name) {}
  ~TraceSpan();
  TraceSpan(const TraceSpan&) = delete;
  TraceSpan& operator=(const TraceSpan&) = delete;

  template <typename Value>
  void add(const char* key, const Value& value) noexcept {
    arguments_.add(key, value);
  }

 private:
  Track track_;
  const char* category_;
  const char* name_;
  TraceArguments arguments_;
  uint64_t start_ns_ = 0;
};

}  // namespace scoria::observe
