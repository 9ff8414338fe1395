#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace scoria::spirv {

inline constexpr uint32_t kMaxLocations = 32;
inline constexpr uint32_t kMaxClipAndCullDistances = 8;
inline constexpr uint32_t kMaxMeshOutputs = 256;  // vertices, and primitives

// The built-ins that a stage supplies or consumes. The translator computes the others: the subgroup's size, lane index
// and masks, the workgroup's size and the device index.
enum class BuiltIn : uint8_t {
  None,
  Position,
  PointSize,
  ClipDistance,
  CullDistance,
  Layer,
  ViewportIndex,
  ViewIndex,
  PrimitiveId,
  VertexIndex,
  InstanceIndex,
  BaseVertex,
  BaseInstance,
  DrawIndex,
  InvocationId,
  PatchVertices,
  TessLevelOuter,
  TessLevelInner,
  TessCoord,
  PrimitiveIndices,  // of a mesh shader's points, lines or triangles
  CullPrimitive,
  FragCoord,
  PointCoord,
  FrontFacing,
  HelperInvocation,  // as the shader starts
  SampleId,
  SamplePosition,
  SampleMask,
  FragDepth,
  FragStencilRef,
  BaryCoord,
  BaryCoordNoPersp,
  FullyCovered,
  ShadingRate,
  PrimitiveShadingRate,
  NumWorkgroups,
  WorkgroupId,
  LocalInvocationId,
  LocalInvocationIndex,
  GlobalInvocationId,
  NumSubgroups,
  SubgroupId,
  LaunchId,
  LaunchSize,
  WorldRayOrigin,
  WorldRayDirection,
  ObjectRayOrigin,
  ObjectRayDirection,
  RayTmin,
  RayTmax,
  RayFlags,
  CullMask,
  InstanceId,
  InstanceCustomIndex,
  GeometryIndex,
  ObjectToWorld,
  WorldToObject,
  HitKind,
  HitVertexPositions,
};

enum class NumberKind : uint8_t { Float, Signed, Unsigned, Bool };
enum class Interpolation : uint8_t { Perspective, Linear, Flat };
enum class SampleLocation : uint8_t { Centre, Centroid, Sample };

// One 32-bit word of a stage's inputs or outputs. A 16-bit number is widened to 32 bits. A 64-bit number is two flat
// words, the low one first.
struct IoWord {
  uint32_t index = 0;  // in Reflection::inputs or outputs
  BuiltIn built_in = BuiltIn::None;
  uint8_t location = 0;     // below kMaxLocations; 0 for a built-in
  uint8_t component = 0;    // below 4, or a built-in's vector component or array element
  uint8_t blend_index = 0;  // 1 for the second source of dual-source blending
  NumberKind kind = NumberKind::Float;
  uint8_t declared_bits = 32;
  Interpolation interpolation = Interpolation::Perspective;
  SampleLocation sample_location = SampleLocation::Centre;
  bool per_patch = false;
  bool per_primitive = false;  // between a mesh shader and a fragment shader
  bool per_vertex = false;     // the shader picks a vertex of the patch or primitive, or an element of a mesh
  bool accessed = false;       // if not, the shader neither reads nor writes it
  uint8_t stream = 0;
  bool captured = false;  // by transform feedback, at the place below
  uint8_t xfb_buffer = 0;
  uint32_t xfb_offset_bytes = 0;
  uint32_t xfb_stride_bytes = 0;
};

enum class Primitive : uint8_t {
  Unspecified,
  Points,
  Lines,
  LinesAdjacency,
  Triangles,
  TrianglesAdjacency,
  Quads,
  Isolines,
};
enum class Spacing : uint8_t { Unspecified, Equal, FractionalEven, FractionalOdd };
enum class Winding : uint8_t { Unspecified, Clockwise, CounterClockwise };
enum class DerivativeGroup : uint8_t { None, Quads, Linear };

// Either tessellation stage may give any of the tessellation modes.
struct ExecutionModes {
  std::array<uint32_t, 3> workgroup_size{1, 1, 1};
  // With Quads, the stage gives each four lanes a 2x2 square of local invocation ids.
  DerivativeGroup derivative_group = DerivativeGroup::None;
  Primitive input_primitive = Primitive::Unspecified;   // a geometry shader's input, or the tessellation domain
  Primitive output_primitive = Primitive::Unspecified;  // Points, Lines or Triangles
  uint32_t output_vertices = 0;
  uint32_t output_primitives = 0;  // of a mesh shader
  uint32_t invocations = 1;
  Spacing spacing = Spacing::Unspecified;
  Winding winding = Winding::Unspecified;
  bool point_mode = false;
  bool transform_feedback = false;
  bool early_fragment_tests = false;
  bool post_depth_coverage = false;
  bool interlocks = false;  // by sample, pixel or shading rate, ordered or not
  bool requires_full_quads = false;
};

// What the rest of the pipeline needs to know about a shader.
struct Reflection {
  ExecutionModes modes;
  // Members of built-in blocks that the shader never touches are left out.
  std::vector<IoWord> inputs;
  std::vector<IoWord> outputs;
  uint32_t workgroup_memory_bytes = 0;
  uint32_t workgroup_matrix_bytes = 0;  // cooperative matrices, after those and aligned to 64; a multiple of 64
  uint32_t task_payload_bytes = 0;      // a task shader has it at the start of its workgroup memory
  bool discards = false;                // kills or demotes
  bool has_side_effects = false;        // writes a buffer or an image
  bool has_barriers = false;            // calls Environment::barrier
  bool has_loops = false;               // or calls that are not inlined, which can take as long
  bool needs_helper_lanes = false;      // derivatives, implicit levels of detail or quad operations
  bool uses_subgroup_operations = false;
  bool reads_lane_built_ins = false;  // the subgroup's size, or the lane's index or masks
  bool reads_input_attachments = false;
  bool interpolates_explicitly = false;  // calls Environment::interpolate
  bool runs_per_sample = false;          // SampleId, SamplePosition or an input decorated Sample

  // The number of words of that built-in; 0 if the shader has none.
  uint32_t input_words(BuiltIn built_in) const { return count(inputs, built_in); }
  uint32_t output_words(BuiltIn built_in) const { return count(outputs, built_in); }
  // Whether it would notice if two subgroups ran as one.
  bool can_tell_subgroups() const {
    return uses_subgroup_operations || reads_lane_built_ins || input_words(BuiltIn::SubgroupId) != 0 ||
           input_words(BuiltIn::NumSubgroups) != 0;
  }

 private:
  static uint32_t count(const std::vector<IoWord>& words, BuiltIn built_in) {
    uint32_t total = 0;
    for (const IoWord& word : words) total += word.built_in == built_in ? 1 : 0;
    return total;
  }
};

}  // namespace scoria::spirv
