#pragma once

#include <cstdint>

#include "compiler/ir/builder.h"
#include "compiler/spirv/reflection.h"

namespace scoria::spirv {

// Where InterpolateAtCentroid, InterpolateAtSample or InterpolateAtOffset wants an input.
struct InterpolationPoint {
  enum class Kind : uint8_t { Centroid, Sample, Offset };
  Kind kind = Kind::Centroid;
  ir::U32 sample;
  ir::F32 offset_x;  // in pixels, from the centre
  ir::F32 offset_y;
};

// The stage's side of a shader. Each function emits code at the builder's current position, which may be deep inside
// the shader's control flow: it may use values made before Shader::emit, but must not keep its own for a later call.
// Equal arithmetic and equal constant loads are merged anyway. A stage overrides what it has; the rest throws Error.
// `vertex` is set where IoWord::per_vertex is. It may vary between lanes, and is below the declared array length,
// which can exceed the number of vertices present.
class Environment {
 public:
  virtual ~Environment() = default;

  // The uniform address of the command's Resources.
  virtual ir::Address resources() = 0;

  // F32 or I32, taken as bits whichever it is; Bool for FrontFacing, HelperInvocation and FullyCovered.
  // Fragment lanes 4q to 4q + 3 are a quad: top left, top right, bottom left, bottom right.
  virtual ir::Value input(const IoWord& word, const ir::U32& vertex) = 0;

  // F32 for a Float word, otherwise I32. A tessellation control shader calls it at each store. A geometry shader calls
  // it for each accessed word of the stream before emit_vertex. The others call it once for each accessed word as they
  // end, outside all their control flow, so the value may be kept and used after Shader::emit.
  // A mesh shader calls it at each store, with any number as `vertex`, and with a Bool for CullPrimitive.
  virtual void set_output(const IoWord& word, const ir::U32& vertex, const ir::Value& value);

  // Tessellation control and mesh: what any invocation of the patch or workgroup last stored.
  virtual ir::Value output(const IoWord& word, const ir::U32& vertex);

  // Tessellation control and the stages with workgroups: waits for the rest of the workgroup or patch.
  virtual void barrier();

  // The uniform address of Reflection::workgroup_memory_bytes bytes, aligned to 64, that are zero when the workgroup
  // starts and that no other thread uses.
  virtual ir::Address workgroup_memory();

  // Task. The counts of the workgroup's first invocation decide, here and below.
  virtual void launch_mesh_workgroups(const std::array<ir::U32, 3>& counts);
  // Mesh.
  virtual void set_mesh_counts(const ir::U32& vertices, const ir::U32& primitives);
  // Mesh: the uniform address of Reflection::task_payload_bytes bytes, which do not change.
  virtual ir::Address task_payload();

  // Ray stages: the uniform address of the runtime::RayArguments. A shader calls others by suspending.
  virtual ir::Address ray_arguments();

  // Geometry.
  virtual void emit_vertex(uint32_t stream);
  virtual void end_primitive(uint32_t stream);

  // Fragment. A shader that discards calls this once, as it ends, with the lanes that were killed or demoted. It keeps
  // helper and discarded lanes from writing memory by itself.
  virtual void set_discarded(const ir::Bool& discarded);
  virtual ir::F32 interpolate(const IoWord& word, const InterpolationPoint& point);
};

}  // namespace scoria::spirv
