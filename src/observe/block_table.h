#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "observe/metrics.h"
#include "runtime/shader_info.h"

namespace scoria::observe {

// The metrics of each basic block of one shader, by ascending block index.
class BlockTable {
 public:
  struct Block {
    uint32_t index = 0;
    runtime::Site site = 0;
    bool ever_entered = false;
    MetricValues metrics{};
  };

  explicit BlockTable(const runtime::ShaderInfo& shader);

  // `shader` is the one that the table was made for. `counts` has an element for each of its runs: the straight-line
  // pieces that its blocks are counted in.
  void add(const runtime::ShaderInfo& shader, std::span<const runtime::RunCount> counts);
  void clear_metrics();

  std::span<const Block> blocks() const { return blocks_; }

 private:
  std::vector<Block> blocks_;
};

}  // namespace scoria::observe
