#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace scoria::spirv {

// The counts of one basic block. Helper invocations are in none of them.
struct BlockMetrics {
  uint32_t block_index = 0;  // the position of its OpLabel among the module's
  uint32_t site = 0;         // for Shader::locate
  uint64_t invocations = 0;
  uint64_t instructions = 0;
  uint64_t buffer_loads = 0;
  uint64_t buffer_stores = 0;
  uint64_t atomics = 0;
  uint64_t image_samples = 0;
  uint64_t subgroup_entries = 0;
};

// A run of instructions that an invocation executes wholly or not at all: a block, cut after each call and demotion.
// The shader counts only entries into segments; every metric follows from those.
struct Segment {
  uint32_t site = 0;
  uint32_t block_index = 0;
  bool starts_block = false;
  uint32_t instructions = 0;
  uint32_t buffer_loads = 0;
  uint32_t buffer_stores = 0;
  uint32_t atomics = 0;
  uint32_t image_samples = 0;
};

// What an instrumented shader's counters mean. Each worker thread adds, without locking, to a row of its own: worker w
// has the row_words() words from Resources::counters[stage] + w * row_words() on.
class CounterLayout {
 public:
  enum Counter : uint32_t { kInvocations, kSubgroups, kCountersPerSegment };

  CounterLayout() = default;
  explicit CounterLayout(std::vector<Segment> segments) : segments_(std::move(segments)) {}

  std::span<const Segment> segments() const { return segments_; }
  // Whole cache lines.
  uint32_t row_words() const;
  // Sums any number of rows. Gives the blocks that were entered, by ascending index.
  std::vector<BlockMetrics> metrics(std::span<const uint64_t> rows) const;

 private:
  std::vector<Segment> segments_;  // by ascending site
};

}  // namespace scoria::spirv
