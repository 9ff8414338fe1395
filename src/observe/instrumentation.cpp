#include "observe/instrumentation.h"

namespace scoria::observe {

void Instrumentation::add(uint32_t result_index, uint32_t sub_index, const runtime::ShaderInfo& shader,
                          std::span<const runtime::RunCount> counts) {
  const std::lock_guard lock(mutex_);
  tables_.try_emplace(tables_.end(), {result_index, sub_index, shader.stage}, shader)->second.add(shader, counts);
}

void Instrumentation::clear_metrics() {
  const std::lock_guard lock(mutex_);
  for (auto& [key, table] : tables_) table.clear_metrics();
}

std::vector<Instrumentation::Result> Instrumentation::results() const {
  const std::lock_guard lock(mutex_);
  std::vector<Result> results;
  for (const auto& [key, table] : tables_) {
    const auto [result_index, sub_index, stage] = key;
    for (const BlockTable::Block& block : table.blocks()) {
      if (block.ever_entered) results.push_back({result_index, sub_index, stage, block.index, block.metrics});
    }
  }
  return results;
}

}  // namespace scoria::observe
