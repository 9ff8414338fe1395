#include "exec/checks/main_log.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "base/settings.h"
#include "exec/checks/reachable_memory.h"

namespace scoria::exec {
namespace {

using observe::LaneAddresses;
using runtime::Probe;
using runtime::ProbeKind;
using FindingKind = observe::ShaderFindings::Kind;

bool touches_device_memory(const Probe& probe) {
  return probe.kind == ProbeKind::TexelAccess ||
         (probe.kind == ProbeKind::Access && probe.memory != runtime::MemoryKind::Workgroup);
}

// Workgroup memory starts as zeros, which is all that an initialiser can ask for.
void poison_workgroup_memory(const runtime::ProbeTable& shader, std::byte* memory) {
  for (const bool has_initialiser : {false, true}) {
    for (const runtime::WorkgroupVariable& variable : shader.workgroup_variables) {
      if (variable.has_initialiser != has_initialiser) continue;
      std::memset(memory + variable.bytes.offset_bytes, has_initialiser ? 0 : runtime::kPoisonByte,
                  variable.bytes.size_bytes);
    }
  }
}

// Of lanes that each have a base of their own, those near the first. `distances` holds their offsets.
LaneAddresses nearby_lanes(uint32_t lanes, const LaneLongs& bases, const observe::LaneWords& offsets,
                           observe::LaneRow& distances) {
  constexpr uint64_t kReachBytes = uint64_t{1} << 30;
  const uint32_t first = std::countr_zero(lanes);
  LaneAddresses nearby{
      0, bases[first] + offsets[first] - kReachBytes, {.row = distances.data(), .width = offsets.width}};
  distances.fill(0);
  for_each_bit(lanes, [&](uint32_t lane) {
    const uint64_t distance = bases[lane] + offsets[lane] - nearby.base;
    distances[lane] = static_cast<uint32_t>(distance);
    nearby.lanes |= (distance < 2 * kReachBytes ? 1U : 0U) << lane;
  });
  return nearby;
}

// A loop over each lane's own adjacent values is one access. Skips its further entries, and gives their number.
uint32_t skip_successors(LogReader& log, const LoggedSubgroup& subgroup, const LaneAddresses& first,
                         uint32_t size_bytes) {
  constexpr uint32_t kMaxLaneBytes = 256;
  uint32_t count = 0;
  for (LogReader next = log; (count + 2) * size_bytes <= kMaxLaneBytes; ++count) {
    if (!next.next_entry()) break;
    if (next.tag() == static_cast<uint32_t>(ProbeKind::Heading)) {
      if (next.word() != subgroup.barriers || next.take_long() != subgroup.key || !next.next_entry()) break;
    }
    if (next.tag() != log.tag() || next.word() != first.lanes) break;
    const observe::LaneWords offsets = next.take_words();
    const LaneLongs bases = next.take_longs();
    uint32_t following = 0;
    for (uint32_t lane = 0; lane < offsets.width; lane += simd::kWidth) {
      const simd::Uints steps = offsets.vector_at(lane) - first.offsets.vector_at(lane);
      following |= simd::lane_bits(steps == (count + 1) * size_bytes) << lane;
    }
    if (bases.row != nullptr || bases.all != first.base || (first.lanes & ~following) != 0) break;
    log.skip_to(next.position());
  }
  return count;
}

}  // namespace

void MainLog::read(std::span<const std::byte> entries, uint64_t unit_order) {
  for (LogReader log(entries); log.next_entry();) {
    if (log.tag() < runtime::ProbeTable::kFixedProbes) {
      if (log.tag() == static_cast<uint32_t>(ProbeKind::Heading)) {
        current_ = &subgroups_[log.take_long()];
        current_->barriers = log.word();
      } else if (log.tag() == static_cast<uint32_t>(ProbeKind::Begin)) {
        begin_subgroup(log);
      } else {
        begin_workgroup(log);
      }
      continue;
    }
    if (!try_to_access_run(log)) log.skip_to(read_any(log.rest(), unit_order));
  }
}

// It has a reader of its own, so that the loop above can keep its one in registers.
const std::byte* MainLog::read_any(std::span<const std::byte> entries, uint64_t unit_order) {
  LogReader log(entries);
  log.next_entry();
  const Probe& probe = current_->probes[log.tag()];
  switch (probe.kind) {
    case ProbeKind::Access: access_bytes(log, probe); break;
    case ProbeKind::TexelAccess: access_texels(log, probe); break;
    case ProbeKind::PrintValues:
    case ProbeKind::Print: print(log, probe, unit_order); break;
    case ProbeKind::BadIndex: add_finding(log, FindingKind::BadIndex); break;
    case ProbeKind::VaryingDescriptor: add_finding(log, FindingKind::VaryingDescriptor); break;
    case ProbeKind::UnwrittenDescriptor: add_finding(log, FindingKind::UnwrittenDescriptor); break;
    default:
      if (observe::SubgroupClock* clock = log.word() != 0 ? current_clock() : nullptr) {
        advance_clock(*clock, probe, command_.races->clocks, clock_arena_);
      }
  }
  return log.position();
}

void MainLog::pause() noexcept {
  if (races_) races_->pause();
}

std::shared_ptr<observe::TouchedBytes> MainLog::take_touched(uint32_t slot, uint32_t probe) {
  return has_chosen_ ? std::move(accesses_[slot][probe].touched) : nullptr;
}

[[gnu::always_inline]] inline void MainLog::begin_workgroup(LogReader& log) {
  const runtime::ProbeTable& shader = *command_.tables[log.take_word() / runtime::kPlacesPerSlot];
  workgroups.begin_workgroup({log.take_word(), log.take_word(), log.take_word()});
  auto* const memory = reinterpret_cast<std::byte*>(log.take_long());
  if (settings().poison) poison_workgroup_memory(shader, memory);
}

// One thread runs a whole workgroup, and starts all its subgroups in order before any of another.
[[gnu::always_inline]] inline void MainLog::begin_subgroup(LogReader& log) {
  Subgroup& subgroup = *(current_ = &subgroups_[log.take_long()]);
  const uint64_t resources = log.take_long();
  if (!has_chosen_) choose_accesses(*reinterpret_cast<const spirv::Resources*>(resources));
  subgroup.begin(log, command_);
  subgroup.accesses = accesses_[subgroup.slot].data();
  subgroup.serial = next_serial_++;
  subgroup.workgroup = nullptr;
  if (!races_ || !has_workgroups(subgroup.stage)) return;
  if (subgroup.index == 0) {
    newest_workgroup_ = command_.races->clocks.add_workgroup(clock_supply_);
    if (newest_workgroup_ != nullptr) subgroup.describe_workgroup(*newest_workgroup_);
  }
  subgroup.workgroup = newest_workgroup_;
}

// A read can race only if its descriptor overlaps one that the command writes through. Most inputs do not.
void MainLog::choose_accesses(const spirv::Resources& resources) {
  accesses_.resize(command_.tables.size());
  has_chosen_ = true;
  finds_hazards_ = settings().check_hazards;
  std::vector<observe::ByteRange> written;
  for (size_t slot = 0; slot < accesses_.size(); ++slot) {
    if (command_.tables[slot] == nullptr) continue;
    accesses_[slot].resize(command_.tables[slot]->probes.size());
    for (const Probe& probe : command_.tables[slot]->probes) {
      if (command_.races == nullptr || !probe.writes || !touches_device_memory(probe)) continue;
      const observe::ByteRange range = reachable_memory(probe, resources);
      if (std::ranges::find(written, range) == written.end()) written.push_back(range);
    }
  }
  if (written.empty()) return;
  races_.emplace(observe::RaceContext{command_.races->clocks, command_.races->pool, findings}, command_.races->memory);
  for (size_t slot = 0; slot < accesses_.size(); ++slot) {
    for (uint32_t index = 0; index < accesses_[slot].size(); ++index) {
      const Probe& probe = command_.tables[slot]->probes[index];
      if (!touches_device_memory(probe)) continue;
      const observe::ByteRange reach = reachable_memory(probe, resources);
      accesses_[slot][index].may_race =
          std::ranges::any_of(written, [&](const observe::ByteRange& range) { return range.overlaps(reach); });
    }
  }
}

// Null if the subgroup is not checked for races.
[[gnu::always_inline]] inline observe::SubgroupClock* MainLog::current_clock() {
  Subgroup& subgroup = *current_;
  if (subgroup.workgroup == nullptr) {
    if (!races_ || has_workgroups(subgroup.stage)) return nullptr;
    subgroup.workgroup = command_.races->clocks.add_workgroup(clock_supply_);
    if (subgroup.workgroup == nullptr) return nullptr;
    subgroup.describe_workgroup(*subgroup.workgroup);
  }
  return &subgroup.current_clock(*subgroup.workgroup, clock_arena_);
}

void MainLog::add_finding(LogReader& log, FindingKind kind) {
  const observe::LaneWords indices = log.take_words();
  if (log.word() == 0) return;
  const int lane = std::countr_zero(log.word());
  findings.add(kind, {current_->actor(log.tag(), lane), indices[lane]});
}

void MainLog::print(LogReader& log, const Probe& probe, uint64_t unit_order) {
  for (uint32_t index = 0; index < probe.length; ++index) {
    const LaneLongs values = log.take_longs();
    auto& row = print_values_.emplace_back();
    for_each_bit(log.word(), [&](uint32_t lane) { row[lane] = values[lane]; });
  }
  if (probe.kind != ProbeKind::Print) return;
  std::vector<uint64_t> values(print_values_.size());
  const uint64_t serial = next_serial_++;
  // The lines of one launch id come in the order in which its shaders call each other.
  const ShaderStage stage = std::min(current_->stage, ShaderStage::RayGeneration);
  const uint64_t subgroup_serial = is_ray_stage(stage) ? 0 : current_->serial;
  for_each_bit(log.word(), [&](uint32_t lane) {
    for (size_t index = 0; index < values.size(); ++index) values[index] = print_values_[index][lane];
    prints.add({stage, current_->invocations[lane], unit_order, subgroup_serial, lane, serial}, probe, values);
  });
  print_values_.clear();
}

// Most accesses are of one value for all lanes, or of adjacent values for adjacent lanes.
[[gnu::always_inline]] inline bool MainLog::try_to_access_run(LogReader& log) {
  const AccessState& state = current_->accesses[log.tag()];
  const uint32_t size_bytes = state.run_bytes;
  const uint32_t lanes = log.word();
  if (size_bytes == 0 || log.has_rows() || lanes == 0) return false;
  LogReader values = log;
  const observe::LaneWords offsets = values.take_words();
  observe::LaneRun run{static_cast<uint32_t>(std::countr_zero(lanes)), 1};
  if (offsets.stride == size_bytes && ((lanes + (lanes & -lanes)) & lanes) == 0) {
    run.count = std::popcount(lanes);
  } else if (offsets.stride != 0 || state.may_race) {
    return false;
  }
  const uint64_t address = values.take_long() + (offsets.first + run.first * offsets.stride);
  log = values;
  if (const observe::SubgroupClock* clock = state.may_race ? current_clock() : nullptr) {
    races_->access_run(*clock, log.tag(), current_->probes[log.tag()], address, run);
  }
  if (state.touched != nullptr)
    state.touched->add_run(address, size_bytes, run.first, run.count, current_->invocations);
  return true;
}

[[gnu::always_inline]] inline void MainLog::access(const observe::LaneAccess& access) {
  AccessState& state = current_->accesses[access.probe_index];
  if (const observe::SubgroupClock* clock = state.may_race ? current_clock() : nullptr) races_->access(*clock, access);
  if (!finds_hazards_) return;
  if (state.touched == nullptr) state.touched = std::make_shared<observe::TouchedBytes>();
  for (const runtime::ByteRun run : access.runs) state.touched->add_lanes(access.addresses, run, current_->invocations);
}

[[gnu::always_inline]] inline void MainLog::access_bytes(LogReader& log, const Probe& probe) {
  LaneAddresses addresses{log.word(), 0, log.take_words()};
  const LaneLongs bases = log.take_longs();
  if (addresses.lanes == 0) return;
  if (bases.row == nullptr) {
    addresses.base = bases.all;
    if (probe.runs.size() != 1 || probe.runs.front().offset_bytes != 0) {
      return access({probe, log.tag(), addresses, probe.runs});
    }
    const uint32_t size_bytes = current_->accesses[log.tag()].run_bytes = probe.runs.front().size_bytes;
    const runtime::ByteRun run{0, size_bytes * (1 + skip_successors(log, *current_, addresses, size_bytes))};
    return access({probe, log.tag(), addresses, {&run, 1}});
  }
  observe::LaneRow distances;
  for (uint32_t rest = addresses.lanes; rest != 0;) {
    const LaneAddresses nearby = nearby_lanes(rest, bases, addresses.offsets, distances);
    access({probe, log.tag(), nearby, probe.runs});
    rest &= ~nearby.lanes;
  }
}

void MainLog::access_texels(LogReader& log, const Probe& probe) {
  texels_.start(probe, log);
  if (!finds_hazards_ && !current_->accesses[log.tag()].may_race) return;
  while (texels_.next()) {
    const runtime::ByteRun run{0, texels_.size_bytes()};
    access({probe, log.tag(), texels_.addresses(), {&run, 1}});
  }
}

}  // namespace scoria::exec
