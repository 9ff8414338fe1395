#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "base/function_ref.h"

namespace scoria::exec {

// Holds back a workgroup's log for as long as it equals that of an earlier workgroup in which nothing was found.
// Comparing is many times faster than checking, and most workgroups touch their memory in the same way.
class RepeatFilter {
 public:
  using Check = FunctionRef<void(std::span<const std::byte> entries)>;

  void add(std::span<const std::byte> entries, Check check);
  // Checks what has been held back, unless it is a whole repeat.
  void end_workgroup(Check check);
  // Call it after end_workgroup unless the log was one whole workgroup's, with nothing found, and nothing else runs.
  void forget();

 private:
  static constexpr size_t kMaxKnownBytes = size_t{4} << 20;

  void stop_matching(Check check);

  std::vector<std::byte> known_;
  size_t matched_bytes_ = 0;
  bool is_matching_ = true;
  bool is_recording_ = true;
};

}  // namespace scoria::exec
