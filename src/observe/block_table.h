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

  // `counts` has an element for each of the shader's runs: the straight-line pieces that its blocks are counted in. The
  // shader is the one that the table was made for, unless another has taken its place in an indirect execution set.
  void add(const runtime::ShaderInfo& shader, std::span<const runtime::RunCount> counts);
  void clear_metrics();

  std::span<const Block> blocks() const { return blocks_; }

 private:
  // Adds it if it is missing.
  Block& block_of(const runtime::CountedRun& run);

  std::vector<Block> blocks_;
};

}  // namespace scoria::observe
