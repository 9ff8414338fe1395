#include "exec/checks/command_probes.h"

#include <algorithm>
#include <exception>
#include <utility>

#include "base/log.h"
#include "base/settings.h"
#include "exec/checks/main_log.h"
#include "runtime/thread_context.h"

namespace scoria::exec {
namespace {

using runtime::MemoryKind;
using runtime::Probe;

observe::AccessType access_type(ShaderStage stage, const Probe& probe) {
  observe::Accesses accesses = VK_ACCESS_2_SHADER_STORAGE_READ_BIT;
  if (probe.memory == MemoryKind::UniformBuffer) accesses = VK_ACCESS_2_UNIFORM_READ_BIT;
  if (probe.memory == MemoryKind::SampledImage) accesses = VK_ACCESS_2_SHADER_SAMPLED_READ_BIT;
  if (probe.memory == MemoryKind::InputAttachment) accesses = VK_ACCESS_2_INPUT_ATTACHMENT_READ_BIT;
  if (probe.memory == MemoryKind::AccelerationStructure) accesses = VK_ACCESS_2_ACCELERATION_STRUCTURE_READ_BIT_KHR;
  if (probe.memory == MemoryKind::ShaderRecord) accesses |= VK_ACCESS_2_SHADER_BINDING_TABLE_READ_BIT_KHR;
  if (probe.writes) accesses = VK_ACCESS_2_SHADER_STORAGE_WRITE_BIT;
  return {observe::access_name(probe), observe::pipeline_stage(stage), accesses, probe.writes, probe.is_atomic};
}

}  // namespace

CommandProbes::CommandProbes(std::shared_ptr<const observe::CheckedCommand> command, uint32_t worker_count,
                             observe::ShadowPool& pool)
    : command_(std::move(command)), threads_(worker_count) {
  bool writes = false;
  uint32_t most_subgroups = 1;
  for (const runtime::ShaderUse& shader : command_->shaders) {
    const runtime::ProbeTable* table = shader.info != nullptr ? shader.info->probes.get() : nullptr;
    probed_.tables.push_back(table);
    if (table == nullptr) continue;
    writes |= std::ranges::any_of(table->probes, &Probe::writes);
    most_subgroups = std::max(most_subgroups, ProbedCommand::subgroups_per_workgroup(*table));
  }
  if (writes && settings().check_races) probed_.races = std::make_unique<ProbedCommand::Races>(pool, most_subgroups);
}

CommandProbes::~CommandProbes() = default;

void CommandProbes::read_log(runtime::ThreadContext& context, runtime::LogName name,
                             std::span<const std::byte> entries) noexcept {
  if (is_out_of_memory_.load(std::memory_order_relaxed)) return;
  std::unique_ptr<MainLog>& thread = threads_[context.worker()];
  try {
    if (thread == nullptr) thread = std::make_unique<MainLog>(probed_);
    name == runtime::kMainLog ? thread->read(entries, context.unit_order()) : thread->workgroups.read(entries);
  } catch (const std::exception&) {
    is_out_of_memory_ = true;
  }
  if (thread != nullptr) thread->pause();
}

void CommandProbes::finish(std::vector<observe::Footprint>& footprints) {
  if (is_out_of_memory_) log(LogLevel::Warn, "out of memory: part of a %s was not checked", command_->name);
  std::erase(threads_, nullptr);
  if (threads_.empty()) return;
  MainLog& all = *threads_.front();
  for (const std::unique_ptr<MainLog>& thread : threads_) {
    if (!is_out_of_memory_) thread->workgroups.finish();
    if (thread.get() == &all) continue;
    all.prints.merge(thread->prints);
    all.findings.merge(thread->findings);
  }
  all.prints.print(command_->name);
  all.findings.report(*command_);
  for (uint32_t slot = 0; slot < probed_.tables.size(); ++slot) {
    if (probed_.tables[slot] != nullptr) add_footprints(slot, footprints);
  }
}

void CommandProbes::add_footprints(uint32_t slot, std::vector<observe::Footprint>& footprints) {
  const std::vector<Probe>& probes = probed_.tables[slot]->probes;
  const ShaderStage stage = probed_.tables[slot]->stage;
  for (uint32_t index = 0; index < probes.size(); ++index) {
    std::shared_ptr<observe::TouchedBytes> touched;
    for (const std::unique_ptr<MainLog>& thread : threads_) {
      std::shared_ptr<observe::TouchedBytes> more = thread->take_touched(slot, index);
      if (touched != nullptr && more != nullptr) touched->merge(*more);
      if (touched == nullptr) touched = std::move(more);
    }
    if (touched == nullptr) continue;
    const Probe& probe = probes[index];
    footprints.push_back(
        {access_type(stage, probe), observe::ByteSet(touched), command_, slot, &probe, touched->witnesses()});
  }
}

}  // namespace scoria::exec
