#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "runtime/allocations.h"
#include "runtime/counters.h"
#include "runtime/probe_log.h"
#include "runtime/residency.h"
#include "runtime/shader_info.h"

namespace scoria::runtime {

enum class FaultKind : uint32_t {
  None,
  Timeout,
  BadRead,  // through an address outside live device memory
  BadWrite,
  OutOfBoundsRead,  // through a descriptor, with SCORIA_CHECK=bounds
  OutOfBoundsWrite,
  Internal,  // the driver could not go on

  // Of the acceleration structure at `address`.
  DestroyedStructure,
  FreedStructure,
  DamagedStructure,
  NotTopLevel,
  NotBottomLevel,
  // Of the record with the index `address`, in the BindingTable `binding` of `range_bytes` and the stride `size_bytes`.
  RecordOutOfRange,
  BadGroupHandle,
  // Past the limit in `element`.
  RecursionTooDeep,
  CallsTooDeep,
};

enum class BindingTable : uint8_t { Generation, Miss, Hit, Callable };

// Filled in by generated code just before it stops. When it stops because it was interrupted, it sets only stage and
// site, which then tell the loop it was in.
struct ShaderFault {
  FaultKind kind = FaultKind::None;
  uint32_t stage = 0;  // VkShaderStageFlagBits
  Site site = 0;
  uint32_t size_bytes = 0;  // of the access
  uint64_t address = 0;     // out of bounds: the offset in the descriptor's range
  uint32_t range_bytes = 0;
  uint32_t set = 0;
  uint32_t binding = 0;
  uint32_t element = 0;
  uint32_t slot = 0;  // in the ShaderSet; only for a ray stage
};

// A function of the driver that a routine calls (ir::Op::Call). Must not throw.
using HostFunction = uint64_t (*)(uint64_t, uint64_t, uint64_t, uint64_t);

struct MatrixKernels;

inline constexpr uint32_t kRecentAllocationCount = 32;

// What generated code finds at the address of its context, by offsetof. Only `interrupt` is written by other threads.
struct RoutineContext {
  uint32_t interrupt = 0;    // not zero: stop
  uint32_t unit_serial = 0;  // see UnitState

  // Code that runs several workgroups or batches in one Unit adds 1 for each, which restarts the timeout.
  uint32_t progress = 0;

  ShaderFault fault;

  // Added to without atomics, by generated code and by the driver, and later passed on to the running job's queries.
  Counters counters;
  // By slot of the ShaderSet, for shaders that count: one for each of ShaderInfo::runs. No atomics here either.
  RunCount* const* run_counts = nullptr;

  // A cache of the allocation table. Any entry will do for an access, but it hits most if each instruction has its own.
  AddressRange recent_allocations[kRecentAllocationCount] = {};

  // (context, address, entry): sets recent_allocations[entry] to the allocation that holds the address, or to an
  // empty range, and returns its size.
  HostFunction find_allocation = nullptr;
  // Returns the device clock.
  HostFunction read_clock = nullptr;
  // routine::run_image_access.
  HostFunction run_image_access = nullptr;
  // (context, a bit for each LogName): hands those logs to the job's ProbeHandler, and empties them.
  HostFunction drain_logs = nullptr;
  const MatrixKernels* matrix_kernels = nullptr;
  // (context, RayBlock, lanes, RayQueryRequest): returns the lanes that are at candidates, or kRayQueryFailed.
  HostFunction run_ray_query = nullptr;
  void* tracer = nullptr;  // the thread's rays::Tracer

  // The data() of the device's HeapTables, if it has them.
  const std::byte* page_table = nullptr;
  const std::byte* view_table = nullptr;

  BlockStates block_states;

  ProbeLog logs[kLogCount];
};

static_assert(std::is_standard_layout_v<RoutineContext>);

// A poll that finds `interrupt` set names its loop with one 8-byte store, of the fault's stage and site.
inline constexpr size_t kPollNoteOffset = offsetof(RoutineContext, fault.stage);
static_assert(offsetof(ShaderFault, site) == offsetof(ShaderFault, stage) + sizeof(uint32_t));

}  // namespace scoria::runtime
