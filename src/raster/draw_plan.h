#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <span>

#include "base/arena.h"
#include "compiler/routine/variants.h"
#include "raster/fragment/key.h"
#include "raster/fragment/record.h"
#include "raster/tile.h"

namespace scoria::runtime {
class ThreadContext;
}

namespace scoria::raster {

class Stage;

struct ViewportPlan {
  PixelRect pixels;  // within the render area
  float min_depth = 0;
  float max_depth = 1;
};

// How the rasteriser's own depth test reads the attachment.
enum class DepthStorage : uint8_t { None, Unorm16, Unorm24, Float32 };

// The test that comes before fragments are packed into lanes. It either is the whole depth test, or only rejects
// fragments that the routine's test would reject too.
struct EarlyDepth {
  DepthStorage storage = DepthStorage::None;
  VkCompareOp compare = VK_COMPARE_OP_ALWAYS;
  bool write = false;
};

// What the plans of one pass share.
struct PlanContext {
  const Rendering& rendering;
  Arena& arena;
  routine::Variants<>& shaderless_routines;
};

// All that setup, the rasteriser and shading derive from a draw's state. Draws with the same state share one.
class DrawPlan {
 public:
  // The shader key must outlive the plan. With `counts`, the routine counts for queries and sees every fragment.
  DrawPlan(const PlanContext& context, const GraphicsState& graphics_state, Stage* stage,
           std::span<const uint32_t> shader_key, bool counts);

  bool suits(const GraphicsState& other_state, const Stage* stage, std::span<const uint32_t> shader_key,
             bool counts) const;

  // Made on first use, by any worker.
  const routine::Routine& routine(LaneFill fill, bool constant_w, runtime::ThreadContext& context) const {
    const routine::Routine* found = routines_[static_cast<size_t>(fill)][constant_w].load(std::memory_order_acquire);
    return found != nullptr ? *found : find_routine(fill, constant_w, context);
  }

  // For fragments of several pixels, of any size.
  const routine::Routine& coarse_routine(runtime::ThreadContext& context) const;

  bool is_conservative() const {
    return state.rasterization.conservative_mode != VK_CONSERVATIVE_RASTERIZATION_MODE_DISABLED_EXT;
  }
  bool draws_whole_pixel_lines() const {
    return state.rasterization.line_mode == VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT || key_.smooth_lines;
  }

  const GraphicsState& state;
  std::span<const ViewportPlan> viewports;
  SamplePattern samples;
  RecordLayout records;
  FragmentConstants constants;
  EarlyDepth early_depth;
  // The smallest resolvable depth difference, or 0 where it depends on the exponent.
  float depth_resolution = 0;
  uint32_t quads_in_subgroup = 0;
  uint32_t squares_in_subgroup = 0;

  bool has_routine = false;
  bool may_fill_with_squares = false;
  // The routine reads what it writes, so a subgroup must not hold a sample twice.
  bool is_order_dependent = false;
  // The shader has an interlock, so a subgroup must not hold a pixel twice, even with other samples.
  bool interlocks = false;
  // Some of its fragments may have several pixels.
  bool may_be_coarse = false;
  const RateAttachment* rate_attachment = nullptr;  // null if it has no say
  // Shading may be deferred until later draws are rasterised, as it reads no attachment that the rasteriser writes.
  bool may_defer_shading = false;
  // Its fragments have no effect but colour, so those that are overwritten need not be shaded.
  bool may_be_hidden = false;
  // Its fragments replace all colours of their samples, and so hide earlier ones.
  bool hides_earlier = false;
  // Its results or counts depend on which quads share a subgroup.
  bool sees_lane_fill = false;
  // Its shader may read attachments through descriptors.
  bool reads_attachments = false;
  // A bit for each attachment.
  uint32_t accessed_attachments = 0;
  uint32_t written_attachments = 0;

 private:
  void plan_viewports(const PlanContext& context);
  void plan_constants();
  void plan_attachments();
  void plan_shading_rate(const Rendering& rendering);
  void plan_depth();
  void plan_shading(const Rendering& rendering);
  bool changes_coverage() const;
  const routine::Routine& find_routine(LaneFill fill, bool constant_w, runtime::ThreadContext& context) const;
  const routine::Routine& variant(const FragmentKey& key, runtime::ThreadContext& context) const;

  Stage* stage_;
  const spirv::Reflection* shader_;
  routine::Variants<>& variants_;
  std::span<const uint32_t> shader_key_;
  FragmentKey key_;
  mutable std::atomic<const routine::Routine*> routines_[2][2]{};  // by LaneFill and constant_w
  mutable std::atomic<const routine::Routine*> coarse_routine_ = nullptr;
};

}  // namespace scoria::raster
