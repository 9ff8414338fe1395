#include "exec/internal/shader_counts.h"

#include <algorithm>
#include <span>

#include "observe/coverage.h"

namespace scoria::exec {
namespace {

using runtime::RunCount;
using runtime::ShaderUse;

// A ray pipeline has many shaders of one stage, so there the shader's index joins that in the execution set.
uint32_t sub_index_of(const JobRecord& job, uint32_t slot) {
  constexpr uint32_t kSetIndexShift = 16;
  const PerStage<uint32_t> indices =
      job.sequence != nullptr ? job.sequence->execution_set_indices : PerStage<uint32_t>{};
  return slot < kFixedStageCount ? indices[slot] : (indices.front() << kSetIndexShift) + (slot - kFixedStageCount);
}

}  // namespace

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
  for (uint32_t slot = 0; slot < job.shaders->slot_count(); ++slot) {
    const ShaderUse* shader = job.shaders->at(slot);
    if (shader == nullptr || shader->info->runs.empty()) continue;
    if (totals == nullptr) totals = arena.make_array<RunCount*>(job.shaders->slot_count()).data();
    totals[slot] = arena.make_array<RunCount>(shader->info->runs.size()).data();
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
    for (uint32_t slot = 0; slot < job->shaders->slot_count(); ++slot) {
      if (job->run_totals[slot] == nullptr) continue;
      const ShaderUse& shader = *job->shaders->at(slot);
      const std::span<const RunCount> counts(job->run_totals[slot], shader.info->runs.size());
      if (profile_ != nullptr) profile_->add(shader, counts);
      if (has_coverage_) observe::add_coverage(*shader.info, counts);
      if (instrumentation != nullptr && shader.instrumented) {
        instrumentation->add(job->command->result_index, sub_index_of(*job, slot), *shader.info, counts);
      }
    }
  }
  counted_.clear();
  // By the next job, the command buffer may have been reset, and another set may have that address.
  shaders_without_counts_ = nullptr;
}

}  // namespace scoria::exec
