#include "raster/draw_plan.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "raster/fragment/routine.h"
#include "raster/stage.h"
#include "runtime/thread_context.h"

namespace scoria::raster {
namespace {

using spirv::BuiltIn;

// In a smaller pass, a second routine would take longer to make than it saves.
constexpr uint64_t kMinPixelsForSquares = uint64_t{512} * 512;
// Past this, new variants of a shader are no longer specialised on its images and samplers.
constexpr uint32_t kMaxSpecialisedVariants = 64;

// The pixels whose centres the viewport holds.
PixelRect pixels_of(const VkViewport& viewport) {
  const auto pixel = [](float edge) {
    return edge > 0 ? static_cast<int32_t>(std::ceil(std::min<float>(edge, kMaxFramebufferPixels) - 0.5F)) : 0;
  };
  const float other_y = viewport.y + viewport.height;
  return {pixel(viewport.x), pixel(std::min(viewport.y, other_y)), pixel(viewport.x + viewport.width),
          pixel(std::max(viewport.y, other_y))};
}

DepthStorage storage_of(const DepthKey& depth) {
  if (!depth.is_used() || depth.tiling != format::Tiling::Tiled) return DepthStorage::None;
  const format::Info& format = format::info_of_id(depth.format);
  if (format.is_float()) return DepthStorage::Float32;
  return format.block_bytes == 2 ? DepthStorage::Unorm16 : DepthStorage::Unorm24;
}

float bias_unit_of(const DepthBias& bias, const format::Info& format) {
  if (bias.unit == VK_DEPTH_BIAS_REPRESENTATION_FLOAT_EXT) return 1;
  if (bias.is_exact && !format.is_float()) return 1.0F / static_cast<float>(1U << format.channels[0].bits);
  // One step of 24 bits could be lost in rounding the sum to a float.
  if (!format.is_float()) return std::max(1.0F / depth_scale_of(format), 0x1p-23F);
  return bias.unit == VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORCE_UNORM_EXT ? 0x1p-24F : 0;
}

// Whether the shader could tell which samples of its fragment, or which fragments of its quad, are covered.
bool sees_coverage(const spirv::Reflection& shader, bool has_several_samples) {
  const auto at_centroid = [](const spirv::IoWord& word) {
    return word.sample_location == spirv::SampleLocation::Centroid;
  };
  return shader.uses_subgroup_operations || shader.input_words(BuiltIn::SampleMask) != 0 ||
         shader.input_words(BuiltIn::HelperInvocation) != 0 ||
         (has_several_samples && (shader.interpolates_explicitly || std::ranges::any_of(shader.inputs, at_centroid)));
}

std::vector<std::byte> variant_key(const FragmentKey& key, std::span<const uint32_t> shader_key) {
  const routine::KeyBytes state_bytes = routine::key_bytes(key);
  const routine::KeyBytes shader_bytes = std::as_bytes(shader_key);
  std::vector<std::byte> bytes(state_bytes.size() + shader_bytes.size());
  std::ranges::copy(shader_bytes, std::ranges::copy(state_bytes, bytes.begin()).out);
  return bytes;
}

}  // namespace

DrawPlan::DrawPlan(const PlanContext& context, const GraphicsState& graphics_state, Stage* stage,
                   std::span<const uint32_t> shader_key, bool counts)
    : state(graphics_state),
      stage_(stage),
      shader_(stage != nullptr ? &stage->reflection() : nullptr),
      variants_(stage != nullptr ? stage->variants() : context.shaderless_routines),
      shader_key_(shader_key),
      key_(fragment_key_of(state, context.rendering, shader_)) {
  key_.counts = counts;
  samples = SamplePattern::of(state.multisample);
  quads_in_subgroup = fragment_lane_count(stage) / kPixelsInQuad;
  squares_in_subgroup = fragment_lane_count(stage) / kPixelsInSquare;
  reads_attachments = shader_ != nullptr && (shader_->reads_input_attachments || state.feedback_loop_aspects != 0);
  plan_viewports(context);
  plan_constants();
  plan_attachments();
  plan_shading_rate(context.rendering);
  plan_depth();
  plan_shading(context.rendering);
  records = record_layout_of(key_, stage);
}

bool DrawPlan::suits(const GraphicsState& other_state, const Stage* stage, std::span<const uint32_t> shader_key,
                     bool counts) const {
  return &other_state == &state && stage == stage_ && counts == key_.counts &&
         std::ranges::equal(shader_key, shader_key_);
}

void DrawPlan::plan_viewports(const PlanContext& context) {
  const Attachment& depth = context.rendering.attachments[kDepthAttachment];
  const bool is_float = !depth.is_used() || depth.surface.format->is_float();
  if (depth.is_used()) depth_resolution = bias_unit_of(state.rasterization.depth_bias, *depth.surface.format);
  const bool unrestricted = is_float && context.rendering.unrestricted_depth;
  const float lowest = unrestricted ? -std::numeric_limits<float>::infinity() : 0;
  const float highest = unrestricted ? std::numeric_limits<float>::infinity() : 1;

  const std::span plans = context.arena.make_array<ViewportPlan>(std::max(state.viewport.viewport_count, 1U));
  for (size_t index = 0; index < plans.size(); ++index) {
    const VkViewport& viewport = state.viewport.viewports[index];
    ViewportPlan& plan = plans[index];
    plan.pixels = pixels_of(viewport).intersection(PixelRect::of(context.rendering.area));
    const DepthClampRange& range = state.viewport.depth_clamp_range;
    const auto [near, far] =
        range.is_set ? std::minmax(range.low, range.high) : std::minmax(viewport.minDepth, viewport.maxDepth);
    plan.min_depth = state.rasterization.depth_clamp ? std::clamp(near, lowest, highest) : lowest;
    plan.max_depth = state.rasterization.depth_clamp ? std::clamp(far, lowest, highest) : highest;
  }
  viewports = plans;
}

void DrawPlan::plan_constants() {
  const DepthStencilState& tests = state.depth_stencil;
  constants.blend_constants = state.blend.constants;
  constants.depth_bounds = tests.depth_bounds;
  std::ranges::copy(tests.stencil_compare_mask, constants.stencil_compare_mask.begin());
  std::ranges::copy(tests.stencil_write_mask, constants.stencil_write_mask.begin());
  std::ranges::copy(tests.stencil_reference, constants.stencil_reference.begin());
  constants.smooth_line_reach = (state.rasterization.line_width + 1) / 2;
}

// Unless the draw reads attachments through descriptors, it finds them all tiled: see TileAttachments.
void DrawPlan::plan_attachments() {
  const auto use = [&](uint32_t attachment, format::Tiling& tiling, bool writes) {
    if (!reads_attachments || is_sparse(tiling)) tiling = format::Tiling::Tiled;
    accessed_attachments |= 1U << attachment;
    if (writes) written_attachments |= 1U << attachment;
  };
  for (uint32_t index = 0; index < kMaxColorAttachments; ++index) {
    if (key_.colors[index].is_written()) use(index, key_.colors[index].tiling, true);
  }
  if (key_.depth.is_used()) use(kDepthAttachment, key_.depth.tiling, key_.depth.write);
  if (key_.tests_stencil()) {
    use(kStencilAttachment, key_.stencil_tiling, key_.stencil[kFront].writes() || key_.stencil[kBack].writes());
  }
}

void DrawPlan::plan_shading_rate(const Rendering& rendering) {
  if (shader_ == nullptr || shader_->runs_per_sample || state.multisample.sample_shading) return;
  const ShadingRateState& rates = state.shading_rate;
  constexpr uint8_t kKeep = VK_FRAGMENT_SHADING_RATE_COMBINER_OP_KEEP_KHR;
  if (rendering.rate_attachment.is_used() && rates.attachment_combiner != kKeep) {
    rate_attachment = &rendering.rate_attachment;
  }
  key_.has_primitive_rates = rates.primitive_combiner != kKeep;
  may_be_coarse = rates.rate != 0 || key_.has_primitive_rates || rate_attachment != nullptr;
}

bool DrawPlan::changes_coverage() const {
  return shader_ != nullptr &&
         (shader_->discards || shader_->output_words(BuiltIn::SampleMask) != 0 || key_.alpha_to_coverage);
}

// Moves as much of the tests as it can before the shader, and from there into the rasteriser.
void DrawPlan::plan_depth() {
  const bool declared_early = shader_ == nullptr || shader_->modes.early_fragment_tests;
  const bool shades_before_tests =
      !declared_early && (shader_->has_side_effects || shader_->output_words(BuiltIn::FragDepth) != 0 ||
                          shader_->output_words(BuiltIn::FragStencilRef) != 0);
  const bool tests_write = key_.depth.write || key_.stencil[kFront].writes() || key_.stencil[kBack].writes();
  const bool writes_must_wait = !declared_early && tests_write && (changes_coverage() || reads_attachments);
  const bool counts_must_wait = !declared_early && key_.counts && changes_coverage();
  key_.tests_early = !shades_before_tests && !writes_must_wait && !counts_must_wait;

  const bool sees_untested_mask =
      shader_ != nullptr && shader_->input_words(BuiltIn::SampleMask) != 0 && !shader_->modes.post_depth_coverage;
  const DepthStorage storage = storage_of(key_.depth);
  if (storage == DepthStorage::None || shades_before_tests) return;
  if (sees_untested_mask && (key_.samples > 1 || may_be_coarse)) return;

  const auto compare = static_cast<VkCompareOp>(key_.depth.compare);
  if (!writes_must_wait && !key_.tests_stencil() && !key_.depth.bounds_test) {
    early_depth = {storage, compare, key_.depth.write};
    key_.depth = {};
    return;
  }
  // The rasteriser sees depths that the routine has yet to write over. Under these operations, what fails against the
  // old depth fails against the new one too.
  const bool is_monotonic = !key_.depth.write || compare != VK_COMPARE_OP_NOT_EQUAL;
  const bool failures_write = key_.stencil[kFront].writes_on_failure() || key_.stencil[kBack].writes_on_failure();
  if (is_monotonic && !failures_write && compare != VK_COMPARE_OP_ALWAYS) early_depth = {storage, compare, false};
}

void DrawPlan::plan_shading(const Rendering& rendering) {
  bool writes_color = false;
  bool reads_color = false;
  bool replaces_colors = true;
  for (uint32_t index = 0; index < kMaxColorAttachments; ++index) {
    const ColorKey& color = key_.colors[index];
    writes_color |= color.is_written();
    reads_color |= color.is_written() && color.reads_destination();
    replaces_colors &= color.is_written() || !rendering.attachments[index].is_used();
  }
  const bool is_watched = key_.counts || (stage_ != nullptr && stage_->shader().instrumented());
  const bool has_side_effects = shader_ != nullptr && shader_->has_side_effects;
  sees_lane_fill = is_watched || (shader_ != nullptr && shader_->uses_subgroup_operations);
  has_routine = writes_color || key_.has_tests() || has_side_effects || is_watched;
  interlocks = shader_ != nullptr && shader_->modes.interlocks;
  is_order_dependent = reads_color || key_.has_tests() || reads_attachments || interlocks;
  may_defer_shading = !key_.has_tests() && !reads_attachments;
  hides_earlier = may_defer_shading && writes_color && replaces_colors && !reads_color && !changes_coverage();
  if (shader_ != nullptr) {
    // Without a depth test a GPU shades every layer. Skipping one could hide a shader that hangs there.
    const bool may_hang_unseen = shader_->has_loops && early_depth.storage == DepthStorage::None;
    may_be_hidden = may_defer_shading && !is_watched && !has_side_effects && !may_hang_unseen &&
                    !sees_coverage(*shader_, key_.samples > 1 || may_be_coarse);
  }
  const uint64_t pixels = uint64_t{rendering.area.extent.width} * rendering.area.extent.height;
  may_fill_with_squares = squares_in_subgroup != 0 && pixels >= kMinPixelsForSquares;
}

const routine::Routine& DrawPlan::find_routine(LaneFill fill, bool constant_w, runtime::ThreadContext& context) const {
  FragmentKey key = key_;
  key.fill = fill;
  key.constant_w = constant_w;
  const routine::Routine& found = variant(key, context);
  routines_[static_cast<size_t>(fill)][constant_w].store(&found, std::memory_order_release);
  return found;
}

const routine::Routine& DrawPlan::coarse_routine(runtime::ThreadContext& context) const {
  if (const routine::Routine* known = coarse_routine_.load(std::memory_order_acquire)) return *known;
  FragmentKey key = key_;
  key.coarse = true;
  key.moves_only_sample = false;
  const routine::Routine& found = variant(key, context);
  coarse_routine_.store(&found, std::memory_order_release);
  return found;
}

const routine::Routine& DrawPlan::variant(const FragmentKey& key, runtime::ThreadContext& context) const {
  const routine::Routine* found = variants_.find(variant_key(key, shader_key_));
  if (found == nullptr) {
    const runtime::Untimed untimed(context);
    std::vector<uint32_t> shader_key(shader_key_.begin(), shader_key_.end());
    if (stage_ != nullptr && variants_.size() >= kMaxSpecialisedVariants) stage_->shader().generalise_key(shader_key);
    found = &variants_.get(variant_key(key, shader_key), [&] {
      routine::Origin origin = stage_ != nullptr ? stage_->origin() : routine::Origin{"depth and stencil", nullptr};
      return std::make_unique<routine::Routine>(build_fragment_routine(key, stage_, shader_key), std::move(origin));
    });
  }
  return *found;
}

}  // namespace scoria::raster
