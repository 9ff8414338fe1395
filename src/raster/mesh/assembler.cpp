#include "raster/mesh/assembler.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <optional>
#include <utility>

#include "compiler/routine/routine.h"
#include "runtime/thread_context.h"

namespace scoria::raster::mesh {

Assembler::Assembler(const Plan& plan, BatchScratch& scratch, runtime::ThreadContext& context)
    : plan_(plan), vertices_(scratch.vertices), primitives_(scratch.primitives), context_(context) {
  vertices_.resize(0, plan.record_bytes);
  primitives_.start(plan.layout.corners_each);
}

bool Assembler::add(const std::byte* outputs) {
  OutputCounts counts;
  std::memcpy(&counts, outputs, sizeof(counts));
  outputs_ = outputs;
  vertex_count_ = std::min(counts.vertices, plan_.max_vertices);
  const uint32_t primitive_count = std::min(counts.primitives, plan_.max_primitives);
  if (vertex_count_ == 0 || primitive_count == 0 || plan_.output.discards) return true;

  first_primitive_ = primitives_.extend(primitive_count);
  switch (primitives_.corners_each) {
    case 1: list_primitives<1>(primitive_count); break;
    case 2: list_primitives<2>(primitive_count); break;
    default: list_primitives<3>(primitive_count);
  }
  if (ids().empty()) return true;
  if (!(plan_.viewport_plane != 0 ? project_for_each_viewport() : project(0))) return false;
  if (!plan_.primitive_words.empty()) attach_primitive_words();
  if (plan_.primitive_id_plane != 0) {
    const uint32_t* given = plane(plan_.primitive_id_plane);
    for (uint32_t& id : ids()) id = given[id];
  }
  return true;
}

// The corners name the vertices that are projected next.
template <uint32_t kCorners>
void Assembler::list_primitives(uint32_t count) {
  const OutputLayout& layout = plan_.layout;
  const uint32_t* __restrict indices = plane(layout.index_plane(0));
  const size_t plane_words = layout.primitive_plane_bytes / front::kWordBytes;
  uint32_t* __restrict corners = primitives_.corners_of(first_primitive_);
  uint32_t* __restrict numbers = &primitives_.ids[first_primitive_];
  const uint32_t first_vertex = vertices_.count;
  const uint32_t last_index = vertex_count_ - 1;
  const auto list = [&](size_t position, size_t number) {
    for (size_t corner = 0; corner < kCorners; ++corner) {
      corners[position * kCorners + corner] =
          first_vertex + std::min(indices[corner * plane_words + number], last_index);
    }
    numbers[position] = static_cast<uint32_t>(number);
  };

  if constexpr (kCorners == 2) std::fill_n(&primitives_.flags[first_primitive_], count, 0);
  if (layout.cull_planes == 0) {
    for (size_t number = 0; number < count; ++number) list(number, number);
    return;
  }
  // Without a branch, as about half are culled when a shader tests their facing.
  const uint32_t* is_culled = plane(layout.cull_plane());
  uint32_t kept = 0;
  for (size_t number = 0; number < count; ++number) {
    list(kept, number);
    kept += is_culled[number] == 0 ? 1 : 0;
  }
  primitives_.count = first_primitive_ + kept;
}

bool Assembler::project(uint32_t viewport) {
  const uint32_t first = vertices_.count;
  vertices_.resize(first + static_cast<uint32_t>(front::padded(vertex_count_)), plan_.record_bytes);
  vertices_.count = first + vertex_count_;
  const front::StageArguments arguments{.count = vertex_count_,
                                        .records = vertices_.record(first),
                                        .clip_codes = &vertices_.clip_codes[first],
                                        .viewports = plan_.output.viewports,
                                        .last_viewport = plan_.output.last_viewport,
                                        .near_plane = plan_.output.near_plane,
                                        .input_records = outputs_,
                                        .viewport = viewport};
  std::byte* state = context_.memory(runtime::MemoryUse::SecondState, plan_.projection->state_bytes());
  std::memset(state, 0, sizeof(uint32_t));
  return plan_.projection->run(&arguments, &context_, state) == ir::Status::Done;
}

// A vertex may be shared by primitives of different viewports, so each viewport that is used gets all the vertices.
bool Assembler::project_for_each_viewport() {
  const uint32_t* viewports = plane(plan_.viewport_plane);
  const uint32_t first_vertex = vertices_.count;
  std::array<std::optional<uint32_t>, kMaxViewports> distances;  // from there to the viewport's vertices
  uint32_t* corner = primitives_.corners_of(first_primitive_);
  for (const uint32_t number : ids()) {
    const uint32_t viewport = std::min(viewports[number], plan_.output.last_viewport);
    std::optional<uint32_t>& distance = distances[viewport];
    if (!distance) {
      distance = vertices_.count - first_vertex;
      if (!project(viewport)) return false;
    }
    for (uint32_t i = 0; i < primitives_.corners_each; ++i) *corner++ += *distance;
  }
  return true;
}

// Gives each primitive a provoking vertex of its own, whose flat words then carry the per-primitive outputs.
void Assembler::attach_primitive_words() {
  constexpr uint32_t kStepBytes = front::kWordsPerAccess * front::kWordBytes;
  const std::span<const uint32_t> numbers = ids();
  // Copies, because the compiler cannot tell that the stores below leave these alone.
  const uint32_t first_copy = vertices_.count;
  const size_t stride_bytes = plan_.record_bytes;
  const uint32_t corners_each = primitives_.corners_each;
  vertices_.resize(first_copy + static_cast<uint32_t>(numbers.size()), plan_.record_bytes);
  std::byte* records = vertices_.records.data();
  uint32_t* codes = vertices_.clip_codes.data();

  uint32_t* corner = primitives_.corners_of(first_primitive_) + plan_.output.provoking_corner;
  for (uint32_t copy = first_copy; copy < first_copy + numbers.size(); ++copy, corner += corners_each) {
    const uint32_t shared = std::exchange(*corner, copy);
    codes[copy] = codes[shared];
    for (size_t offset = 0; offset < stride_bytes; offset += kStepBytes) {
      std::memcpy(records + copy * stride_bytes + offset, records + shared * stride_bytes + offset, kStepBytes);
    }
  }
  for (const PrimitiveWord word : plan_.primitive_words) {
    const uint32_t* values = plane(word.plane_offset);
    std::byte* target = records + first_copy * stride_bytes + word.record_offset;
    for (const uint32_t number : numbers) {
      std::memcpy(target, &values[number], sizeof(uint32_t));
      target += stride_bytes;
    }
  }
}

}  // namespace scoria::raster::mesh
