#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "base/function_ref.h"
#include "compiler/routine/routine.h"
#include "compiler/spirv/shader.h"
#include "compute/code_traits.h"

namespace scoria::compute {

// What a compute routine is called with.
struct Arguments {
  const spirv::Resources* resources = nullptr;
  std::byte* workgroup_memory = nullptr;
  std::array<uint32_t, 3> workgroup_count{};
  std::array<uint32_t, 3> workgroup{};
  const void* stage_arguments = nullptr;  // of a task or mesh shader
  uint32_t row_end = 0;                   // for a row: the x after its last workgroup
  uint32_t subgroup = 0;                  // in a routine that suspends, the one to run; in another, the first

  // The rest is for routines that yield.
  uint32_t spin_iterations = 0;  // of a wait loop, from where this call resumes it to its next Yield
  // Without barriers, a call runs many subgroups. If one yields, the call says which, so that the others can be run
  // apart from it. From then on, each call must return at the end of its subgroup.
  uint32_t running_x = 0;
  uint32_t running_subgroup = 0;
  uint32_t stops_after_subgroup = 0;
};

// A wait loop first yields after this many iterations. That is far more than a compare-and-swap needs to succeed in
// every lane of a subgroup, so such retries keep their order.
inline constexpr uint32_t kSpinIterations = 256;

// How a shader's invocations are divided among calls of its routine.
struct WorkgroupPlan {
  WorkgroupPlan(const spirv::Shader& shader, uint32_t lane_count);

  uint32_t invocations;
  // Of the routine. A subgroup here is that many invocations, and may be two of the shader's (execution_width.h).
  uint32_t lanes;
  uint32_t subgroups;
  uint32_t memory_bytes;
  uint32_t matrix_bytes = 0;  // after those; they need no clearing
  // Subgroups must wait for each other.
  bool has_barriers;
  // One call runs a row of workgroups, as they need nothing done between them. Otherwise it runs at most one.
  bool runs_rows;
  // A band is the fewest subgroups that hold whole rows of invocations. A call takes one band through all its
  // workgroups before the next, and so walks along the rows of an image or a matrix.
  uint32_t subgroups_per_band;
};

struct RoutineForm {
  const WorkgroupPlan& plan;
  bool will_yield;
};

// Writes a shader's routine with a WorkgroupEnvironment. It may be asked for several forms.
using RoutineWriter = FunctionRef<ir::Function(const RoutineForm&)>;

// The routine for one combination of descriptors, and what is known about it.
struct WorkgroupCode {
  // `key` is as for spirv::Shader::emit. Throws Error past the limits on size.
  WorkgroupCode(const spirv::Shader& shader, std::span<const uint32_t> key, routine::Origin origin);
  WorkgroupCode(const spirv::Shader& shader, RoutineWriter write, routine::Origin origin);

  routine::Routine routine;
  CodeTraits traits;
  WorkgroupPlan plan;
};

}  // namespace scoria::compute
