#pragma once

#include <array>
#include <cstdint>

#include "vulkan_additions.h"

namespace scoria::raster {

inline constexpr uint32_t kMaxVertexAttributes = 32;
inline constexpr uint32_t kMaxVertexBindings = 32;
inline constexpr uint32_t kMaxViewports = 16;
inline constexpr uint32_t kMaxColorAttachments = 8;
inline constexpr uint32_t kMaxSamples = 8;
inline constexpr uint32_t kMaxPatchSize = 32;

// States are compared as bytes, so every byte has a value.
#pragma GCC diagnostic push
#pragma GCC diagnostic error "-Wpadded"

template <size_t kBytes>
using Padding = std::array<uint8_t, kBytes>;

struct VertexAttribute {
  VkFormat format = VK_FORMAT_UNDEFINED;
  uint16_t offset_bytes = 0;
  uint16_t binding = 0;
};

struct VertexInputState {
  uint32_t attribute_mask = 0;                                     // a bit for each location that is described
  uint32_t per_instance_mask = 0;                                  // a bit for each binding
  std::array<VertexAttribute, kMaxVertexAttributes> attributes{};  // by location
  std::array<uint16_t, kMaxVertexBindings> strides_bytes{};
  std::array<uint32_t, kMaxVertexBindings> divisors{};  // of per-instance bindings
};

struct AssemblyState {
  VkPrimitiveTopology topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  uint32_t patch_control_points = 1;
  VkTessellationDomainOrigin domain_origin = VK_TESSELLATION_DOMAIN_ORIGIN_UPPER_LEFT;
  bool primitive_restart = false;
  Padding<3> padding{};
};

// Where depth is clamped to, if not to the viewport's range.
struct DepthClampRange {
  float low = 0;
  float high = 1;
  bool is_set = false;
  Padding<3> padding{};
};

struct ViewportState {
  uint32_t viewport_count = 0;
  bool depth_minus_one_to_one = false;
  Padding<3> padding{};
  DepthClampRange depth_clamp_range;
  std::array<VkViewport, kMaxViewports> viewports{};
  std::array<VkRect2D, kMaxViewports> scissors{};  // a pipeline's static ones; draws use DrawBindings::scissors
};

enum class DepthClip : uint8_t { UnlessClamped, Enabled, Disabled };

struct DepthBias {
  float constant_factor = 0;
  float clamp = 0;
  float slope_factor = 0;
  VkDepthBiasRepresentationEXT unit = VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORMAT_EXT;
  bool is_exact = false;
  Padding<3> padding{};
};

struct LineStipple {
  uint16_t factor = 1;
  uint16_t pattern = 0xFFFF;
};

struct RasterizationState {
  VkPolygonMode polygon_mode = VK_POLYGON_MODE_FILL;
  VkCullModeFlags cull_mode = VK_CULL_MODE_NONE;
  VkFrontFace front_face = VK_FRONT_FACE_COUNTER_CLOCKWISE;
  VkLineRasterizationModeEXT line_mode = VK_LINE_RASTERIZATION_MODE_DEFAULT_EXT;
  float line_width = 1;
  LineStipple line_stipple;
  DepthBias depth_bias;
  VkConservativeRasterizationModeEXT conservative_mode = VK_CONSERVATIVE_RASTERIZATION_MODE_DISABLED_EXT;
  float extra_overestimation = 0;  // in pixels
  uint32_t stream = 0;
  bool discard = false;
  bool depth_clamp = false;
  DepthClip depth_clip = DepthClip::UnlessClamped;
  bool depth_bias_enable = false;
  bool line_stipple_enable = false;
  bool provoking_vertex_last = false;
  Padding<2> padding{};

  bool clips_depth() const {
    return depth_clip == DepthClip::UnlessClamped ? !depth_clamp : depth_clip == DepthClip::Enabled;
  }
};

// The size of a fragment as shaders and attachments encode it: log2(width) * 4 + log2(height). 0 is one pixel.
using ShadingRate = uint8_t;

struct ShadingRateState {
  ShadingRate rate = 0;
  // VkFragmentShadingRateCombinerOpKHR
  uint8_t primitive_combiner = VK_FRAGMENT_SHADING_RATE_COMBINER_OP_KEEP_KHR;
  uint8_t attachment_combiner = VK_FRAGMENT_SHADING_RATE_COMBINER_OP_KEEP_KHR;
  Padding<1> padding{};
};

struct MultisampleState {
  uint32_t samples = 1;
  uint32_t sample_mask = ~0U;
  float min_sample_shading = 0;  // 0 when sample shading is off
  bool alpha_to_coverage = false;
  bool alpha_to_one = false;
  bool custom_locations_enable = false;
  bool sample_shading = false;
  std::array<VkSampleLocationEXT, kMaxSamples> custom_locations{};  // the same in every pixel
};

struct StencilOps {
  VkStencilOp fail = VK_STENCIL_OP_KEEP;
  VkStencilOp pass = VK_STENCIL_OP_KEEP;
  VkStencilOp depth_fail = VK_STENCIL_OP_KEEP;
  VkCompareOp compare = VK_COMPARE_OP_NEVER;
};

enum Face : uint8_t { kFront, kBack };

struct DepthStencilState {
  bool depth_test = false;
  bool depth_write = false;
  bool depth_bounds_test = false;
  bool stencil_test = false;
  VkCompareOp depth_compare = VK_COMPARE_OP_NEVER;
  std::array<float, 2> depth_bounds{0, 1};
  // By Face.
  std::array<StencilOps, 2> stencil_ops{};
  std::array<uint8_t, 2> stencil_compare_mask{};
  std::array<uint8_t, 2> stencil_write_mask{};
  std::array<uint8_t, 2> stencil_reference{};
  Padding<2> padding{};
};

// An advanced operation stands in both `color_op` and `alpha_op`, and the factors are then unused.
struct BlendEquation {
  VkBlendFactor source_color = VK_BLEND_FACTOR_ONE;
  VkBlendFactor destination_color = VK_BLEND_FACTOR_ZERO;
  VkBlendOp color_op = VK_BLEND_OP_ADD;
  VkBlendFactor source_alpha = VK_BLEND_FACTOR_ONE;
  VkBlendFactor destination_alpha = VK_BLEND_FACTOR_ZERO;
  VkBlendOp alpha_op = VK_BLEND_OP_ADD;
};

struct AdvancedBlend {
  bool source_premultiplied = true;
  bool destination_premultiplied = true;
  uint8_t overlap = VK_BLEND_OVERLAP_UNCORRELATED_EXT;
  bool clamp_results = false;
};

// Masks have a bit for each colour attachment.
struct BlendState {
  uint8_t blend_enable_mask = 0;
  uint8_t write_enable_mask = 0xFF;
  bool logic_op_enable = false;
  Padding<1> padding{};
  VkLogicOp logic_op = VK_LOGIC_OP_COPY;
  std::array<float, 4> constants{};
  std::array<uint8_t, kMaxColorAttachments> write_masks{};  // VkColorComponentFlags
  std::array<BlendEquation, kMaxColorAttachments> equations{};
  std::array<AdvancedBlend, kMaxColorAttachments> advanced{};
};

inline constexpr uint8_t kUnmapped = 0xFF;

// How a fragment shader names the attachments.
struct AttachmentMapping {
  std::array<uint8_t, kMaxColorAttachments> color_locations{0, 1, 2, 3, 4, 5, 6, 7};  // or kUnmapped
};

// Everything but shaders, buffers and descriptors that decides what a draw does. Pipelines and vkCmdSet* commands
// write the same fields, so nothing below the API layer knows which state was dynamic. Fields that a draw does not use
// keep whatever an earlier one left there.
struct GraphicsState {
  VertexInputState vertex_input;
  AssemblyState assembly;
  ViewportState viewport;
  RasterizationState rasterization;
  ShadingRateState shading_rate;
  MultisampleState multisample;
  DepthStencilState depth_stencil;
  BlendState blend;
  AttachmentMapping attachments;
  // The aspects of attachments that the fragment shader may also read as textures or storage images.
  VkImageAspectFlags feedback_loop_aspects = 0;
};

#pragma GCC diagnostic pop

}  // namespace scoria::raster
