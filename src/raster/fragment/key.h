// The state that changes a fragment routine's code. Whatever has no effect is left zero, so that draws share routines.

#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>

#include "compiler/spirv/reflection.h"
#include "format/surface.h"
#include "raster/fragment/arguments.h"

namespace scoria::raster {

struct BlendKey {
  struct Term {
    uint8_t source = VK_BLEND_FACTOR_ONE;
    uint8_t destination = VK_BLEND_FACTOR_ZERO;
    uint8_t op = VK_BLEND_OP_ADD;
    bool operator==(const Term&) const = default;
  };
  Term color;
  Term alpha;
  uint8_t advanced_op = 0;  // counted from VK_BLEND_OP_ZERO_EXT, plus one
  AdvancedBlend advanced;

  bool is_enabled() const { return advanced_op != 0 || color != Term() || alpha != Term(); }
  VkBlendOp advanced_operation() const { return static_cast<VkBlendOp>(VK_BLEND_OP_ZERO_EXT + advanced_op - 1); }
};

struct ColorKey {
  format::Id format = 0;  // 0: not written
  format::Tiling tiling{};
  uint8_t location = 0;
  uint8_t write_mask = 0;  // 0xF if it has every channel of the format
  uint8_t logic_op = VK_LOGIC_OP_COPY;
  BlendKey blend;

  bool is_written() const { return format != 0; }
  bool reads_destination() const { return write_mask != 0xF || logic_op != VK_LOGIC_OP_COPY || blend.is_enabled(); }
};

struct StencilKey {
  uint8_t fail = VK_STENCIL_OP_KEEP;
  uint8_t pass = VK_STENCIL_OP_KEEP;
  uint8_t depth_fail = VK_STENCIL_OP_KEEP;
  uint8_t compare = VK_COMPARE_OP_ALWAYS;

  bool operator==(const StencilKey&) const = default;
  bool writes_on_failure() const { return fail != VK_STENCIL_OP_KEEP || depth_fail != VK_STENCIL_OP_KEEP; }
  bool writes() const { return writes_on_failure() || pass != VK_STENCIL_OP_KEEP; }
};

struct DepthKey {
  format::Id format = 0;  // 0: depth is neither read nor written
  format::Tiling tiling{};
  uint8_t compare = VK_COMPARE_OP_ALWAYS;
  bool write = false;
  bool bounds_test = false;

  bool is_used() const { return format != 0; }
};

struct FragmentKey {
  LaneFill fill = LaneFill::Quads;
  bool constant_w = false;  // with LaneFill::Squares: w is the same all over the primitive, so nothing is divided by it
  uint8_t samples = 1;
  bool coarse = false;               // with LaneFill::Quads: see coarse.h
  bool has_primitive_rates = false;  // records carry them
  bool has_inner_spans = false;      // records carry them, for FullyCovered
  bool shades_each_sample = false;
  bool moves_only_sample = false;  // there is one sample, at a custom location
  bool alpha_to_coverage = false;
  bool alpha_to_one = false;
  bool smooth_lines = false;
  bool counts = false;       // samples and invocations, for queries
  bool tests_early = false;  // depth and stencil come before the shader
  DepthKey depth;
  format::Tiling stencil_tiling{};
  std::array<StencilKey, 2> stencil{};  // by Face
  std::array<ColorKey, kMaxColorAttachments> colors{};

  bool tests_stencil() const { return stencil[kFront] != StencilKey() || stencil[kBack] != StencilKey(); }
  bool has_tests() const { return depth.is_used() || tests_stencil(); }
};

// The attachments' part of the key: all but `fill`, `constant_w`, `counts`, `tests_early` and the shading rate's.
// The shader may be null.
FragmentKey fragment_key_of(const GraphicsState& state, const Rendering& rendering, const spirv::Reflection* shader);

// The greatest value of a fixed-point depth format, and 0 for floating point.
constexpr float depth_scale_of(const format::Info& format) {
  return format.is_float() ? 0 : static_cast<float>((1U << format.channels[0].bits) - 1);
}

}  // namespace scoria::raster
