#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "observe/metrics.h"
#include "observe/shader_info.h"

namespace scoria::observe {

// The metrics of each basic block of one shader, by ascending block index.
class BlockTable {
 public:
  struct Block {
    uint32_t index = 0;
    Site site = 0;
    bool ever_entered = false;
    MetricValues metrics{};
  };

  explicit BlockTable(const ShaderInfo& shader);

  // One count for each run of the shader that the table was made for.
  void add(const ShaderInfo& shader, std::span<const RunCount> counts);
  void clear_metrics();

  std::span<const Block> blocks() const { return blocks_; }

 private:
  std::vector<Block> blocks_;
};

}  // namespace scoria::observe
