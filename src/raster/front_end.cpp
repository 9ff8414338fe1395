#include "raster/front_end.h"

#include <algorithm>
#include <bit>
#include <vector>

#include "base/arena.h"
#include "compiler/routine/routine.h"
#include "raster/front/batch.h"

namespace scoria::raster {
namespace {

// Larger batches shade fewer vertices twice; smaller ones spread a draw over more workers.
constexpr uint32_t kBatchPrimitives = 1024;
constexpr uint32_t kLargeBatchPrimitives = 2048;
constexpr uint32_t kLargeDrawIndices = 64 * 3 * kLargeBatchPrimitives;
constexpr uint32_t kBatchPatches = 32;

// Instances of at most this many vertices share batches. Larger ones fill their subgroups well enough, and gain more
// from per-instance values being uniform.
constexpr uint32_t kMaxMixedInstanceVertices = 256;

constexpr uint32_t kTypicalLanes = 16;

uint32_t piece_primitives(const front::Plan& plan, const DrawRange& range) {
  if (plan.has(ShaderStage::TessControl)) return kBatchPatches;
  return range.count >= kLargeDrawIndices ? kLargeBatchPrimitives : kBatchPrimitives;
}

}  // namespace

void make_front_routines(const DrawBindings& bindings) {
  Arena arena;
  front::make_plan(bindings, {}, arena);
}

struct FrontEnd::Parts {
  explicit Parts(uint32_t worker_count) : scratch(worker_count) {}

  // Makes `plan` and `attributes` those of the bindings.
  void follow(const DrawBindings& next, const front::PlanOptions& next_options) {
    const bool keeps_plan = plan != nullptr && next.state == bindings.state && next.stages == bindings.stages &&
                            next_options == options &&
                            (!plan->depends_on_descriptors || next.resources == bindings.resources);
    if (keeps_plan && next.vertex_buffers == bindings.vertex_buffers) return;
    const front::Plan& next_plan = keeps_plan ? *plan : front::make_plan(next, next_options, arena);
    attributes = front::make_attribute_sources(next_plan, next, arena);
    plan = &next_plan;
    bindings = next;
    options = next_options;
  }

  Arena arena;
  DrawBindings bindings;
  front::PlanOptions options;
  const front::Plan* plan = nullptr;
  const front::AttributeSource* attributes = nullptr;
  std::vector<front::BatchScratch> scratch;
};

FrontEnd::FrontEnd(uint32_t worker_count) : parts_(std::make_unique<Parts>(worker_count)) {}

FrontEnd::~FrontEnd() = default;

FrontJob FrontEnd::prepare(const Draw& draw, uint32_t view_mask, FeedbackTargets* feedback) {
  const DrawRange& range = draw.range;
  const bool mixes_instances = range.instance_count > 1 && range.count <= kMaxMixedInstanceVertices;
  parts_->follow(draw.bindings, {.mixes_instances = mixes_instances, .captures = feedback != nullptr});
  const front::Plan& plan = *parts_->plan;

  const front::IndexSource indices(draw.bindings.indices, range.first, range.count);
  const uint32_t piece_size = piece_primitives(plan, range);
  PreparedDraw& prepared = *parts_->arena.make<PreparedDraw>(
      PreparedDraw{.plan = &plan,
                   .attributes = parts_->attributes,
                   .resources = draw.bindings.resources,
                   .assembler = front::Assembler(plan.topology, indices, plan.restart, piece_size, parts_->arena),
                   .range = range,
                   .base_vertex = indices.has_buffer() ? static_cast<uint32_t>(range.vertex_offset) : range.first,
                   .view_mask = std::max(view_mask, 1U),
                   .mixes_instances = mixes_instances,
                   .feedback = feedback});

  const uint32_t primitives = prepared.assembler.primitive_count();
  if (primitives == 0) return {};
  if (mixes_instances) prepared.instances_per_batch = std::max(piece_size / primitives, 1U);
  // The stipple pattern runs on through a strip, so one worker has to see all of it.
  prepared.batches_per_instance = plan.stipples_strips ? 1 : prepared.assembler.piece_count();
  prepared.batches_per_view =
      uint64_t{prepared.batches_per_instance} * divide_up(range.instance_count, prepared.instances_per_batch);

  const uint32_t views = std::popcount(prepared.view_mask);
  const FrontJob job{&prepared, saturating_product(prepared.batches_per_view, views),
                     saturating_product(uint64_t{primitives} * views, range.instance_count)};
  if (feedback != nullptr) {
    prepared.first_feedback_turn = feedback->turns_given;
    feedback->turns_given += job.batch_count;
  }
  if (job.batch_count > 1) {
    for (const routine::Routine* routine : plan.routines) {
      if (routine != nullptr) routine->expect_runs(job.primitive_count / kTypicalLanes);
    }
  }
  return job;
}

void FrontEnd::run_batch(const FrontJob& job, uint64_t batch, runtime::ThreadContext& context, PrimitiveSink& sink) {
  front::Batch(*job.draw, batch, parts_->scratch[context.worker()], context, sink).run();
}

void FrontEnd::reset() {
  parts_->plan = nullptr;
  parts_->arena.reset();
}

}  // namespace scoria::raster
