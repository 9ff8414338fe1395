#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "rays/pipeline/program.h"
#include "runtime/address_lookup.h"
#include "runtime/batch.h"

namespace scoria::rays {

inline constexpr uint32_t kMaxLaunchInvocations = 1U << 30;

// A table with no data has a null group for every index.
struct Table {
  const std::byte* data = nullptr;
  uint64_t stride_bytes = 0;
  uint32_t size_bytes = 0;
  uint32_t readable_bytes = 0;  // by shaders, which is all that its allocation has
};

// One trace-rays command, cut into tasks for any threads. Make it when the command runs.
class Launch {
 public:
  // The size is not zero. `program` and `resources` must outlive it. Throws Error past a limit, and for a table outside
  // live memory.
  Launch(const Program& program, const VkTraceRaysIndirectCommand2KHR& command, const spirv::Resources& resources,
         runtime::AddressLookup& addresses, uint32_t worker_count);

  const runtime::Tasks& tasks() const { return tasks_; }
  // Call it inside a runtime::Unit, on a context with a Tracer. It returns early after a fault or an interrupt.
  void run_task(uint32_t task, runtime::ThreadContext& context) const;

  const Program& program() const { return program_; }
  const Table& table(runtime::BindingTable which) const { return tables_[static_cast<uint32_t>(which)]; }
  const spirv::Resources& resources() const { return resources_; }
  const std::array<uint32_t, 3>& size() const { return size_; }
  uint32_t lanes() const { return lanes_; }

  // Throws Error past the limits on size.
  const routine::Routine& routine_of(uint32_t shader, runtime::ThreadContext& context) const {
    const routine::Routine* known = routines_[shader].load(std::memory_order_acquire);
    return known != nullptr ? *known : find_routine(shader, context);
  }

 private:
  const routine::Routine& find_routine(uint32_t shader, runtime::ThreadContext& context) const;
  uint32_t lanes_of_tile(uint32_t x, uint32_t y) const;

  const Program& program_;
  const spirv::Resources& resources_;
  std::array<Table, 4> tables_;
  std::array<uint32_t, 3> size_;
  uint32_t lanes_;
  // A subgroup takes a tile of launch ids, and a task takes blocks of tiles, so that neighbours find the same nodes in
  // the cache.
  std::array<uint32_t, 2> tile_;
  std::array<uint32_t, 2> block_;
  std::array<uint32_t, 2> block_counts_;
  uint32_t block_count_;
  uint32_t blocks_per_task_;
  runtime::Tasks tasks_;
  mutable std::vector<std::atomic<const routine::Routine*>> routines_;  // by shader
};

}  // namespace scoria::rays
