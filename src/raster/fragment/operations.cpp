#include "raster/fragment/operations.h"

#include <cstddef>

#include "raster/fragment/blend.h"
#include "raster/fragment/color_output.h"
#include "raster/fragment/depth_stencil.h"
#include "raster/stage.h"
#include "runtime/routine_context.h"

namespace scoria::raster {
namespace {

using ir::Bool;
using ir::F32;
using ir::U32;
using runtime::Counter;

template <typename Change>
void for_each_float_alpha(FragmentOutputs& outputs, const Change& change) {
  const auto apply = [&](texture::Texel& color) {
    if (color[kAlpha].type() == ir::Type::F32) color[kAlpha] = change(F32(color[kAlpha]));
  };
  for (texture::Texel& color : outputs.colors) apply(color);
  for (texture::Texel& color : outputs.second_sources) apply(color);
}

}  // namespace

bool FragmentShader::sees_tests() const { return stage->reflection().modes.post_depth_coverage; }

Samples FragmentOperations::before_shader(const Samples& rasterised) const {
  Samples samples = rasterised;
  if (!key_.tests_early) return samples;
  test(samples, {});
  count_lanes(Counter::FragmentsRejectedEarly, any_covered(rasterised) & !any_covered(samples));
  return samples;
}

void FragmentOperations::shade(const FragmentShader& shader, FragmentEnvironment& environment, const Bool& alive,
                               FunctionRef<void()> finish) const {
  builder_.when(lanes_that_run(shader.stage->reflection(), alive), [&] {
    count_lanes(Counter::FragmentInvocations, alive);
    count(Counter::FragmentLanes, builder_.lanes());
    shader.stage->shader().emit(builder_, environment, shader.key);
    finish();
  });
}

// If no one could observe it, the shader runs in uncovered lanes too. That saves masks and a branch.
Bool FragmentOperations::lanes_that_run(const spirv::Reflection& shader, const Bool& alive) const {
  if (!shader.needs_helper_lanes) return alive;
  const bool observable = shader.has_loops || shader.has_side_effects || shader.uses_subgroup_operations;
  const bool quads_may_be_empty = key_.has_tests() || key_.shades_each_sample;
  // A square is shaded whole only if each of its quads has a covered pixel.
  const bool has_padding = key_.fill == LaneFill::Quads;
  return (observable && has_padding) || quads_may_be_empty ? invocation_.lanes.any_in_quad(alive) : Bool(true);
}

void FragmentOperations::after_shader(Samples samples, FragmentOutputs outputs) const {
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

Bool FragmentOperations::survives_shader(const U32& sample, const FragmentOutputs& outputs) const {
  Bool survives = outputs.discarded.is_set() ? !outputs.discarded : Bool(true);
  if (outputs.sample_mask.is_set()) survives &= ((outputs.sample_mask >> sample) & 1) != 0;
  if (const ir::Value& alpha = outputs.colors[0][kAlpha]; key_.alpha_to_coverage && alpha.type() == ir::Type::F32) {
    survives &= F32(alpha) * static_cast<float>(key_.samples) > sample.to<F32>() + 0.5F;
  }
  return survives;
}

void FragmentOperations::apply_line_coverage(FragmentOutputs& outputs) const {
  const Interpolator& primitive = invocation_.interpolator;
  const auto [share, across] = primitive.window_weights(invocation_.sample_point(0));
  const F32 length = primitive.line_length();
  const F32 lengthwise = min(share * length + 0.5F, length) - max(share * length - 0.5F, F32(0));
  const F32 reach = invocation_.uniforms.constant<F32>(offsetof(FragmentConstants, smooth_line_reach));
  const F32 coverage = select(primitive.has_flag(kSmoothLine),
                              clamp(reach - abs(across), F32(0), F32(1)) * clamp(lengthwise, F32(0), F32(1)), F32(1));
  for_each_float_alpha(outputs, [&](const F32& alpha) { return alpha * coverage; });
}

void FragmentOperations::test(Samples& samples, const FragmentOutputs& outputs) const {
  for (SampleCoverage& sample : samples) {
    if (key_.has_tests()) sample.covered = emit_depth_stencil(invocation_, sample, outputs);
    count_lanes(Counter::SamplesPassed, sample.covered);
  }
}

void FragmentOperations::count_lanes(Counter counter, const Bool& condition) const {
  if (key_.counts) count(counter, pop_count(builder_.ballot(condition)));
}

void FragmentOperations::count(Counter counter, const U32& amount) const {
  if (!key_.counts) return;
  const U32 offset = offsetof(runtime::RoutineContext, counters) + static_cast<uint32_t>(counter) * sizeof(uint64_t);
  const ir::Memory context{builder_.context(), ir::kExclusive | ir::kAlwaysReadable, {}};
  builder_.store(context, offset, builder_.load<ir::U64>(context, offset) + amount.to<ir::U64>());
}

}  // namespace scoria::raster
