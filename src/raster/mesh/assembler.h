#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "raster/front/streams.h"
#include "raster/mesh/plan.h"

namespace scoria::runtime {
class ThreadContext;
}

namespace scoria::raster::mesh {

// The memory of one worker.
struct alignas(64) BatchScratch {
  front::ScratchArray<std::byte> outputs;  // of the running workgroup
  front::VertexStream vertices;
  front::PrimitiveStream primitives;
  front::ScratchArray<Primitive> clipped;
};

// Gathers the meshes of a batch's workgroups in the scratch's streams, as the other stages would have left them.
class Assembler {
 public:
  // Empties the streams.
  Assembler(const Plan& plan, BatchScratch& scratch, runtime::ThreadContext& context);

  // Takes the bytes of the plan's OutputLayout, whatever they hold: counts and indices are clamped. Gives false if it
  // was interrupted.
  bool add(const std::byte* outputs);

 private:
  const uint32_t* plane(uint32_t offset_bytes) const {
    return reinterpret_cast<const uint32_t*>(outputs_ + offset_bytes);
  }
  // Of the current mesh's primitives. Until add() ends, an id is the primitive's number in its mesh.
  std::span<uint32_t> ids() const { return {&primitives_.ids[first_primitive_], primitives_.count - first_primitive_}; }

  template <int32_t kCorners>
  void list_primitives(uint32_t count);
  template <int32_t kCorners>
  void drop_culled(uint32_t count);
  bool project(uint32_t viewport);
  bool project_for_each_viewport();
  void attach_primitive_words();

  const Plan& plan_;
  front::VertexStream& vertices_;
  front::PrimitiveStream& primitives_;
  runtime::ThreadContext& context_;

  // Of the current mesh.
  const std::byte* outputs_ = nullptr;
  uint32_t vertex_count_ = 0;
  uint32_t first_primitive_ = 0;
};

}  // namespace scoria::raster::mesh
