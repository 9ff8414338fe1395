#include "exec/checks/command_probes.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <deque>
#include <exception>
#include <utility>

#include "base/bits.h"
#include "base/log.h"
#include "base/settings.h"
#include "exec/checks/reachable_memory.h"
#include "exec/checks/texel_bytes.h"
#include "observe/checks/print_log.h"
#include "observe/checks/shader_findings.h"
#include "observe/checks/workgroup_watch.h"
#include "runtime/thread_context.h"

namespace scoria::exec {
namespace {

using observe::Invocation;
using observe::RaceDetector;
using observe::ShaderFindings;
using runtime::MemoryKind;
using runtime::Probe;
using runtime::ProbeFrame;
using runtime::ProbeKind;
using FindingKind = ShaderFindings::Kind;

enum WantedBy : uint8_t { kRaces = 1, kHazards = 2, kUndefined = 4 };

bool is_access(const Probe& probe) { return probe.kind == ProbeKind::Access || probe.kind == ProbeKind::TexelAccess; }

observe::AccessType access_type(ShaderStage stage, const Probe& probe) {
  observe::Accesses accesses = VK_ACCESS_2_SHADER_STORAGE_READ_BIT;
  if (probe.memory == MemoryKind::UniformBuffer) accesses = VK_ACCESS_2_UNIFORM_READ_BIT;
  if (probe.memory == MemoryKind::SampledImage) accesses = VK_ACCESS_2_SHADER_SAMPLED_READ_BIT;
  if (probe.memory == MemoryKind::InputAttachment) accesses = VK_ACCESS_2_INPUT_ATTACHMENT_READ_BIT;
  if (probe.writes) accesses = VK_ACCESS_2_SHADER_STORAGE_WRITE_BIT;
  return {observe::access_name(probe), observe::pipeline_stage(stage), accesses, probe.writes, probe.is_atomic};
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

// Objects that keep their address and their memory from one use to the next.
template <typename T>
class Pool {
 public:
  T& take() {
    if (free_.empty()) return all_.emplace_back();
    T* object = free_.back();
    free_.pop_back();
    return *object;
  }
  void give_back(T& object) { free_.push_back(&object); }

 private:
  std::deque<T> all_;
  std::vector<T*> free_;
};

}  // namespace

// Outside compute shaders, each subgroup is a workgroup of its own.
struct CommandProbes::Workgroup {
  std::array<uint32_t, 3> id{};
  uint32_t unfinished_subgroups = 0;
  observe::WorkgroupWatch watch;
  RaceDetector::Workgroup races;
};

struct CommandProbes::Subgroup : runtime::ProbedSubgroup {
  ShaderStage stage = ShaderStage::Compute;
  const Probe* probes = nullptr;
  Workgroup* workgroup = nullptr;
  uint32_t lanes = 0;
  uint32_t barriers = 0;
  uint64_t serial = 0;
  std::array<Invocation, ProbeFrame::kMaxLanes> invocations{};
  RaceDetector::Subgroup races;
};

struct CommandProbes::Thread {
  Pool<Workgroup> workgroups;
  Pool<Subgroup> subgroups;
  std::vector<Workgroup*> running;  // of a compute shader: one, and those that wait for others
  uint64_t next_serial = 0;
  ShaderFindings findings;
  observe::PrintLog prints;
  std::vector<ProbeFrame::Row> print_values;
  RaceDetector::Thread races;
  PerStage<std::vector<std::unique_ptr<observe::TouchedBytes>>> touched;  // by probe
};

struct CommandProbes::Call {
  runtime::ThreadContext& context;
  Thread& thread;
  Subgroup& subgroup;
  uint32_t index;
  uint32_t lanes;

  const Probe& probe() const { return subgroup.probes[index]; }
  const ProbeFrame& frame() const { return context.probe_frame; }
  bool is_wanted_by(WantedBy check) const { return (subgroup.is_wanted[index] & check) != 0; }
  ShaderFindings::Actor actor(uint32_t lane) const { return {subgroup.stage, index, subgroup.invocations[lane]}; }

  void add_finding(FindingKind kind) const {
    const int lane = std::countr_zero(lanes);
    thread.findings.add(kind, {actor(lane), frame().rows[0].narrow[lane]});
  }
  void add_race(const RaceDetector::Race& race) const {
    using Distance = ShaderFindings::Distance;
    Distance distance = race.is_in_one_subgroup    ? Distance::Subgroup
                        : race.is_in_one_workgroup ? Distance::Workgroup
                                                   : Distance::Command;
    if (!has_workgroups(subgroup.stage)) distance = Distance::Command;
    const ShaderFindings::Actor earlier{race.earlier_stage, race.earlier_probe, race.earlier_invocation};
    thread.findings.add(FindingKind::Race, {actor(race.lane), race.address, earlier, distance});
  }
  void add_if_divergent(const std::optional<observe::WorkgroupWatch::Arrival>& barrier) const {
    if (barrier)
      thread.findings.add(FindingKind::DivergentBarrier, {{subgroup.stage, barrier->probe, barrier->invocation}});
  }
};

template <typename Visit>
void CommandProbes::for_each_probe(Visit visit) const {
  for (const runtime::ShaderUse& shader : command_->shaders) {
    if (shader.info == nullptr || shader.info->probes == nullptr) continue;
    const std::vector<Probe>& probes = shader.info->probes->probes;
    for (uint32_t index = 0; index < probes.size(); ++index) visit(shader.info->stage, index, probes[index]);
  }
}

CommandProbes::CommandProbes(std::shared_ptr<const observe::CheckedCommand> command, uint32_t worker_count)
    : command_(std::move(command)), finds_undefined_(settings().check_undefined), threads_(worker_count) {
  bool writes = false;
  for_each_probe([&](ShaderStage stage, uint32_t /*index*/, const Probe& probe) {
    wanted_[stage].push_back(0);
    ignored_subgroups_[stage].is_wanted = wanted_[stage].data();
    writes |= probe.writes;
  });
  if (writes && settings().check_races) races_ = std::make_unique<RaceDetector>();
}

CommandProbes::~CommandProbes() = default;

// A read can race only if its descriptor overlaps one that the command writes through. Most inputs do not.
void CommandProbes::choose_accesses(const spirv::Resources& resources) {
  std::vector<observe::ByteRange> written;
  for_each_probe([&](ShaderStage /*stage*/, uint32_t /*index*/, const Probe& probe) {
    if (races_ == nullptr || !probe.writes || probe.memory == MemoryKind::Workgroup) return;
    const observe::ByteRange range = reachable_memory(probe, resources);
    if (std::ranges::find(written, range) == written.end()) written.push_back(range);
  });
  for_each_probe([&](ShaderStage stage, uint32_t index, const Probe& probe) {
    if (!is_access(probe)) return;
    uint8_t& wanted = wanted_[stage][index];
    if (probe.memory == MemoryKind::Workgroup) {
      wanted = (races_ != nullptr ? kRaces : 0) | (finds_undefined_ ? kUndefined : 0);
      return;
    }
    wanted = settings().check_hazards ? kHazards : 0;
    if (written.empty()) return;
    const observe::ByteRange reach = reachable_memory(probe, resources);
    if (std::ranges::any_of(written, [&](const observe::ByteRange& range) { return range.overlaps(reach); }))
      wanted |= kRaces;
  });
}

runtime::ProbedSubgroup& CommandProbes::begin(runtime::ThreadContext& context, uint32_t stage_index,
                                              uint32_t lanes) noexcept {
  try {
    if (!is_out_of_memory_.load(std::memory_order_relaxed))
      return begin_subgroup(context, kShaderStages[stage_index].stage, lanes);
  } catch (const std::exception&) {
    is_out_of_memory_ = true;
  }
  return ignored_subgroups_[stage_index];
}

CommandProbes::Subgroup& CommandProbes::begin_subgroup(runtime::ThreadContext& context, ShaderStage stage,
                                                       uint32_t lanes) {
  const ProbeFrame& frame = context.probe_frame;
  const runtime::BeginArguments& arguments = frame.rows[ProbeFrame::kBeginRow].begin;
  std::unique_ptr<Thread>& thread = threads_[context.worker()];
  if (thread == nullptr) {
    const std::lock_guard lock(choice_mutex_);
    if (!std::exchange(has_chosen_, true))
      choose_accesses(*reinterpret_cast<const spirv::Resources*>(arguments.resources));
    thread = std::make_unique<Thread>();
  }

  Subgroup& subgroup = thread->subgroups.take();
  subgroup.is_wanted = wanted_[stage].data();
  subgroup.stage = stage;
  subgroup.probes = table(stage).probes.data();
  subgroup.lanes = lanes;
  subgroup.barriers = 0;
  subgroup.serial = thread->next_serial++;
  const uint32_t width = std::max<uint32_t>(std::bit_width(lanes), 1);
  for (uint32_t lane = 0; lane < width; ++lane) {
    for (uint32_t word = 0; word < Invocation().size(); ++word)
      subgroup.invocations[lane][word] = frame.rows[word].narrow[lane];
  }
  subgroup.workgroup = &workgroup_of(*thread, subgroup, arguments);
  subgroup.races =
      RaceDetector::begin_subgroup(subgroup.workgroup->races, has_workgroups(stage) ? arguments.subgroup_id : 0, stage,
                                   std::span(subgroup.invocations).first(width));
  return subgroup;
}

// One thread runs a whole workgroup, and starts with its first subgroup.
CommandProbes::Workgroup& CommandProbes::workgroup_of(Thread& thread, const Subgroup& subgroup,
                                                      const runtime::BeginArguments& arguments) {
  const bool is_compute = has_workgroups(subgroup.stage);
  const Invocation& first = subgroup.invocations.front();
  const std::array id{first[0], first[1], first[2]};
  if (is_compute && arguments.subgroup_id != 0) {
    const auto found = std::ranges::find(thread.running.rbegin(), thread.running.rend(), id, &Workgroup::id);
    if (found != thread.running.rend()) return **found;
  }

  const runtime::ProbeTable& shader = table(subgroup.stage);
  const auto [x, y, z] = shader.workgroup_size;
  Workgroup& workgroup = thread.workgroups.take();
  workgroup.id = id;
  workgroup.unfinished_subgroups = is_compute ? divide_up(x * y * z, shader.lanes) : 1;
  if (races_ != nullptr)
    races_->begin_workgroup(workgroup.races, workgroup.unfinished_subgroups, shader.workgroup_memory_bytes);
  if (!is_compute) return workgroup;
  thread.running.push_back(&workgroup);
  if (finds_undefined_) workgroup.watch.begin(shader);
  if (settings().poison) poison_workgroup_memory(shader, reinterpret_cast<std::byte*>(arguments.workgroup_memory));
  return workgroup;
}

void CommandProbes::handle(runtime::ThreadContext& context, runtime::ProbedSubgroup& subgroup, uint32_t probe,
                           uint32_t lanes) noexcept {
  if (is_out_of_memory_.load(std::memory_order_relaxed) || (lanes == 0 && probe != runtime::ProbeTable::kEnd)) return;
  try {
    answer({context, *threads_[context.worker()], static_cast<Subgroup&>(subgroup), probe, lanes});
  } catch (const std::exception&) {
    is_out_of_memory_ = true;
  }
}

void CommandProbes::answer(const Call& call) {
  const Probe& probe = call.probe();
  RaceDetector::Subgroup& clock = call.subgroup.races;
  switch (probe.kind) {
    case ProbeKind::Begin: return;
    case ProbeKind::End: return end_subgroup(call);
    case ProbeKind::PrintValues:
    case ProbeKind::Print: return print(call);
    case ProbeKind::BadIndex: return call.add_finding(FindingKind::BadIndex);
    case ProbeKind::VaryingDescriptor: return call.add_finding(FindingKind::VaryingDescriptor);
    case ProbeKind::UnwrittenDescriptor: return call.add_finding(FindingKind::UnwrittenDescriptor);
    case ProbeKind::Access:
      if (probe.memory == MemoryKind::Workgroup) return access_workgroup_memory(call);
      return access_device_memory(call, call.lanes, call.frame().rows[0].wide, probe.runs);
    case ProbeKind::TexelAccess: return access_texels(call);
    case ProbeKind::AtomicDone:
      if (races_ != nullptr) races_->atomic_done(clock, probe.acquires);
      return;
    case ProbeKind::Fence: return RaceDetector::fence(clock, probe.acquires, probe.releases);
    case ProbeKind::SubgroupBarrier: return RaceDetector::subgroup_barrier(clock);
    case ProbeKind::WorkgroupBarrier: return arrive_at_barrier(call);
  }
}

void CommandProbes::end_subgroup(const Call& call) {
  Workgroup& workgroup = *call.subgroup.workgroup;
  if (finds_undefined_ && has_workgroups(call.subgroup.stage)) {
    call.add_if_divergent(workgroup.watch.end_subgroup(call.subgroup.barriers));
  }
  call.thread.subgroups.give_back(call.subgroup);
  if (--workgroup.unfinished_subgroups != 0) return;
  std::erase(call.thread.running, &workgroup);
  call.thread.workgroups.give_back(workgroup);
}

void CommandProbes::arrive_at_barrier(const Call& call) {
  Subgroup& subgroup = call.subgroup;
  RaceDetector::arrive_at_barrier(subgroup.races);
  if (!finds_undefined_ || !has_workgroups(subgroup.stage)) return;
  const Invocation& first = subgroup.invocations[std::countr_zero(call.lanes)];
  call.add_if_divergent(
      subgroup.workgroup->watch.arrive(++subgroup.barriers, {call.index, first}, call.lanes == subgroup.lanes));
}

void CommandProbes::print(const Call& call) {
  Thread& thread = call.thread;
  std::vector<ProbeFrame::Row>& rows = thread.print_values;
  rows.insert(rows.end(), std::begin(call.frame().rows), std::end(call.frame().rows));
  if (call.probe().kind != ProbeKind::Print) return;
  size_t count = 0;
  for (const runtime::PrintArgument& argument : call.probe().arguments) count += argument.scalars;
  std::vector<uint64_t> values(std::min(count, rows.size()));
  const Subgroup& subgroup = call.subgroup;
  const uint64_t serial = thread.next_serial++;
  for_each_bit(call.lanes, [&](uint32_t lane) {
    for (size_t index = 0; index < values.size(); ++index) values[index] = rows[index].wide[lane];
    thread.prints.add(
        {subgroup.stage, subgroup.invocations[lane], call.context.unit_order(), subgroup.serial, lane, serial},
        call.probe(), values);
  });
  rows.clear();
}

void CommandProbes::access_workgroup_memory(const Call& call) {
  const Probe& probe = call.probe();
  const uint32_t* offsets = call.frame().rows[0].narrow;
  if (call.is_wanted_by(kUndefined)) {
    observe::WorkgroupWatch& watch = call.subgroup.workgroup->watch;
    for_each_bit(probe.reads ? watch.unwritten_lanes(call.lanes, offsets, probe.runs) : 0, [&](uint32_t lane) {
      call.thread.findings.add(FindingKind::UnwrittenWorkgroupMemory, {call.actor(lane), offsets[lane]});
    });
    if (probe.writes) watch.write(call.lanes, offsets, probe.runs);
  }
  if (!call.is_wanted_by(kRaces)) return;
  races_->access_workgroup_memory(call.thread.races, call.subgroup.races,
                                  {probe, call.index, call.lanes, nullptr, probe.runs}, offsets,
                                  [&](const RaceDetector::Race& race) { call.add_race(race); });
}

// Lanes that name different descriptors may have texels of different sizes.
void CommandProbes::access_texels(const Call& call) {
  std::array<uint64_t, ProbeFrame::kMaxLanes> addresses;
  for (uint32_t rest = call.lanes; rest != 0;) {
    const Texels texels = take_texels(call.probe(), call.frame(), rest, addresses.data());
    const runtime::ByteRun run{0, texels.size_bytes};
    if (texels.lanes != 0) access_device_memory(call, texels.lanes, addresses.data(), {&run, 1});
  }
}

void CommandProbes::access_device_memory(const Call& call, uint32_t lanes, const uint64_t* addresses,
                                         std::span<const runtime::ByteRun> runs) {
  if (call.is_wanted_by(kRaces)) {
    races_->access(call.thread.races, call.subgroup.races, {call.probe(), call.index, lanes, addresses, runs},
                   [&](const RaceDetector::Race& race) { call.add_race(race); });
  }
  if (!call.is_wanted_by(kHazards)) return;
  auto& by_probe = call.thread.touched[call.subgroup.stage];
  if (by_probe.empty()) by_probe.resize(wanted_[call.subgroup.stage].size());
  if (by_probe[call.index] == nullptr) by_probe[call.index] = std::make_unique<observe::TouchedBytes>();
  by_probe[call.index]->add_lanes(lanes, addresses, runs, call.subgroup.invocations.data());
}

void CommandProbes::finish(std::vector<observe::Footprint>& footprints) {
  races_.reset();
  if (is_out_of_memory_) log(LogLevel::Warn, "out of memory: part of a %s was not checked", command_->name);
  std::erase(threads_, nullptr);
  if (threads_.empty()) return;
  Thread& all = *threads_.front();
  for (const std::unique_ptr<Thread>& thread : std::span(threads_).subspan(1)) {
    all.prints.merge(thread->prints);
    all.findings.merge(thread->findings);
  }
  all.prints.print(command_->name);
  all.findings.report(*command_);

  for_each_probe([&](ShaderStage stage, uint32_t index, const Probe& probe) {
    std::unique_ptr<observe::TouchedBytes> touched;
    for (const std::unique_ptr<Thread>& thread : threads_) {
      if (thread->touched[stage].empty()) continue;
      std::unique_ptr<observe::TouchedBytes> more = std::move(thread->touched[stage][index]);
      if (touched != nullptr && more != nullptr) touched->merge(*more);
      if (touched == nullptr) touched = std::move(more);
    }
    if (touched == nullptr) return;
    footprints.push_back({access_type(stage, probe), touched->bytes(), command_, stage, &probe, touched->witnesses()});
  });
}

}  // namespace scoria::exec
