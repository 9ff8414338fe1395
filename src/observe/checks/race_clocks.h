// What happens before what, within one command.
//
// Each subgroup has a clock, which advances at each barrier and release. An access happens before a later one
//
//   - of the same invocation;
//   - of the same subgroup or workgroup, after a barrier for that group;
//   - if its subgroup then released and wrote an atomic, and the other read an atomic and acquired after that.
//
// The last rule ignores which atomic it was, and all ignore scopes and storage classes. So the clocks see more order
// than there is, and a race may be missed but not invented. In return there are no vector clocks.

#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <vector>

#include "base/arena.h"
#include "observe/checks/invocation.h"

namespace scoria::observe {

// A clock that has run further stamps its accesses with this, so they all count as ordered by the next barrier.
inline constexpr uint32_t kLastTime = 0xFFFF;

// A serial numbers a subgroup in its command. A stamp counts the workgroups that have written an atomic. In a stage
// without workgroups, each subgroup is one.
struct WorkgroupClock {
  // Few subgroups need either.
  struct SubgroupDetails {
    std::atomic<uint32_t> released_time = 0;
    const Invocation* invocations = nullptr;  // null: the last word counts up through the workgroup
  };

  Invocation invocation(uint32_t serial, uint32_t lane) const;
  // Whether an atomic write has made that subgroup's accesses at that time known.
  bool has_released(uint32_t serial, uint32_t time) const;

  Invocation first_invocation{};
  ShaderStage stage = ShaderStage::Compute;
  uint8_t lanes = 0;
  uint16_t subgroups = 0;
  uint32_t slot = 0;
  uint32_t first_serial = 0;

  // Only for the thread that runs it.
  uint32_t latest_time = 0;
  uint32_t barriers = 0;  // that have opened
  uint32_t barrier_time = 0;
  uint32_t observed_stamp = 0;  // at its last atomic read

  std::atomic<uint32_t> released_barrier_time = 0;
  std::atomic<uint32_t> first_atomic_stamp = 0;
  std::atomic<SubgroupDetails*> details = nullptr;
};

class RaceClocks;

// Belongs to the thread that runs the subgroup.
struct SubgroupClock {
  // Unless they count up through the workgroup, call it before the first access, so that others can name them.
  void list_invocations(Arena& arena);

  // `count` is of all that the subgroup has passed. Its first entry after a barrier shows that all have arrived.
  void pass_barriers(uint32_t count);
  void subgroup_barrier();
  void fence(bool acquires, bool releases);
  // The first comes before the atomic happens, and the second afterwards.
  void write_atomic(RaceClocks& clocks, Arena& arena, bool releases);
  void read_atomic(const RaceClocks& clocks, bool acquires);

  WorkgroupClock* workgroup = nullptr;
  const SubgroupInvocations* invocations = nullptr;
  uint32_t serial = 0;
  uint32_t time = 0;
  uint32_t barriers = 0;
  // Accesses before these times are ordered for its lanes, and covered by its next atomic write.
  uint32_t lanes_time = 0;
  uint32_t release_time = 0;
  uint32_t acquired_stamp = 0;
};

// The workgroups of one command, kept until it ends. Thread-safe.
class RaceClocks {
 public:
  // docs/checks.md states it. Later workgroups are not checked.
  static constexpr uint32_t kMaxSerials = 1U << 24;

  // Those that a thread has taken and not used.
  struct Supply {
    WorkgroupClock* next = nullptr;
    WorkgroupClock* end = nullptr;
  };

  explicit RaceClocks(uint32_t max_subgroups_per_workgroup);

  // Only its first serial is set. Null if there are no more.
  WorkgroupClock* add_workgroup(Supply& supply) {
    if (supply.next == supply.end) supply = take_chunk();
    return supply.next != nullptr ? supply.next++ : nullptr;
  }
  // `known` is the caller's own, and spares it the lock.
  const WorkgroupClock& workgroup_of(uint32_t serial, std::vector<const WorkgroupClock*>& known);

  std::atomic<uint32_t> stamp = 0;

 private:
  using Chunk = std::array<WorkgroupClock, 64>;

  Supply take_chunk();

  uint32_t serials_per_workgroup_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Chunk>> chunks_;
};

}  // namespace scoria::observe
