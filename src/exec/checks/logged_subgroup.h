// What the readers of both logs know of a command and its subgroups.

#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "exec/checks/log_reader.h"
#include "observe/checks/address_map.h"
#include "observe/checks/race_detector.h"

namespace scoria::exec {

// Shared by the threads of one command.
struct ProbedCommand {
  struct Races {
    Races(observe::ShadowPool& given, uint32_t max_subgroups) : pool(given), clocks(max_subgroups), memory(given) {}

    observe::ShadowPool& pool;
    observe::RaceClocks clocks;
    observe::ShadowMemory memory;
  };

  static uint32_t subgroups_per_workgroup(const runtime::ProbeTable& table) {
    const auto [x, y, z] = table.workgroup_size;
    return divide_up(x * y * z, table.lanes);
  }

  std::vector<const runtime::ProbeTable*> tables;  // by slot
  std::unique_ptr<Races> races;                    // null if none is possible
};

struct LoggedSubgroup {
  // Takes the values of a Begin after its first two.
  [[gnu::always_inline]] void begin(LogReader& log, const ProbedCommand& command) {
    const uint32_t place = log.take_word();
    slot = place / runtime::kPlacesPerSlot;
    index = place % runtime::kPlacesPerSlot;
    table = command.tables[slot];
    stage = table->stage;
    probes = table->probes.data();
    lanes = log.word();
    barriers = 0;
#pragma GCC unroll 4
    for (uint32_t word = 0; word < std::tuple_size_v<observe::Invocation>; ++word)
      invocations.set(word, log.take_words());
    clock.invocations = nullptr;
  }

  // For the first of its workgroup.
  void describe_workgroup(observe::WorkgroupClock& workgroup) const {
    workgroup.first_invocation = invocations[0];
    workgroup.stage = stage;
    workgroup.slot = slot;
    workgroup.lanes = static_cast<uint8_t>(table->lanes);
    workgroup.subgroups = has_workgroups(stage) ? ProbedCommand::subgroups_per_workgroup(*table) : 1;
  }

  // Most subgroups of most shaders never need their clock, so it starts at its first use.
  observe::SubgroupClock& current_clock(observe::WorkgroupClock& workgroup, Arena& arena) {
    if (clock.invocations == nullptr) {
      clock = {&workgroup, &invocations, workgroup.first_serial + index};
      if (!invocations.counts_up_from(workgroup.first_invocation.back() + index * workgroup.lanes))
        clock.list_invocations(arena);
    }
    if (barriers > clock.barriers) clock.pass_barriers(barriers);
    return clock;
  }

  observe::ShaderFindings::Actor actor(uint32_t probe, uint32_t lane) const { return {slot, probe, invocations[lane]}; }

  uint64_t key = 0;
  ShaderStage stage = ShaderStage::Compute;
  uint32_t slot = 0;
  uint32_t index = 0;  // in its workgroup
  const runtime::ProbeTable* table = nullptr;
  const runtime::Probe* probes = nullptr;
  uint32_t lanes = 0;
  uint32_t barriers = 0;  // that it has passed
  observe::SubgroupClock clock;
  observe::SubgroupInvocations invocations;
};

// For the probes that order accesses.
inline void advance_clock(observe::SubgroupClock& clock, const runtime::Probe& probe, observe::RaceClocks& clocks,
                          Arena& arena) {
  switch (probe.kind) {
    case runtime::ProbeKind::AtomicWrite: return clock.write_atomic(clocks, arena, probe.releases);
    case runtime::ProbeKind::AtomicRead: return clock.read_atomic(clocks, probe.acquires);
    case runtime::ProbeKind::Fence: return clock.fence(probe.acquires, probe.releases);
    default: return clock.subgroup_barrier();
  }
}

// The subgroups of one thread, by their keys. A key serves one subgroup after another.
template <typename Subgroup>
class SubgroupsByKey {
 public:
  // Subgroups mostly take their turns in the same order as last time.
  [[gnu::always_inline]] Subgroup& operator[](uint64_t key) {
    if (last_ == nullptr || last_->subgroup.key != key)
      last_ = last_ != nullptr && last_->next->subgroup.key == key ? last_->next : look_up(key);
    return last_->subgroup;
  }

 private:
  struct Keyed {
    Keyed* next = this;
    Subgroup subgroup;
  };

  [[gnu::noinline]] Keyed* look_up(uint64_t key) {
    Keyed*& found = by_key_[key];
    if (found == nullptr) found = all_.emplace_back(std::make_unique<Keyed>()).get();
    found->subgroup.key = key;
    if (last_ != nullptr) last_->next = found;
    return found;
  }

  Keyed* last_ = nullptr;
  observe::AddressMap<Keyed> by_key_;
  std::vector<std::unique_ptr<Keyed>> all_;
};

}  // namespace scoria::exec
