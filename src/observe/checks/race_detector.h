// Finds the data races of one command.
//
// Each four bytes that are touched have up to three records of earlier accesses: who, which instruction, and at what
// time on that subgroup's clock. A clock advances at each barrier and release. A new access races with a record if they
// share a byte, one writes, they are not both atomic, and the record does not happen before it. An access happens
// before a later one
//
//   - of the same invocation;
//   - of the same subgroup or workgroup, after a barrier for that group;
//   - if its subgroup then released and wrote an atomic, and the other read an atomic and acquired after that.
//
// The last rule ignores which atomic it was, and all ignore scopes and storage classes. So the detector sees more
// order than there is, and may miss a race but not invent one, and it needs no vector clocks.

#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <deque>
#include <memory>
#include <mutex>
#include <span>
#include <unordered_map>
#include <vector>

#include "base/function_ref.h"
#include "observe/checks/invocation.h"
#include "runtime/probe.h"

namespace scoria::observe {

// The records of 4 KiB of memory. Those of each rank are allocated when the first is needed.
struct ShadowPage {
  static constexpr uint32_t kBytes = 4096;
  static constexpr uint32_t kCellBytes = 4;
  static constexpr uint32_t kRanks = 3;
  using Records = std::array<uint64_t, kBytes / kCellBytes>;

  std::array<std::unique_ptr<Records>, kRanks> ranks;
  std::atomic_flag is_locked;
};

class RaceDetector {
 public:
  // docs/checks.md states both. What lies beyond is not checked.
  static constexpr uint32_t kMaxSubgroups = 1U << 24;
  static constexpr uint32_t kMaxProbes = 1U << 13;

  // A read of workgroup memory that has no records yet.
  struct DeferredRead {
    const runtime::Probe* probe;
    uint64_t record;
    uint32_t lanes;
    std::array<uint32_t, runtime::ProbeFrame::kMaxLanes> offsets_bytes;
  };

  // These three belong to one thread. Outside compute shaders, each subgroup is a workgroup of its own.
  struct Workgroup {
    uint32_t first_serial = 0;
    uint32_t subgroups = 0;  // 0: not checked
    uint32_t latest_time = 0;
    uint32_t barriers = 0;  // that have opened
    uint32_t barrier_time = 0;
    uint32_t observed_stamp = 0;    // at its last atomic read
    std::deque<ShadowPage> memory;  // of workgroup memory
    // Between most pairs of barriers, workgroup memory is only read. So reads are put off until the first write.
    bool defers_reads = true;
    std::vector<DeferredRead> deferred_reads;
  };
  struct Subgroup {
    Workgroup* workgroup = nullptr;
    ShaderStage stage = ShaderStage::Compute;
    std::span<const Invocation> invocations;  // by lane
    uint32_t serial = 0;
    uint32_t time = 0;
    uint32_t barriers = 0;  // that it has arrived at
    bool is_at_barrier = false;
    // Accesses before these times are ordered for its lanes, and covered by its next atomic write.
    uint32_t lanes_time = 0;
    uint32_t release_time = 0;
    uint32_t acquired_stamp = 0;
    bool is_described = false;
  };
  struct Thread {
    std::unordered_map<uint64_t, ShadowPage*> pages;
    std::deque<std::array<Invocation, runtime::ProbeFrame::kMaxLanes>> invocations;
  };

  struct Race {
    ShaderStage earlier_stage;
    uint32_t earlier_probe;
    Invocation earlier_invocation;
    uint32_t lane;     // of the new access
    uint64_t address;  // or the offset in workgroup memory
    bool is_in_one_subgroup;
    bool is_in_one_workgroup;
  };

  // The lanes of one instruction. Each touches `runs` from its address on.
  struct Access {
    const runtime::Probe& probe;
    uint32_t probe_index;
    uint32_t lanes;
    const uint64_t* addresses;
    std::span<const runtime::ByteRun> runs;
  };

  RaceDetector() = default;
  ~RaceDetector();
  RaceDetector(const RaceDetector&) = delete;
  RaceDetector& operator=(const RaceDetector&) = delete;

  // The workgroup may have been used before.
  void begin_workgroup(Workgroup& workgroup, uint32_t subgroups, uint32_t memory_bytes);
  static Subgroup begin_subgroup(Workgroup& workgroup, uint32_t index, ShaderStage stage,
                                 std::span<const Invocation> invocations);

  // Call it for an atomic before the atomic itself happens, and atomic_done afterwards if it reads.
  void access(Thread& thread, Subgroup& subgroup, const Access& access, FunctionRef<void(const Race&)> report);
  // The same for workgroup memory, by offsets and not by `addresses`.
  void access_workgroup_memory(Thread& thread, Subgroup& subgroup, Access access, const uint32_t* offsets_bytes,
                               FunctionRef<void(const Race&)> report);
  void atomic_done(Subgroup& subgroup, bool acquires);
  static void fence(Subgroup& subgroup, bool acquires, bool releases);
  static void subgroup_barrier(Subgroup& subgroup);
  static void arrive_at_barrier(Subgroup& subgroup);

 private:
  class CellChecker;

  // What others need to know about a subgroup, until the command ends. Stamps count the workgroups that have written
  // an atomic.
  struct SubgroupRecord {
    const Invocation* invocations = nullptr;  // null: the last word counts up from that of `first_invocation`
    Invocation first_invocation{};
    uint32_t first_serial = 0;  // of its workgroup
    ShaderStage stage = ShaderStage::Compute;
    std::atomic<uint32_t> released_time = 0;
    // In a workgroup's first record only.
    std::atomic<uint32_t> released_barrier_time = 0;
    std::atomic<uint32_t> first_atomic_stamp = 0;
  };
  static constexpr uint32_t kChunkRecords = 2048;
  using Chunk = std::array<SubgroupRecord, kChunkRecords>;

  SubgroupRecord& record(uint32_t serial) const {
    return (*chunks_[serial / kChunkRecords].load(std::memory_order_acquire))[serial % kChunkRecords];
  }
  static void leave_barrier(Subgroup& subgroup);
  void describe(Thread& thread, Subgroup& subgroup);
  void publish(Subgroup& subgroup);
  ShadowPage& device_page(Thread& thread, uint64_t number);

  std::atomic<uint64_t> next_serial_ = 0;
  std::atomic<uint32_t> stamp_ = 0;
  std::mutex mutex_;
  std::array<std::atomic<Chunk*>, kMaxSubgroups / kChunkRecords> chunks_{};
  std::unordered_map<uint64_t, ShadowPage> pages_;
};

}  // namespace scoria::observe
