#include "raster/mesh/draw_queue.h"

#include <algorithm>
#include <cstring>

#include "base/bits.h"
#include "compute/workgroup.h"
#include "runtime/workers.h"

namespace scoria::raster::mesh {
namespace {

// For the payloads and launches of one part of a draw.
constexpr size_t kPartBytes = size_t{1} << 20;
// Task workgroups go to the workers in ranges of about this many invocations.
constexpr uint32_t kRangeInvocations = 512;

void count_batches(const Job& job, FrontJob& geometry) {
  const Plan& plan = *job.plan;
  uint64_t total = 0;
  for (Launch& launch : job.launches) launch.end = total += launch.grid.total();
  // The renderer runs at least one batch of each command, even if it is empty.
  geometry.batch_count = std::max<uint64_t>(divide_up(total, uint64_t{plan.workgroups_per_batch}), 1);
  geometry.primitive_count = total * std::max(plan.max_primitives, plan.mesh->plan.invocations);
  if (geometry.batch_count == 1) return;
  plan.mesh->routine.expect_runs(total * plan.mesh->plan.subgroups);
  if (plan.projection == nullptr) return;
  plan.projection->expect_runs(total * divide_up(plan.max_vertices, plan.mesh->plan.lanes));
}

}  // namespace

DrawQueue::DrawQueue(runtime::Workers& workers, Arena& arena)
    : workers_(workers), arena_(arena), scratch_(workers.count()) {}

const Plan& DrawQueue::plan_for(const DrawBindings& bindings) {
  const DrawBindings& last = planned_bindings_;
  if (plan_ == nullptr || bindings.state != last.state || bindings.stages != last.stages ||
      (plan_->depends_on_descriptors && bindings.resources != last.resources)) {
    plan_ = &make_plan(bindings, arena_);
    planned_bindings_ = bindings;
  }
  return *plan_;
}

uint32_t DrawQueue::prepare(QueuedCommand& command, const Draw& draw, uint32_t view, uint32_t first) {
  const Plan& plan = plan_for(draw.bindings);
  const Grid grid(workgroups_of(draw.range));
  const size_t most_tasks = std::max<size_t>(kPartBytes / (sizeof(Launch) + plan.payload_bytes), 1);
  const size_t launch_count = plan.task != nullptr ? std::min<size_t>(grid.total() - first, most_tasks) : 1;
  Job& job = *arena_.make<Job>(
      Job{.plan = &plan,
          .resources = draw.bindings.resources,
          .scratch = scratch_.data(),
          .view = view,
          .draw_index = draw.range.draw_index,
          .grid = grid,
          .first_task = first,
          .launches = arena_.make_array<Launch>(launch_count),
          .payloads = static_cast<std::byte*>(arena_.allocate(launch_count * plan.payload_bytes, sizeof(uint64_t)))});
  command.geometry.draw = arena_.make<Draw>(draw);
  command.geometry.inputs = arena_.make<FrontInputs>(FrontInputs{.mesh_job = &job});
  if (plan.task != nullptr) {
    add_task_ranges(job, *command.job);
    return first + static_cast<uint32_t>(launch_count);
  }
  job.launches[0].grid = grid;
  std::memset(job.payloads, 0, plan.payload_bytes);
  return grid.total();
}

void DrawQueue::add_task_ranges(const Job& job, const runtime::Job& command) {
  const compute::WorkgroupCode& code = *job.plan->task;
  const auto count = static_cast<uint32_t>(job.launches.size());
  const uint32_t step = divide_up(kRangeInvocations, code.plan.invocations);
  for (uint32_t first = 0; first < count; first += step) {
    task_ranges_.push_back({&job, &command, first, std::min(first + step, count)});
  }
  if (count > step) code.routine.expect_runs(uint64_t{count} * code.plan.subgroups);
}

// A workgroup that is cancelled or stopped launches nothing.
void DrawQueue::run_tasks(const TaskRange& range, runtime::ThreadContext& context) {
  const runtime::Unit unit(context, *range.command, runtime::Phase::Geometry);
  if (unit.cancelled()) return;
  const Job& job = *range.job;
  const Plan& plan = *job.plan;
  std::array<uint32_t, 3> counts{};
  const WorkgroupArguments arguments = job.arguments(counts.data(), nullptr, 0);
  compute::Workgroup workgroup(
      *plan.task, {.resources = job.resources, .workgroup_count = job.grid.counts(), .stage_arguments = &arguments},
      context);
  for (uint32_t launch = range.first_launch; launch < range.end_launch; ++launch) {
    context.counters[runtime::Counter::TaskInvocations] += plan.task->plan.invocations;
    counts = {};
    if (!workgroup.run_alone(job.grid.id_of(job.first_task + launch))) return;
    const Grid grid(counts);
    if (grid.total() == 0) continue;
    job.launches[launch].grid = grid;
    std::byte* payload = job.payload(launch);
    std::fill(std::copy_n(workgroup.memory(), plan.written_payload_bytes, payload), payload + plan.payload_bytes,
              std::byte{0});
  }
}

void DrawQueue::launch(std::span<QueuedCommand> commands) {
  if (plan_ == nullptr) return;
  workers_.parallel_for(
      static_cast<uint32_t>(task_ranges_.size()),
      [&](uint32_t index, runtime::ThreadContext& context) { run_tasks(task_ranges_[index], context); });
  for (QueuedCommand& command : commands) {
    const FrontInputs* inputs = command.geometry.inputs;
    if (inputs != nullptr && inputs->mesh_job != nullptr) count_batches(*inputs->mesh_job, command.geometry);
  }
}

void DrawQueue::reset() {
  plan_ = nullptr;
  task_ranges_.clear();
}

}  // namespace scoria::raster::mesh
