#include "exec/checks/workgroup_log.h"

#include <bit>
#include <optional>

#include "base/settings.h"
#include "observe/checks/workgroup_race_detector.h"

namespace scoria::exec {

using observe::ShaderFindings;
using runtime::Probe;
using runtime::ProbeKind;

struct WorkgroupLog::Workgroup {
  uint32_t unfinished_subgroups = 0;
  observe::WorkgroupWatch watch;
  // Its records stay in the workgroup, so its clock is not among the command's.
  std::optional<observe::WorkgroupClock> clock;
  Arena arena;
  std::optional<observe::WorkgroupRaceDetector> races;
};

struct WorkgroupLog::Subgroup : LoggedSubgroup {
  observe::SubgroupClock& current_clock() { return LoggedSubgroup::current_clock(*workgroup->clock, workgroup->arena); }

  Workgroup* workgroup = nullptr;
  uint32_t arrivals = 0;  // at barriers
};

WorkgroupLog::WorkgroupLog(const ProbedCommand& command, ShaderFindings& findings)
    : command_(command), findings_(findings), finds_undefined_(settings().check_undefined) {}

WorkgroupLog::~WorkgroupLog() = default;

void WorkgroupLog::begin_workgroup(const std::array<uint32_t, 3>& id) {
  finish();
  next_id_ = id;
}

void WorkgroupLog::read(std::span<const std::byte> entries) {
  repeats_.add(entries, [&](std::span<const std::byte> unknown) { check(unknown); });
}

// A workgroup that waits for others has its entries among theirs.
void WorkgroupLog::finish() {
  repeats_.end_workgroup([&](std::span<const std::byte> unknown) { check(unknown); });
  const bool is_idle = idle_.size() == workgroups_.size();
  if (!is_repeatable_ || !is_idle) repeats_.forget();
  is_repeatable_ = is_idle;
}

void WorkgroupLog::check(std::span<const std::byte> entries) {
  const uint64_t findings_before = findings_.count();
  for (LogReader log(entries); log.next_entry();) {
    if (log.tag() == static_cast<uint32_t>(ProbeKind::Begin)) {
      begin_subgroup(log);
      continue;
    }
    const Probe& probe = current_->probes[log.tag()];
    switch (probe.kind) {
      case ProbeKind::Heading:
        current_ = &subgroups_[log.take_long()];
        current_->barriers = log.word();
        break;
      case ProbeKind::End: end_subgroup(); break;
      case ProbeKind::WorkgroupBarrier: arrive_at_barrier(log); break;
      case ProbeKind::Access: access(log, probe); break;
      default:
        if (command_.races == nullptr) break;
        advance_clock(current_->current_clock(), probe, command_.races->clocks, current_->workgroup->arena);
    }
  }
  is_repeatable_ &= findings_.count() == findings_before;
}

// One thread runs a whole workgroup, and starts all its subgroups in order before any of another.
void WorkgroupLog::begin_subgroup(LogReader& log) {
  Subgroup& subgroup = *(current_ = &subgroups_[log.take_long()]);
  log.take_long();
  subgroup.begin(log, command_);
  for (uint32_t word = 0; word < next_id_.size(); ++word) subgroup.invocations.set(word, {.first = next_id_[word]});
  subgroup.arrivals = 0;
  if (subgroup.index == 0) {
    if (idle_.empty()) idle_.push_back(workgroups_.emplace_back(std::make_unique<Workgroup>()).get());
    Workgroup& workgroup = *(newest_ = idle_.back());
    idle_.pop_back();
    workgroup.unfinished_subgroups = ProbedCommand::subgroups_per_workgroup(*subgroup.table);
    if (finds_undefined_) workgroup.watch.begin(*subgroup.table);
    if (command_.races != nullptr) {
      if (!workgroup.races)
        workgroup.races.emplace(observe::RaceContext{command_.races->clocks, command_.races->pool, findings_});
      workgroup.races->begin(subgroup.table->workgroup_memory_bytes);
      subgroup.describe_workgroup(workgroup.clock.emplace());
      workgroup.arena.reset();
    }
  }
  subgroup.workgroup = newest_;
}

void WorkgroupLog::end_subgroup() {
  Workgroup& workgroup = *current_->workgroup;
  if (finds_undefined_) add_if_divergent(workgroup.watch.end_subgroup(current_->arrivals));
  if (--workgroup.unfinished_subgroups == 0) idle_.push_back(&workgroup);
}

void WorkgroupLog::arrive_at_barrier(const LogReader& log) {
  if (log.word() == 0) return;
  const observe::Invocation first = current_->invocations[std::countr_zero(log.word())];
  add_if_divergent(
      current_->workgroup->watch.arrive(++current_->arrivals, {log.tag(), first}, log.word() == current_->lanes));
}

void WorkgroupLog::add_if_divergent(const std::optional<observe::WorkgroupWatch::Arrival>& barrier) {
  if (!barrier) return;
  findings_.add(ShaderFindings::Kind::DivergentBarrier, {{current_->slot, barrier->probe, barrier->invocation}});
}

void WorkgroupLog::access(LogReader& log, const Probe& probe) {
  Subgroup& subgroup = *current_;
  observe::LaneAddresses offsets{log.word(), 0, log.take_words()};
  // An access past the end touches nothing.
  const uint32_t last_byte = probe.runs.back().offset_bytes + probe.runs.back().size_bytes - 1;
  const uint32_t limit = std::max(subgroup.table->workgroup_memory_bytes, last_byte) - last_byte;
  offsets.lanes &= offsets.offsets.lanes_where([&](simd::Uints values) { return values < limit; });
  if (offsets.lanes == 0) return;

  if (finds_undefined_) {
    observe::WorkgroupWatch& watch = subgroup.workgroup->watch;
    for_each_bit(probe.reads ? watch.unwritten_lanes(offsets, probe.runs) : 0, [&](uint32_t lane) {
      findings_.add(ShaderFindings::Kind::UnwrittenWorkgroupMemory, {subgroup.actor(log.tag(), lane), offsets[lane]});
    });
    if (probe.writes) watch.write(offsets, probe.runs);
  }
  if (command_.races == nullptr) return;
  subgroup.workgroup->races->access(subgroup.current_clock(), {probe, log.tag(), offsets, probe.runs});
}

}  // namespace scoria::exec
