#pragma once

#include <array>
#include <cstdint>

namespace scoria::runtime {

enum class Counter : uint32_t {
  // Pipeline statistics, in the order of their bits in VkQueryPipelineStatisticFlagBits.
  InputVertices,
  InputPrimitives,
  VertexInvocations,
  GeometryInvocations,
  GeometryPrimitives,
  ClippingInvocations,
  ClippingPrimitives,
  FragmentInvocations,  // without helpers
  TessellationPatches,
  EvaluationInvocations,
  ComputeInvocations,
  TaskInvocations,
  MeshInvocations,

  SamplesPassed,
  MeshPrimitivesGenerated,

  // Four of each, one for each vertex stream.
  PrimitivesGenerated,
  FeedbackPrimitivesNeeded = PrimitivesGenerated + 4,
  FeedbackPrimitivesWritten = FeedbackPrimitivesNeeded + 4,

  PrimitivesCulled = FeedbackPrimitivesWritten + 4,  // by setup: facing, no area, or outside the scissor
  FragmentsRejectedEarly,                            // covered, but failed depth or stencil before shading
  FragmentLanes,                                     // all lanes of the subgroups that ran the fragment shader
  ComputeLanes,                                      // likewise

  Rays,
  BoxTests,
  TriangleTests,

  // Time summed over threads, in the order of Phase. Unit counts these.
  GeometryNs,
  SetupNs,
  FragmentNs,
  ComputeNs,
  TransferNs,
  TraceNs,
  BuildNs,
};

inline constexpr uint32_t kCounterCount = static_cast<uint32_t>(Counter::BuildNs) + 1;

// One bit for each Counter.
using CounterMask = uint64_t;

constexpr CounterMask bit_of(Counter counter) { return CounterMask{1} << static_cast<uint32_t>(counter); }
constexpr Counter for_stream(Counter first, uint32_t stream) {
  return static_cast<Counter>(static_cast<uint32_t>(first) + stream);
}

struct Counters {
  std::array<uint64_t, kCounterCount> values{};

  uint64_t& operator[](Counter counter) { return values[static_cast<uint32_t>(counter)]; }
  uint64_t operator[](Counter counter) const { return values[static_cast<uint32_t>(counter)]; }
};

}  // namespace scoria::runtime
