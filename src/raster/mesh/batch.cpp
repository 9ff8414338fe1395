#include "raster/mesh/batch.h"

#include <algorithm>
#include <cstring>

#include "base/settings.h"
#include "compute/workgroup.h"
#include "raster/front/primitive_output.h"
#include "raster/mesh/assembler.h"
#include "raster/mesh/job.h"
#include "runtime/probe.h"
#include "runtime/thread_context.h"

namespace scoria::raster::mesh {
namespace {

using runtime::Counter;

// Built-ins are left out, as in the other stages.
void poison_varyings(const OutputLayout& layout, std::byte* outputs) {
  std::fill(outputs + layout.primitive_plane(0), outputs + layout.primitive_plane(kClipDistanceSlot),
            std::byte{runtime::kPoisonByte});
  std::fill(outputs + layout.vertex_plane(0), outputs + layout.vertex_plane(kClipDistanceSlot),
            std::byte{runtime::kPoisonByte});
}

// Runs the launch's workgroups from `first` up to `end`. Gives false if a shader was stopped.
bool run_workgroups(const Job& job, size_t launch, uint32_t first, uint32_t end, Assembler& assembler,
                    runtime::ThreadContext& context) {
  const Plan& plan = *job.plan;
  const Grid& grid = job.launches[launch].grid;
  std::byte* outputs = job.scratch[context.worker()].outputs.reserve(plan.output_bytes);
  const WorkgroupArguments arguments =
      job.arguments(outputs, job.payload(launch), job.first_task + static_cast<uint32_t>(launch));
  compute::Workgroup workgroup(
      *plan.mesh, {.resources = job.resources, .workgroup_count = grid.counts(), .stage_arguments = &arguments},
      context);
  const bool poisons = settings().poison;
  context.counters[Counter::MeshInvocations] += uint64_t{end - first} * plan.mesh->plan.invocations;
  for (uint32_t number = first; number < end; ++number) {
    // What a shader leaves unwritten must not depend on what its thread ran before.
    std::memset(outputs, 0, plan.output_bytes);
    if (poisons) poison_varyings(plan.layout, outputs);
    if (!workgroup.run_alone(grid.id_of(number)) || !assembler.add(outputs)) return false;
  }
  return true;
}

}  // namespace

void run_batch(const Job& job, uint64_t batch, runtime::ThreadContext& context, PrimitiveSink& sink) {
  const Plan& plan = *job.plan;
  BatchScratch& scratch = job.scratch[context.worker()];
  Assembler assembler(plan, scratch, context);
  uint64_t next = batch * plan.workgroups_per_batch;
  const uint64_t end = std::min(next + plan.workgroups_per_batch, job.workgroup_count());
  while (next < end) {
    const auto launch = std::ranges::upper_bound(job.launches, next, {}, &Launch::end);
    const uint64_t start = launch->end - launch->grid.total();
    const uint64_t stop = std::min(end, launch->end);
    if (!run_workgroups(job, launch - job.launches.begin(), static_cast<uint32_t>(next - start),
                        static_cast<uint32_t>(stop - start), assembler, context)) {
      return;
    }
    next = stop;
  }
  if (scratch.primitives.count == 0) return;
  context.counters[Counter::MeshPrimitivesGenerated] += scratch.primitives.count;
  context.counters[Counter::ClippingInvocations] += scratch.primitives.count;
  context.counters[Counter::ClippingPrimitives] +=
      front::PrimitiveOutput(plan.output, job.view, sink, scratch.clipped).write(scratch.primitives, scratch.vertices);
}

}  // namespace scoria::raster::mesh
