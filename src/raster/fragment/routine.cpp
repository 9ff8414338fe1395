#include "raster/fragment/routine.h"

#include <cstddef>

#include "raster/fragment/coarse.h"
#include "raster/fragment/operations.h"
#include "raster/stage.h"
#include "raster/tile.h"
#include "runtime/routine_context.h"

namespace scoria::raster {
namespace {

using ir::U32;

// The timeout is for one subgroup, not for however many a call lists.
void note_progress(ir::Builder& builder) {
  const U32 offset = offsetof(runtime::RoutineContext, progress);
  const ir::Memory context{builder.context(), ir::kVolatile, {}};
  builder.store(context, offset, builder.load<U32>(context, offset) + 1);
}

void emit_invocation(const FragmentInvocation& invocation, const FragmentShader& shader, const Samples& rasterised) {
  const FragmentOperations operations(invocation);
  const Samples samples = operations.before_shader(rasterised);
  if (shader.stage == nullptr) return;
  const ir::Bool alive = any_covered(samples);
  FragmentEnvironment environment(invocation, shader.sees_tests() ? samples : rasterised, alive);
  operations.shade(shader, environment, alive, [&] { operations.after_shader(samples, environment.outputs()); });
}

void emit_subgroup(const FragmentInvocation& invocation, const FragmentShader& shader) {
  if (invocation.key.shades_each_sample) {
    // Read from memory, so that the shader is not unrolled for each sample.
    invocation.uniforms.builder().for_range(0, invocation.uniforms.sample_count(), [&](const U32& sample) {
      emit_invocation(invocation, shader, {{sample, invocation.lanes.covers(sample)}});
    });
    return;
  }
  Samples samples;
  for (uint32_t sample = 0; sample < invocation.key.samples; ++sample) {
    samples.push_back({sample, invocation.lanes.covers(sample)});
  }
  emit_invocation(invocation, shader, samples);
}

}  // namespace

uint32_t fragment_lane_count(const Stage* stage) {
  return stage != nullptr ? stage->shader().lanes() : kPixelsInSquare;
}

ir::Program build_fragment_routine(const FragmentKey& key, const Stage* stage, std::span<const uint32_t> shader_key) {
  ir::Builder builder(fragment_lane_count(stage));
  const FragmentUniforms uniforms(builder);
  const RecordLayout layout = record_layout_of(key, stage);
  builder.for_range(0, uniforms.argument<U32>(offsetof(FragmentArguments, subgroup_count)), [&](const U32& subgroup) {
    if (stage != nullptr && stage->reflection().has_loops) note_progress(builder);
    const FragmentLanes lanes(uniforms, key, subgroup);
    const Interpolator interpolator(uniforms, key, lanes, layout);
    const FragmentInvocation invocation{uniforms, key, lanes, interpolator};
    const FragmentShader shader{stage, shader_key};
    key.coarse ? emit_coarse_subgroup(invocation, shader, subgroup) : emit_subgroup(invocation, shader);
  });
  return ir::lower(ir::optimize(builder.finish()),
                   {.counted_lanes = stage != nullptr ? stage->shader().subgroup_size() : ir::kMaxLanes});
}

}  // namespace scoria::raster
