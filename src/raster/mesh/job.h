#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "raster/mesh/limits.h"
#include "raster/mesh/plan.h"
#include "raster/mesh/routines.h"
#include "runtime/draw_workgroup.h"

namespace scoria::raster::mesh {

struct BatchScratch;

static_assert(kMaxWorkgroupsPerAxis <= 1U << runtime::DrawWorkgroup::kIdBits);

// Counts of workgroups, within the limits.
class Grid {
 public:
  Grid() = default;
  explicit Grid(const std::array<uint32_t, 3>& wanted) {
    for (size_t axis = 0; axis < 3; ++axis) counts_[axis] = std::min(wanted[axis], kMaxWorkgroupsPerAxis);
  }

  const std::array<uint32_t, 3>& counts() const { return counts_; }
  uint32_t total() const {
    return static_cast<uint32_t>(std::min<uint64_t>(uint64_t{counts_[0]} * counts_[1] * counts_[2], kMaxWorkgroups));
  }
  // `number` is below the total.
  std::array<uint32_t, 3> id_of(uint32_t number) const {
    if (number < counts_[0]) return {number, 0, 0};
    const uint32_t row = number / counts_[0];
    return {number % counts_[0], row % counts_[1], row / counts_[1]};
  }

 private:
  std::array<uint32_t, 3> counts_{};
};

// The mesh workgroups of one task workgroup, or of a draw without a task shader.
struct Launch {
  Grid grid;
  uint64_t end = 0;  // their number, with those of the job's earlier launches
};

// One view of a mesh draw, or of as many of its task workgroups as have room for their payloads.
struct Job {
  const Plan* plan = nullptr;
  const spirv::Resources* resources = nullptr;
  BatchScratch* scratch = nullptr;  // by worker
  uint32_t view = 0;
  uint32_t draw_index = 0;
  Grid grid;  // the draw's
  uint32_t first_task = 0;
  std::span<Launch> launches;
  std::byte* payloads = nullptr;  // one for each launch

  std::byte* payload(size_t launch) const { return payloads + launch * plan->payload_bytes; }
  // `task` is 0 for the task shader itself.
  WorkgroupArguments arguments(void* outputs, const std::byte* payload, uint32_t task) const {
    return {outputs, payload, view, draw_index, runtime::DrawWorkgroup{view, draw_index, task}.launch_words()};
  }
  // Once the task shader has run.
  uint64_t workgroup_count() const { return launches.back().end; }
};

}  // namespace scoria::raster::mesh
