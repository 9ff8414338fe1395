#include "raster/front/batch.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <numeric>

#include "compiler/routine/routine.h"

namespace scoria::raster::front {
namespace {

using runtime::Counter;

uint32_t nth_set_bit(uint32_t bits, uint64_t n) {
  for (; n != 0; --n) bits &= bits - 1;
  return std::countr_zero(bits);
}

}  // namespace

Batch::Batch(const PreparedDraw& draw, uint64_t index, BatchScratch& scratch, runtime::ThreadContext& context,
             PrimitiveSink& sink)
    : draw_(draw), plan_(*draw.plan), scratch_(scratch), context_(context), sink_(sink) {
  if (draw.feedback != nullptr) feedback_.emplace(*draw.feedback, draw.first_feedback_turn + index, plan_, context);
  view_ = nth_set_bit(draw.view_mask, index / draw.batches_per_view);
  const uint64_t in_view = index % draw.batches_per_view;
  const auto instances_before = static_cast<uint32_t>(in_view / draw.batches_per_instance * draw.instances_per_batch);
  first_piece_ = static_cast<uint32_t>(in_view % draw.batches_per_instance);
  first_instance_ = draw.range.first_instance + instances_before;
  instance_count_ = std::min(draw.instances_per_batch, draw.range.instance_count - instances_before);
}

void Batch::run() {
  if (first_piece_ == 0) count(Counter::InputVertices, uint64_t{draw_.assembler.vertex_count()} * instance_count_);
  const uint32_t end_piece = draw_.batches_per_instance == 1 ? draw_.assembler.piece_count() : first_piece_ + 1;
  for (uint32_t piece = first_piece_; piece < end_piece && run_piece(piece);) ++piece;
}

bool Batch::run_piece(uint32_t piece) {
  PrimitiveStream& primitives = scratch_.assembled;
  draw_.assembler.assemble(piece, primitives);
  if (primitives.count == 0) return true;
  const uint32_t vertex_count = repeat_for_instances(list_vertices());
  pad_with_last(scratch_.vertex_indices.data(), vertex_count);
  count(Counter::InputPrimitives, primitives.count);
  count(Counter::VertexInvocations, vertex_count);

  scratch_.shaded.resize(vertex_count, plan_.vertex_record_bytes);
  StageArguments arguments = arguments_for(scratch_.shaded);
  arguments.attributes = draw_.attributes;
  arguments.vertex_indices = scratch_.vertex_indices.data();
  arguments.instance_indices = draw_.mixes_instances ? scratch_.instance_indices.data() : &first_instance_;
  arguments.base_vertex = draw_.base_vertex;
  arguments.base_instance = draw_.range.first_instance;
  arguments.draw_index = draw_.range.draw_index;
  if (!call(ShaderStage::Vertex, arguments)) return false;
  return plan_.has(ShaderStage::TessControl) ? tessellate(primitives, scratch_.shaded)
                                             : leave_vertex_stages(primitives, scratch_.shaded);
}

// Lists the vertices to shade, and turns the corners into positions in that list.
uint32_t Batch::list_vertices() {
  const PrimitiveStream& primitives = scratch_.assembled;
  const std::span<uint32_t> corners(primitives.corners.data(), size_t{primitives.count} * primitives.corners_each);
  uint32_t* vertices = scratch_.vertex_indices.reserve(padded(corners.size()));
  if (!draw_.assembler.is_sequential()) return scratch_.reuse.find(corners, draw_.base_vertex, vertices);
  std::iota(vertices, vertices + corners.size(), draw_.base_vertex + corners[0]);
  std::iota(corners.begin(), corners.end(), 0);
  return static_cast<uint32_t>(corners.size());
}

// Small instances share a batch, and its subgroups.
uint32_t Batch::repeat_for_instances(uint32_t vertex_count) {
  if (!draw_.mixes_instances) return vertex_count;
  PrimitiveStream& primitives = scratch_.assembled;
  const uint32_t primitive_count = primitives.count;
  const uint32_t corner_count = primitive_count * primitives.corners_each;
  const uint32_t total = vertex_count * instance_count_;
  primitives.extend(primitive_count * (instance_count_ - 1));

  // Each element is computed from the same one of the previous instance, so one long loop serves all instances.
  const auto repeat = [instances = instance_count_](auto* elements, uint32_t each, uint32_t step) {
    for (uint32_t i = each; i < each * instances; ++i) elements[i] = elements[i - each] + step;
  };
  uint32_t* instances = scratch_.instance_indices.reserve(padded(total));
  std::fill_n(instances, vertex_count, first_instance_);
  repeat(instances, vertex_count, 1);
  pad_with_last(instances, total);
  repeat(scratch_.vertex_indices.reserve(padded(total)), vertex_count, 0);
  repeat(primitives.corners.data(), corner_count, vertex_count);
  repeat(primitives.ids.data(), primitive_count, 0);
  if (primitives.are_lines()) repeat(primitives.flags.data(), primitive_count, 0);
  return total;
}

StageArguments Batch::arguments_for(VertexStream& output) const {
  return {.resources = draw_.resources,
          .view = view_,
          .count = output.count,
          .records = output.records.data(),
          .clip_codes = output.clip_codes.data(),
          .viewports = plan_.output.viewports,
          .last_viewport = plan_.output.last_viewport,
          .near_plane = plan_.output.near_plane};
}

bool Batch::call(ShaderStage stage, const StageArguments& arguments) {
  const routine::Routine& routine = *plan_.routines[stage];
  std::byte* state = context_.memory(runtime::MemoryUse::State, routine.state_bytes());
  std::memset(state, 0, sizeof(uint32_t));
  context_.note_progress();
  return routine.run(&arguments, &context_, state) == ir::Status::Done;
}

bool Batch::leave_vertex_stages(const PrimitiveStream& primitives, VertexStream& vertices) {
  if (plan_.has(ShaderStage::Geometry)) return run_geometry_shader(primitives, vertices);
  finish(0, primitives, vertices);
  return true;
}

void Batch::finish(uint32_t stream, const PrimitiveStream& primitives, VertexStream& vertices) {
  count(runtime::for_stream(Counter::PrimitivesGenerated, stream), primitives.count);
  if (feedback_) feedback_->write(stream, primitives, vertices);
  if (plan_.output.discards || stream != plan_.output.stream) return;
  count(Counter::ClippingInvocations, primitives.count);
  count(Counter::ClippingPrimitives,
        PrimitiveOutput(plan_.output, view_, sink_, scratch_.output).write(primitives, vertices));
}

}  // namespace scoria::raster::front
