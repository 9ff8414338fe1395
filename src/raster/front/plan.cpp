#include "raster/front/plan.h"

#include <algorithm>
#include <bit>

#include "base/error.h"
#include "raster/stage.h"

namespace scoria::raster::front {
namespace {

using spirv::Primitive;

// Read in place of a vertex buffer that is too small for even one element.
alignas(32) constexpr std::byte kNoElement[32] = {};

VkPrimitiveTopology strip_of(Primitive primitive) {
  if (primitive == Primitive::Points) return VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  return primitive == Primitive::Lines ? VK_PRIMITIVE_TOPOLOGY_LINE_STRIP : VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP;
}

ViewportTransform transform_of(const VkViewport& viewport, bool depth_minus_one_to_one) {
  const float half_width = viewport.width / 2;
  const float half_height = viewport.height / 2;
  const float depth_range = viewport.maxDepth - viewport.minDepth;
  constexpr float kScale = kSubpixelsPerPixel;
  return {{half_width * kScale, half_height * kScale, depth_minus_one_to_one ? depth_range / 2 : depth_range},
          {(viewport.x + half_width) * kScale, (viewport.y + half_height) * kScale,
           depth_minus_one_to_one ? (viewport.maxDepth + viewport.minDepth) / 2 : viewport.minDepth}};
}

class Planner {
 public:
  Planner(const DrawBindings& bindings, const PlanOptions& options, Arena& arena)
      : bindings_(bindings), state_(*bindings.state), options_(options), arena_(arena), plan_(*arena.make<Plan>()) {}

  const Plan& make() {
    check_stages();
    plan_.provoking_vertex_last = state_.rasterization.provoking_vertex_last;
    plan_.restart = state_.assembly.primitive_restart;
    plan_.topology = Topology(state_.assembly.topology, state_.assembly.patch_control_points,
                              plan_.provoking_vertex_last, stage(ShaderStage::Geometry) != nullptr);
    corners_each_ = plan_.topology.corners_each();
    plan_last_format();
    SlotSet words = plan_vertex_stage();
    if (stage(ShaderStage::TessControl) != nullptr) words = plan_tessellation(words);
    if (stage(ShaderStage::Geometry) != nullptr) plan_geometry_stage(words);
    plan_output();
    return plan_;
  }

  const Plan& make_for_mesh() {
    plan_.provoking_vertex_last = state_.rasterization.provoking_vertex_last;
    corners_each_ = corners_of(stage(ShaderStage::Mesh)->reflection().modes.output_primitive);
    plan_last_format();
    plan_output();
    return plan_;
  }

 private:
  Stage* stage(ShaderStage index) const { return bindings_.stages[index]; }

  void check_stages() const {
    if (stage(ShaderStage::Vertex) == nullptr) fail_invalid("a draw has no vertex shader");
    const bool tessellates = stage(ShaderStage::TessControl) != nullptr;
    if (tessellates != (stage(ShaderStage::TessEvaluation) != nullptr)) {
      fail_invalid("a draw has only one of the two tessellation shaders");
    }
    if (tessellates != (state_.assembly.topology == VK_PRIMITIVE_TOPOLOGY_PATCH_LIST)) {
      fail_invalid(tessellates ? "a draw with tessellation shaders is not a patch list"
                               : "a draw of patches has no tessellation shaders");
    }
  }

  const Stage* next_stage(ShaderStage index) const {
    for (uint32_t next = stage_index(index) + 1; next <= stage_index(ShaderStage::Geometry); ++next) {
      if (bindings_.stages[next] != nullptr) return bindings_.stages[next];
    }
    return nullptr;
  }

  void plan_last_format() {
    const Stage* last = stage(bindings_.draws_meshes() ? ShaderStage::Mesh : ShaderStage::Geometry);
    if (last == nullptr)
      last = stage(stage(ShaderStage::TessEvaluation) != nullptr ? ShaderStage::TessEvaluation : ShaderStage::Vertex);
    plan_.last_slots = &last->slots();
    RecordFormat& format = plan_.last_format;
    if (options_.captures) format.words = last->slots().captured;
    if (state_.rasterization.discard) return;
    format.projected = 1;
    format.words = format.words | last->slots().fixed_function;
    if (stage(ShaderStage::Fragment) != nullptr) format.varyings = stage(ShaderStage::Fragment)->varyings();
  }

  // Outputs that the next stage does not read are left out, and so never computed.
  RecordFormat output_of(ShaderStage index) const {
    const Stage* next = next_stage(index);
    return next != nullptr ? RecordFormat{.words = stage(index)->slots().outputs & next->slots().inputs}
                           : plan_.last_format;
  }

  template <typename Key>
  void pick_routine(ShaderStage index, const Key& key) {
    Stage& source = *stage(index);
    plan_.depends_on_descriptors |= source.shader().key_words() != 0;
    plan_.routines[index] = &source.routine_for(routine::key_bytes(key), bindings_.resources,
                                                [&](ir::Builder& builder, std::span<const uint32_t> shader_key) {
                                                  emit_routine(builder, {source.shader(), shader_key}, key);
                                                });
  }

  void add_attribute(uint32_t location, VertexKey& key) const {
    const VertexInputState& input = state_.vertex_input;
    const VertexAttribute& attribute = input.attributes[location];
    const format::Info& format = format::info(attribute.format);
    const uint32_t read = stage(ShaderStage::Vertex)->slots().attribute_mask >> location;
    const bool takes_two_locations = format.block_bytes > 16;
    if ((read & (takes_two_locations ? 3 : 1)) == 0) return;
    if (format.kind != format::Kind::Plain && format.kind != format::Kind::SharedExponent) {
      fail_invalid("vertex attribute %u has format %d, which is no vertex format", location, attribute.format);
    }
    const uint32_t bit = 1U << location;
    key.attribute_mask |= bit;
    key.formats[location] = format.id;
    if ((input.per_instance_mask >> attribute.binding & 1) == 0) return;
    key.per_instance_mask |= bit;
    if (input.divisors[attribute.binding] != 1) key.divided_mask |= bit;
  }

  SlotSet plan_vertex_stage() {
    VertexKey key{.output = output_of(ShaderStage::Vertex), .mixes_instances = options_.mixes_instances ? 1U : 0U};
    for_each_bit(state_.vertex_input.attribute_mask, [&](uint32_t location) { add_attribute(location, key); });
    plan_.attribute_mask = key.attribute_mask;
    plan_.vertex_record_bytes = key.output.stride_bytes();
    pick_routine(ShaderStage::Vertex, key);
    return key.output.words;
  }

  // Either tessellation shader may give a mode.
  template <typename T>
  T tessellation_mode(T spirv::ExecutionModes::* mode) const {
    const T from_control = stage(ShaderStage::TessControl)->reflection().modes.*mode;
    return from_control != T{} ? from_control : stage(ShaderStage::TessEvaluation)->reflection().modes.*mode;
  }

  SlotSet plan_tessellation(const SlotSet& input) {
    using Modes = spirv::ExecutionModes;
    const StageSlots& control = stage(ShaderStage::TessControl)->slots();
    PatchFormat& patch = plan_.patch_format;
    patch = {control.patch_outputs, control.outputs, tessellation_mode(&Modes::output_vertices)};
    patch.patch_words.add(kOuterLevelSlot, kSlotCount - kOuterLevelSlot);
    if (patch.vertex_count == 0 || patch.vertex_count > kMaxPatchSize) {
      fail_invalid("the tessellation shaders give a patch %u control points", patch.vertex_count);
    }

    TessellationMode& mode = plan_.tessellation;
    mode.domain = tessellation_mode(&Modes::input_primitive);
    if (mode.domain != Primitive::Triangles && mode.domain != Primitive::Quads && mode.domain != Primitive::Isolines) {
      fail_invalid("neither tessellation shader names a domain");
    }
    mode.spacing = tessellation_mode(&Modes::spacing);
    if (mode.spacing == spirv::Spacing::Unspecified) mode.spacing = spirv::Spacing::Equal;
    mode.point_mode = tessellation_mode(&Modes::point_mode);
    mode.negative_area = (tessellation_mode(&Modes::winding) != spirv::Winding::Clockwise) ==
                         (state_.assembly.domain_origin == VK_TESSELLATION_DOMAIN_ORIGIN_UPPER_LEFT);
    corners_each_ = mode.corners_each();

    plan_.control_lanes = stage(ShaderStage::TessControl)->shader().subgroup_size();
    pick_routine(ShaderStage::TessControl, ControlKey{input, patch});
    const EvaluationKey key{patch, output_of(ShaderStage::TessEvaluation),
                            mode.domain == Primitive::Triangles ? 1U : 0U};
    plan_.evaluation_record_bytes = key.output.stride_bytes();
    pick_routine(ShaderStage::TessEvaluation, key);
    return key.output.words;
  }

  void plan_geometry_stage(const SlotSet& input) {
    const spirv::ExecutionModes& modes = stage(ShaderStage::Geometry)->reflection().modes;
    if (corners_of(modes.input_primitive) != corners_each_) {
      fail_invalid("a geometry shader that takes primitives of %u vertices is given ones of %u",
                   corners_of(modes.input_primitive), corners_each_);
    }
    plan_.geometry_invocations = modes.invocations;
    plan_.geometry_max_vertices = modes.output_vertices;
    plan_.geometry_output = Topology(strip_of(modes.output_primitive), 0, plan_.provoking_vertex_last, false);
    corners_each_ = plan_.geometry_output.corners_each();
    pick_routine(ShaderStage::Geometry, GeometryKey{input, plan_.last_format});
  }

  void plan_output() {
    const RasterizationState& rasterization = state_.rasterization;
    OutputPlan& output = plan_.output;
    output.discards = rasterization.discard;
    if (output.discards) return;
    output.stream = rasterization.stream;
    output.provoking_corner = plan_.provoking_vertex_last ? corners_each_ - 1 : 0;
    plan_.stipples_strips =
        rasterization.line_stipple_enable && plan_.topology.is_line_strip() && stage(ShaderStage::Geometry) == nullptr;
    plan_offsets();
    plan_viewports();

    const uint32_t depth = rasterization.clips_depth() ? uint32_t{kOutsideDepth} : 0;
    // The rasteriser cuts filled triangles to the viewport. Lines and points have a width, so they are clipped here.
    const bool is_filled = corners_each_ == 3 && rasterization.polygon_mode == VK_POLYGON_MODE_FILL;
    output.draws_corners = rasterization.polygon_mode == VK_POLYGON_MODE_POINT;
    output.reject_codes = kOutsideSides | depth | kClipDistances | kCullDistances;
    output.clip_codes = (is_filled ? 0 : uint32_t{kOutsideSides}) | depth | kClipDistances | kNotProjected;
    if (corners_each_ == 1) output.reject_codes |= kNotProjected;
  }

  void plan_offsets() {
    const RecordFormat& format = plan_.last_format;
    const auto offset_of = [&](uint32_t slot) { return format.words.has(slot) ? format.offset_bytes(slot) : 0; };
    OutputPlan& output = plan_.output;
    output.vertex_bytes = format.varyings.vertex_bytes();
    output.perspective_words = format.varyings.perspective_count;
    output.linear_words = format.varyings.linear_count;
    output.position_offset = offset_of(kPositionSlot);
    output.clip_distance_offset = offset_of(kClipDistanceSlot);
    output.clip_distance_count = plan_.last_slots->clip_distance_count;
    output.point_size_offset = offset_of(kPointSizeSlot);
    output.layer_offset = offset_of(kLayerSlot);
    output.viewport_offset = offset_of(kViewportSlot);
    output.primitive_id_offset = offset_of(kPrimitiveIdSlot);
    output.shading_rate_offset = offset_of(kShadingRateSlot);
    if (format.varyings.depends_on_corner()) output.corner_varyings = &format.varyings;
  }

  void plan_viewports() {
    const ViewportState& state = state_.viewport;
    OutputPlan& output = plan_.output;
    const uint32_t count = output.viewport_offset != 0 ? std::max(state.viewport_count, 1U) : 1;
    const std::span<ViewportTransform> transforms = arena_.make_array<ViewportTransform>(count);
    for (uint32_t i = 0; i < count; ++i) transforms[i] = transform_of(state.viewports[i], state.depth_minus_one_to_one);
    output.viewports = transforms.data();
    output.last_viewport = count - 1;
    output.near_plane = state.depth_minus_one_to_one ? -1 : 0;
  }

  const DrawBindings& bindings_;
  const GraphicsState& state_;
  const PlanOptions& options_;
  Arena& arena_;
  Plan& plan_;
  uint32_t corners_each_ = 0;  // of the primitives that leave the stages planned so far
};

AttributeSource source_of(const VertexInputState& input, const VertexAttribute& attribute, const BufferRange& buffer) {
  const uint32_t element_end = attribute.offset_bytes + format::info(attribute.format).block_bytes;
  if (buffer.size_bytes < element_end) return {kNoElement, 0, 0, 1};
  // Routines address an attribute with 32 bits.
  const auto slack_bytes = static_cast<uint32_t>(std::min<uint64_t>(buffer.size_bytes, UINT32_MAX) - element_end);
  const uint32_t stride_bytes = input.strides_bytes[attribute.binding];
  const uint32_t divisor = input.divisors[attribute.binding];
  return {buffer.data + attribute.offset_bytes, stride_bytes != 0 ? slack_bytes / stride_bytes : UINT32_MAX,
          stride_bytes, divisor != 0 ? divisor : UINT32_MAX};
}

}  // namespace

uint32_t corners_of(Primitive primitive) {
  switch (primitive) {
    case Primitive::Points: return 1;
    case Primitive::Lines: return 2;
    case Primitive::Triangles: return 3;
    case Primitive::LinesAdjacency: return 4;
    case Primitive::TrianglesAdjacency: return 6;
    default: return 0;
  }
}

const Plan& make_plan(const DrawBindings& bindings, const PlanOptions& options, Arena& arena) {
  return Planner(bindings, options, arena).make();
}

const Plan& make_mesh_output_plan(const DrawBindings& bindings, Arena& arena) {
  return Planner(bindings, {}, arena).make_for_mesh();
}

const AttributeSource* make_attribute_sources(const Plan& plan, const DrawBindings& bindings, Arena& arena) {
  if (plan.attribute_mask == 0) return nullptr;
  const VertexInputState& input = bindings.state->vertex_input;
  AttributeSource* sources = arena.make_array<AttributeSource>(std::popcount(plan.attribute_mask)).data();
  AttributeSource* next = sources;
  for_each_bit(plan.attribute_mask, [&](uint32_t location) {
    const VertexAttribute& attribute = input.attributes[location];
    *next++ = source_of(input, attribute, bindings.vertex_buffers[attribute.binding]);
  });
  return sources;
}

}  // namespace scoria::raster::front
