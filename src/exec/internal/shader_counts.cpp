#include "exec/internal/shader_counts.h"

#include <algorithm>
#include <span>

#include "observe/coverage.h"

namespace scoria::exec {

using runtime::RunCount;
using runtime::ShaderUse;

void ShaderCounts::assign_if_counting(JobRecord& job, Arena& arena) {
  // Coverage alone needs no totals for each command, and threads pass theirs on less often without.
  constexpr size_t kRecentShaders = 8;
  if (profile_ == nullptr && instrumentation_ == nullptr) {
    for (const auto& [earlier, instrumentation] : std::span(counted_).last(std::min(counted_.size(), kRecentShaders))) {
      if (*earlier->shaders != *job.shaders || instrumentation != nullptr) continue;
      job.run_totals = earlier->run_totals;
      return;
    }
  }
  RunCount** totals = nullptr;
  for (uint32_t stage = 0; stage < kShaderStageCount; ++stage) {
    const ShaderUse* shader = (*job.shaders)[stage];
    if (shader == nullptr || shader->info->runs.empty()) continue;
    if (totals == nullptr) totals = arena.make_array<RunCount*>(kShaderStageCount).data();
    totals[stage] = arena.make_array<RunCount>(shader->info->runs.size()).data();
  }
  job.run_totals = totals;
  if (totals != nullptr) {
    counted_.push_back({&job, instrumentation_});
  } else {
    shaders_without_counts_ = job.shaders;
  }
}

void ShaderCounts::retire() {
  for (const auto& [job, instrumentation] : counted_) {
    for (uint32_t stage = 0; stage < kShaderStageCount; ++stage) {
      if (job->run_totals[stage] == nullptr) continue;
      const ShaderUse& shader = *(*job->shaders)[stage];
      const std::span<const RunCount> counts(job->run_totals[stage], shader.info->runs.size());
      if (profile_ != nullptr) profile_->add(shader, counts);
      if (has_coverage_) observe::add_coverage(*shader.info, counts);
      if (instrumentation != nullptr && shader.instrumented) {
        const uint32_t sub_index = job->sequence != nullptr ? job->sequence->execution_set_indices[stage] : 0;
        instrumentation->add(job->command->result_index, sub_index, *shader.info, counts);
      }
    }
  }
  counted_.clear();
  // By the next job, the command buffer may have been reset, and another set may have that address.
  shaders_without_counts_ = nullptr;
}

}  // namespace scoria::exec
