#pragma once

#include <cstdint>

#include "raster/front/plan.h"
#include "raster/front/streams.h"
#include "raster/primitives.h"

namespace scoria::raster::front {

// The last step of the front end: drops what lies outside, clips what crosses a bound, and hands over the rest.
class PrimitiveOutput {
 public:
  PrimitiveOutput(const OutputPlan& plan, uint32_t view, PrimitiveSink& sink, ScratchArray<Primitive>& scratch)
      : plan_(plan), view_(view), sink_(sink), scratch_(scratch) {}

  // Returns the number of primitives that left clipping.
  uint32_t write(const PrimitiveStream& primitives, VertexStream& vertices);

 private:
  template <uint32_t kCorners, bool kReadsRecords>
  void write_all();
  void read_provoking_vertex(uint32_t vertex, Primitive& primitive) const;
  bool shares_viewport(const uint32_t* corners, uint32_t viewport) const;
  Primitive* write_with_own_vertices(const uint32_t* corners, bool is_whole, Primitive* next);
  Primitive* write_clipped(const uint32_t* corners, Primitive whole, Primitive* next);
  void submit(const Primitive* end);

  const OutputPlan& plan_;
  uint32_t view_;
  PrimitiveSink& sink_;
  ScratchArray<Primitive>& scratch_;
  const PrimitiveStream* primitives_ = nullptr;
  VertexStream* vertices_ = nullptr;
  uint32_t written_ = 0;
};

}  // namespace scoria::raster::front
