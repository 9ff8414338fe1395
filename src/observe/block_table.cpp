#include "observe/block_table.h"

#include <algorithm>

namespace scoria::observe {

BlockTable::BlockTable(const runtime::ShaderInfo& shader) {
  for (const runtime::CountedRun& run : shader.runs) block_of(run);
}

BlockTable::Block& BlockTable::block_of(const runtime::CountedRun& run) {
  auto block = std::ranges::lower_bound(blocks_, run.block_index, {}, &Block::index);
  if (block == blocks_.end() || block->index != run.block_index) block = blocks_.insert(block, {run.block_index});
  if (block->site == 0) block->site = run.site;
  return *block;
}

void BlockTable::add(const runtime::ShaderInfo& shader, std::span<const runtime::RunCount> counts) {
  for (size_t i = 0; i < counts.size(); ++i) {
    const uint64_t invocations = counts[i].invocations;
    if (invocations == 0) continue;
    const runtime::CountedRun& run = shader.runs[i];
    Block& block = block_of(run);
    block.ever_entered = true;
    if (run.starts_block) {
      block.metrics[kInvocations] += invocations;
      block.metrics[kSubgroupEntries] += counts[i].subgroups;
    }
    block.metrics[kInstructions] += invocations * run.instructions;
    block.metrics[kBufferLoads] += invocations * run.buffer_loads;
    block.metrics[kBufferStores] += invocations * run.buffer_stores;
    block.metrics[kAtomics] += invocations * run.atomics;
    block.metrics[kImageSamples] += invocations * run.image_samples;
  }
}

void BlockTable::clear_metrics() {
  for (Block& block : blocks_) block.metrics = {};
}

}  // namespace scoria::observe
