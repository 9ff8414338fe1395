#include "observe/checks/race_clocks.h"

#include <algorithm>

namespace scoria::observe {
namespace {

WorkgroupClock::SubgroupDetails& details_of(const SubgroupClock& subgroup, Arena& arena) {
  WorkgroupClock& workgroup = *subgroup.workgroup;
  if (workgroup.details == nullptr) {
    workgroup.details = arena.make_array<WorkgroupClock::SubgroupDetails>(workgroup.subgroups).data();
  }
  return workgroup.details.load()[subgroup.serial - workgroup.first_serial];
}

}  // namespace

Invocation WorkgroupClock::invocation(uint32_t serial, uint32_t lane) const {
  const SubgroupDetails* all = details;
  const uint32_t index = serial - first_serial;
  if (all != nullptr && all[index].invocations != nullptr) return all[index].invocations[lane];
  Invocation counted = first_invocation;
  counted.back() += index * lanes + lane;
  return counted;
}

bool WorkgroupClock::has_released(uint32_t serial, uint32_t time) const {
  const SubgroupDetails* all = details;
  return time < released_barrier_time || (all != nullptr && time < all[serial - first_serial].released_time);
}

void SubgroupClock::list_invocations(Arena& arena) {
  const std::span<Invocation> table = arena.make_array<Invocation>(workgroup->lanes);
  for (uint32_t lane = 0; lane < table.size(); ++lane) table[lane] = (*invocations)[lane];
  details_of(*this, arena).invocations = table.data();
}

void SubgroupClock::pass_barriers(uint32_t count) {
  barriers = count;
  if (workgroup->barriers < count) {
    workgroup->barriers = count;
    workgroup->barrier_time = workgroup->latest_time = std::min(workgroup->latest_time, kLastTime) + 1;
  }
  time = lanes_time = release_time = workgroup->barrier_time;
  acquired_stamp = workgroup->observed_stamp;
}

void SubgroupClock::subgroup_barrier() {
  fence(true, true);
  lanes_time = time;
}

void SubgroupClock::fence(bool acquires, bool releases) {
  if (acquires) acquired_stamp = workgroup->observed_stamp;
  if (!releases) return;
  time += time <= kLastTime ? 1 : 0;
  workgroup->latest_time = std::max(workgroup->latest_time, time);
  release_time = time;
}

// Plain stores: the atomic that follows is what other threads see first.
void SubgroupClock::write_atomic(RaceClocks& clocks, Arena& arena, bool releases) {
  fence(false, releases);
  if (release_time > workgroup->barrier_time) {
    details_of(*this, arena).released_time.store(release_time, std::memory_order_release);
  }
  workgroup->released_barrier_time.store(workgroup->barrier_time, std::memory_order_release);
  if (workgroup->first_atomic_stamp == 0) workgroup->first_atomic_stamp = ++clocks.stamp;
}

void SubgroupClock::read_atomic(const RaceClocks& clocks, bool acquires) {
  workgroup->observed_stamp = clocks.stamp;
  fence(acquires, false);
}

RaceClocks::RaceClocks(uint32_t max_subgroups_per_workgroup) : serials_per_workgroup_(max_subgroups_per_workgroup) {}

RaceClocks::Supply RaceClocks::take_chunk() {
  const std::lock_guard lock(mutex_);
  const uint32_t chunk_serials = std::tuple_size_v<Chunk> * serials_per_workgroup_;
  auto serial = static_cast<uint32_t>(chunks_.size() * chunk_serials);
  if (serial + chunk_serials > kMaxSerials) return {};
  Chunk& chunk = *chunks_.emplace_back(std::make_unique<Chunk>());
  for (WorkgroupClock& workgroup : chunk) {
    workgroup.first_serial = serial;
    serial += serials_per_workgroup_;
  }
  return {chunk.data(), chunk.data() + chunk.size()};
}

const WorkgroupClock& RaceClocks::workgroup_of(uint32_t serial, std::vector<const WorkgroupClock*>& known) {
  const uint32_t index = serial / serials_per_workgroup_;
  const uint32_t chunk = index / std::tuple_size_v<Chunk>;
  if (chunk >= known.size()) {
    const std::lock_guard lock(mutex_);
    while (known.size() < chunks_.size()) known.push_back(chunks_[known.size()]->data());
  }
  return known[chunk][index % std::tuple_size_v<Chunk>];
}

}  // namespace scoria::observe
