#pragma once

#include <atomic>
#include <cstdint>
#include <map>
#include <mutex>
#include <span>
#include <tuple>
#include <vector>

#include "observe/block_table.h"

namespace scoria::observe {

// The counts that one shader instrumentation object has gathered. Thread-safe.
class Instrumentation {
 public:
  struct Result {
    uint32_t result_index;
    uint32_t sub_index;
    ShaderStage stage;
    uint32_t block_index;
    MetricValues metrics;
  };

  // For each draw or dispatch, when it is recorded.
  uint32_t take_result_index() { return next_result_index_.fetch_add(1, std::memory_order_relaxed); }

  void add(uint32_t result_index, uint32_t sub_index, const runtime::ShaderInfo& shader,
           std::span<const runtime::RunCount> counts);
  void clear_metrics();

  // The blocks that were ever entered, ordered by result index, sub-index, stage and block index.
  std::vector<Result> results() const;

 private:
  std::atomic<uint32_t> next_result_index_ = 0;
  mutable std::mutex mutex_;
  std::map<std::tuple<uint32_t, uint32_t, ShaderStage>, BlockTable> tables_;
};

}  // namespace scoria::observe
