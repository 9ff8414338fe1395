#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace scoria::observe {

// Whether SCORIA_TRACE names a file that could be opened.
bool tracing() noexcept;

// Shows its own lifetime in the trace, on the calling thread's track. Does nothing unless tracing.
class TraceSpan {
 public:
  // Both strings must outlive the span.
  TraceSpan(const char* category, const char* name) noexcept;
  ~TraceSpan();
  TraceSpan(const TraceSpan&) = delete;
  TraceSpan& operator=(const TraceSpan&) = delete;

  void add(const char* key, std::string_view text);
  void add(const char* key, uint64_t number);

 private:
  const char* category_;
  const char* name_;
  uint64_t start_ns_ = 0;
  std::string arguments_;
};

}  // namespace scoria::observe
