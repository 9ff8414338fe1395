#include "raster/fragment/routine.h"

#include <cstddef>
#include <vector>

#include "raster/fragment/blend.h"
#include "raster/fragment/color_output.h"
#include "raster/fragment/depth_stencil.h"
#include "raster/stage.h"
#include "raster/tile.h"
#include "runtime/routine_context.h"

namespace scoria::raster {
namespace {

using ir::Bool;
using ir::F32;
using ir::U32;
using runtime::Counter;
using Samples = std::vector<SampleCoverage>;

ir::Memory context_memory(ir::Builder& builder) {
  return {builder.context(), ir::kExclusive | ir::kAlwaysReadable, {}};
}

// The fragment operations of one subgroup of invocations, in the order that the specification gives.
class InvocationEmitter {
 public:
  InvocationEmitter(const FragmentInvocation& invocation, const Stage* stage, std::span<const uint32_t> shader_key)
      : builder_(invocation.uniforms.builder()),
        invocation_(invocation),
        key_(invocation.key),
        stage_(stage),
        shader_key_(shader_key) {}

  void emit(const Samples& rasterised) {
    Samples samples = rasterised;
    if (key_.tests_early) {
      test(samples, {});
      count_lanes(Counter::FragmentsRejectedEarly, any_covered(rasterised) & !any_covered(samples));
    }
    if (stage_ == nullptr) return;

    const Bool alive = any_covered(samples);
    builder_.when(lanes_that_run(alive), [&] {
      count_lanes(Counter::FragmentInvocations, alive);
      count(Counter::FragmentLanes, builder_.lanes());
      const bool sees_tests = stage_->reflection().modes.post_depth_coverage;
      FragmentEnvironment environment(invocation_, sees_tests ? samples : rasterised, alive);
      stage_->shader().emit(builder_, environment, shader_key_);
      finish(samples, environment.outputs());
    });
  }

 private:
  // If no one could observe it, the shader runs in uncovered lanes too. That saves masks and a branch.
  Bool lanes_that_run(const Bool& alive) const {
    const spirv::Reflection& shader = stage_->reflection();
    if (!shader.needs_helper_lanes) return alive;
    const bool observable = shader.has_loops || shader.has_side_effects || shader.uses_subgroup_operations;
    const bool quads_may_be_empty = key_.has_tests() || key_.shades_each_sample;
    // A square is shaded whole only if each of its quads has a covered pixel.
    const bool has_padding = key_.fill == LaneFill::Quads;
    return (observable && has_padding) || quads_may_be_empty ? invocation_.lanes.any_in_quad(alive) : Bool(true);
  }

  void finish(Samples samples, FragmentOutputs outputs) {
    if (key_.smooth_lines) apply_line_coverage(outputs);
    for (SampleCoverage& sample : samples) sample.covered &= survives_shader(sample.index, outputs);
    if (key_.alpha_to_one) {
      for_each_float_alpha(outputs, [](const F32&) { return F32(1.0F); });
    }
    if (!key_.tests_early) test(samples, outputs);
    for (uint32_t attachment = 0; attachment < kMaxColorAttachments; ++attachment) {
      if (key_.colors[attachment].is_written()) emit_color_output(invocation_, attachment, samples, outputs);
    }
  }

  Bool survives_shader(const U32& sample, const FragmentOutputs& outputs) const {
    Bool survives = outputs.discarded.is_set() ? !outputs.discarded : Bool(true);
    if (outputs.sample_mask.is_set()) survives &= ((outputs.sample_mask >> sample) & 1) != 0;
    if (const ir::Value& alpha = outputs.colors[0][kAlpha]; key_.alpha_to_coverage && alpha.type() == ir::Type::F32) {
      survives &= F32(alpha) * static_cast<float>(key_.samples) > sample.to<F32>() + 0.5F;
    }
    return survives;
  }

  void apply_line_coverage(FragmentOutputs& outputs) const {
    const Interpolator& primitive = invocation_.interpolator;
    const auto [share, across] = primitive.window_weights(invocation_.sample_point(0));
    const F32 length = primitive.line_length();
    const F32 lengthwise = min(share * length + 0.5F, length) - max(share * length - 0.5F, F32(0));
    const F32 reach = invocation_.uniforms.constant<F32>(offsetof(FragmentConstants, smooth_line_reach));
    const F32 coverage = select(primitive.has_flag(kSmoothLine),
                                clamp(reach - abs(across), F32(0), F32(1)) * clamp(lengthwise, F32(0), F32(1)), F32(1));
    for_each_float_alpha(outputs, [&](const F32& alpha) { return alpha * coverage; });
  }

  template <typename Change>
  static void for_each_float_alpha(FragmentOutputs& outputs, const Change& change) {
    const auto apply = [&](texture::Texel& color) {
      if (color[kAlpha].type() == ir::Type::F32) color[kAlpha] = change(F32(color[kAlpha]));
    };
    for (texture::Texel& color : outputs.colors) apply(color);
    for (texture::Texel& color : outputs.second_sources) apply(color);
  }

  void test(Samples& samples, const FragmentOutputs& outputs) {
    for (SampleCoverage& sample : samples) {
      if (key_.has_tests()) sample.covered = emit_depth_stencil(invocation_, sample, outputs);
      count_lanes(Counter::SamplesPassed, sample.covered);
    }
  }

  void count_lanes(Counter counter, const Bool& condition) {
    if (key_.counts) count(counter, pop_count(builder_.ballot(condition)));
  }

  void count(Counter counter, const U32& amount) {
    if (!key_.counts) return;
    const U32 offset = offsetof(runtime::RoutineContext, counters) + static_cast<uint32_t>(counter) * sizeof(uint64_t);
    const ir::Memory context = context_memory(builder_);
    builder_.store(context, offset, builder_.load<ir::U64>(context, offset) + amount.to<ir::U64>());
  }

  ir::Builder& builder_;
  const FragmentInvocation& invocation_;
  const FragmentKey& key_;
  const Stage* stage_;
  std::span<const uint32_t> shader_key_;
};

// The timeout is for one subgroup, not for however many a call lists.
void note_progress(ir::Builder& builder) {
  const U32 offset = offsetof(runtime::RoutineContext, progress);
  const ir::Memory context{builder.context(), ir::kVolatile, {}};
  builder.store(context, offset, builder.load<U32>(context, offset) + 1);
}

void emit_subgroup(const FragmentInvocation& invocation, const Stage* stage, std::span<const uint32_t> shader_key) {
  ir::Builder& builder = invocation.uniforms.builder();
  if (stage != nullptr && stage->reflection().has_loops) note_progress(builder);
  InvocationEmitter emitter(invocation, stage, shader_key);
  if (invocation.key.shades_each_sample) {
    // Read from memory, so that the shader is not unrolled for each sample.
    builder.for_range(0, invocation.uniforms.sample_count(),
                      [&](const U32& sample) { emitter.emit({{sample, invocation.lanes.covers(sample)}}); });
    return;
  }
  Samples samples;
  for (uint32_t sample = 0; sample < invocation.key.samples; ++sample) {
    samples.push_back({sample, invocation.lanes.covers(sample)});
  }
  emitter.emit(samples);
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
    const FragmentLanes lanes(uniforms, key, subgroup);
    const Interpolator interpolator(uniforms, key, lanes, layout);
    emit_subgroup({uniforms, key, lanes, interpolator}, stage, shader_key);
  });
  return ir::lower(ir::optimize(builder.finish()),
                   {.counted_lanes = stage != nullptr ? stage->shader().subgroup_size() : ir::kMaxLanes});
}

}  // namespace scoria::raster
