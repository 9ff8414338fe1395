#include "raster/front_end.h"

#include <algorithm>
#include <bit>
#include <vector>

#include "base/arena.h"
#include "compiler/routine/routine.h"
#include "raster/front/batch.h"
#include "raster/mesh/batch.h"
#include "raster/mesh/plan.h"
#include "raster/recent_plans.h"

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

// A plan, and what it was made for.
struct KnownPlan {
  const front::Plan& plan;
  DrawBindings bindings;
  front::PlanOptions options;

  bool suits(const DrawBindings& other, front::PlanOptions other_options) const {
    return other.state == bindings.state && other.stages == bindings.stages && other_options == options &&
           (!plan.depends_on_descriptors || other.resources == bindings.resources);
  }
};

uint32_t piece_primitives(const front::Plan& plan, const DrawRange& range) {
  if (plan.has(ShaderStage::TessControl)) return kBatchPatches;
  return range.count >= kLargeDrawIndices ? kLargeBatchPrimitives : kBatchPrimitives;
}

// As one batch of one instance.
PreparedDraw prepare_plainly(const FrontJob& job, const front::Assembler& assembler) {
  const DrawRange& range = job.draw->range;
  const bool has_indices = job.draw->bindings.indices.index_bytes != 0;
  return {.plan = job.inputs->plan,
          .attributes = job.inputs->attributes,
          .resources = job.draw->bindings.resources,
          .assembler = assembler,
          .range = range,
          .base_vertex = has_indices ? static_cast<uint32_t>(range.vertex_offset) : range.first,
          .batches_per_view = 1};
}

front::Assembler assembler_of(const FrontJob& job) {
  const front::Plan& plan = *job.inputs->plan;
  const DrawRange& range = job.draw->range;
  return {plan.topology, front::IndexSource(job.draw->bindings.indices, range.first, range.count),
          piece_primitives(plan, range)};
}

}  // namespace

void make_front_routines(const DrawBindings& bindings) {
  Arena arena;
  if (bindings.draws_meshes()) {
    mesh::make_plan(bindings, arena);
  } else {
    front::make_plan(bindings, {}, arena);
  }
}

struct FrontEnd::Parts {
  explicit Parts(uint32_t worker_count) : scratch(worker_count) {}

  // Makes `inputs` those of the bindings.
  void follow(const DrawBindings& next, front::PlanOptions options) {
    const bool keeps_plan = inputs != nullptr && known->suits(next, options);
    if (keeps_plan && next.vertex_buffers == vertex_buffers) return;
    if (!keeps_plan) known = &plan_for(next, options);
    inputs =
        arena.make<FrontInputs>(FrontInputs{&known->plan, front::make_attribute_sources(known->plan, next, arena)});
    vertex_buffers = next.vertex_buffers;
  }

  const KnownPlan& plan_for(const DrawBindings& bindings, front::PlanOptions options) {
    const KnownPlan*& recent = plans.slot(bindings.state, bindings.stages[ShaderStage::Fragment]);
    if (recent == nullptr || !recent->suits(bindings, options)) {
      recent = arena.make<KnownPlan>(KnownPlan{front::make_plan(bindings, options, arena), bindings, options});
    }
    return *recent;
  }

  Arena arena;
  RecentPlans<KnownPlan> plans;
  const FrontInputs* inputs = nullptr;
  // What `inputs` was made of.
  const KnownPlan* known = nullptr;
  const BufferRange* vertex_buffers = nullptr;
  std::vector<front::BatchScratch> scratch;
};

FrontEnd::FrontEnd(uint32_t worker_count) : parts_(std::make_unique<Parts>(worker_count)) {}

FrontEnd::~FrontEnd() = default;

void FrontEnd::prepare(FrontJob& job, const Draw& draw, uint32_t view_mask, FeedbackTargets* feedback) {
  const DrawRange& range = draw.range;
  const bool mixes_instances = range.instance_count > 1 && range.count <= kMaxMixedInstanceVertices;
  parts_->follow(draw.bindings, {.mixes_instances = mixes_instances, .captures = feedback != nullptr});
  const front::Plan& plan = *parts_->inputs->plan;
  job.draw = &draw;
  job.inputs = parts_->inputs;

  // No topology has more primitives than vertices.
  const uint32_t piece_size = piece_primitives(plan, range);
  if (range.count <= piece_size && range.instance_count == 1 && view_mask == 0 && feedback == nullptr &&
      !(plan.restart && draw.bindings.indices.index_bytes != 0)) {
    job.primitive_count = plan.topology.primitive_count(range.count);
    job.batch_count = job.primitive_count != 0 ? 1 : 0;
    return;
  }

  PreparedDraw& prepared = *parts_->arena.make<PreparedDraw>(prepare_plainly(job, assembler_of(job)));
  job.prepared = &prepared;
  if (plan.restart) prepared.assembler.find_restarts(parts_->arena);
  prepared.view_mask = std::max(view_mask, 1U);
  prepared.mixes_instances = mixes_instances;
  prepared.feedback = feedback;

  const uint32_t primitives = prepared.assembler.primitive_count();
  if (primitives == 0) return;
  if (mixes_instances) prepared.instances_per_batch = std::max(piece_size / primitives, 1U);
  // The stipple pattern runs on through a strip, so one worker has to see all of it.
  prepared.batches_per_instance = plan.stipples_strips ? 1 : prepared.assembler.piece_count();
  prepared.batches_per_view =
      uint64_t{prepared.batches_per_instance} * divide_up(range.instance_count, prepared.instances_per_batch);

  const uint32_t views = std::popcount(prepared.view_mask);
  job.batch_count = saturating_product(prepared.batches_per_view, views);
  job.primitive_count = saturating_product(uint64_t{primitives} * views, range.instance_count);
  if (feedback != nullptr) {
    prepared.first_feedback_turn = feedback->turns_given;
    feedback->turns_given += job.batch_count;
  }
  if (job.batch_count > 1) {
    for (const routine::Routine* routine : plan.routines) {
      if (routine != nullptr) routine->expect_runs(job.primitive_count / kTypicalLanes);
    }
  }
}

void FrontEnd::run_batch(const FrontJob& job, uint64_t batch, runtime::ThreadContext& context, PrimitiveSink& sink) {
  if (job.inputs->mesh_job != nullptr) return mesh::run_batch(*job.inputs->mesh_job, batch, context, sink);
  const auto run = [&](const PreparedDraw& draw) {
    front::Batch(draw, batch, parts_->scratch[context.worker()], context, sink).run();
  };
  job.prepared != nullptr ? run(*job.prepared) : run(prepare_plainly(job, assembler_of(job)));
}

void FrontEnd::reset() {
  parts_->inputs = nullptr;
  parts_->plans.clear();
  parts_->arena.reset();
}

}  // namespace scoria::raster
