#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "raster/front/assembler.h"
#include "raster/front/feedback.h"
#include "raster/front/plan.h"
#include "raster/front/primitive_output.h"
#include "raster/front/vertex_reuse.h"
#include "runtime/thread_context.h"

namespace scoria::raster {

// A draw, ready for its batches to run in any order. They are numbered by view, then instance, then piece.
struct PreparedDraw {
  const front::Plan* plan = nullptr;
  const front::AttributeSource* attributes = nullptr;
  const spirv::Resources* resources = nullptr;
  front::Assembler assembler;
  DrawRange range;
  uint32_t base_vertex = 0;  // added to each index
  uint32_t view_mask = 1;
  bool mixes_instances = false;
  uint32_t instances_per_batch = 1;
  uint32_t batches_per_instance = 1;  // 1, or the number of pieces
  uint64_t batches_per_view = 0;
  FeedbackTargets* feedback = nullptr;
  uint64_t first_feedback_turn = 0;
};

namespace front {

// The memory of one worker.
struct alignas(64) BatchScratch {
  VertexReuse reuse;
  ScratchArray<uint32_t> vertex_indices;
  ScratchArray<uint32_t> instance_indices;
  PrimitiveStream assembled;
  VertexStream shaded;

  Tessellator tessellator;
  ScratchArray<std::byte> patches;
  ScratchArray<float> domain_u;
  ScratchArray<float> domain_v;
  ScratchArray<uint32_t> patch_of_point;
  PrimitiveStream tessellated;
  VertexStream evaluated;

  ScratchArray<uint32_t> emission_tags;
  ScratchArray<uint32_t> emitted_counts;
  std::array<std::vector<uint32_t>, kMaxVertexStreams> open_strips;
  std::array<PrimitiveStream, kMaxVertexStreams> emitted_primitives;
  VertexStream emitted;

  ScratchArray<Primitive> output;
};

// Takes one batch through the stages. A stage that can multiply its input hands its output on in parts, so memory
// stays bounded. The functions that return bool give false if a shader was stopped.
class Batch {
 public:
  Batch(const PreparedDraw& draw, uint64_t index, BatchScratch& scratch, runtime::ThreadContext& context,
        PrimitiveSink& sink);

  void run();

 private:
  // batch.cpp
  bool run_piece(uint32_t piece);
  uint32_t list_vertices();
  uint32_t repeat_for_instances(uint32_t vertex_count);
  StageArguments arguments_for(VertexStream& output) const;
  bool call(ShaderStage stage, const StageArguments& arguments);
  bool leave_vertex_stages(const PrimitiveStream& primitives, VertexStream& vertices);
  void finish(uint32_t stream, const PrimitiveStream& primitives, VertexStream& vertices);
  void count(runtime::Counter counter, uint64_t amount) { context_.counters[counter] += amount; }

  // tessellation_stage.cpp
  bool tessellate(const PrimitiveStream& patches, const VertexStream& vertices);
  bool run_control_shader(const PrimitiveStream& patches, const VertexStream& vertices);
  bool run_spread_patch(StageArguments arguments);
  void add_pattern(const TessellationPattern& pattern, uint32_t patch, uint32_t id, uint32_t first_point);
  bool evaluate(const PrimitiveStream& patches, uint32_t point_count);

  // geometry_stage.cpp
  bool run_geometry_shader(const PrimitiveStream& primitives, const VertexStream& vertices);
  void assemble_emitted(uint32_t item, uint32_t id);
  void close_strip(uint32_t stream, uint32_t id);

  const PreparedDraw& draw_;
  const Plan& plan_;
  BatchScratch& scratch_;
  runtime::ThreadContext& context_;
  PrimitiveSink& sink_;
  uint32_t view_ = 0;
  uint32_t first_instance_ = 0;
  uint32_t instance_count_ = 0;
  uint32_t first_piece_ = 0;
  std::optional<FeedbackWriter> feedback_;
};

}  // namespace front
}  // namespace scoria::raster
