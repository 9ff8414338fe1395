#include "raster/mesh/assembler.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <optional>
#include <utility>

#include "compiler/routine/routine.h"
#include "platform/simd/simd.h"
#include "runtime/thread_context.h"

namespace scoria::raster::mesh {
namespace {

// Stores lane 0 of each vector, then lane 1 of each, and so on.
template <int32_t kCount>
[[gnu::always_inline]] inline void store_interleaved(uint32_t* target, const std::array<simd::Ints, kCount>& vectors) {
  simd::Ints positions = simd::kLaneIndices;
#pragma GCC unroll 3
  for (int32_t part = 0; part < kCount; ++part, positions += int32_t{simd::kWidth}, target += simd::kWidth) {
    simd::Ints words{};
#pragma GCC unroll 3
    for (int32_t source = 0; source < kCount; ++source) {
      words = positions % kCount == source ? simd::permute(vectors[source], positions / kCount) : words;
    }
    simd::store(target, words);
  }
}

}  // namespace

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

// Eight primitives at a time. Their corners name the vertices that are projected next.
template <int32_t kCorners>
void Assembler::list_primitives(uint32_t count) {
  first_primitive_ = primitives_.extend(align_up(count, simd::kWidth));
  primitives_.count = first_primitive_ + count;
  if constexpr (kCorners == 2) std::fill_n(&primitives_.flags[first_primitive_], count, 0);

  std::array<const uint32_t*, kCorners> planes;
  for (int32_t corner = 0; corner < kCorners; ++corner) planes[corner] = plane(plan_.layout.index_plane(corner));
  uint32_t* corners = primitives_.corners_of(first_primitive_);
  uint32_t* numbers = &primitives_.ids[first_primitive_];
  const uint32_t first_vertex = vertices_.count;
  const simd::Uints last_index = simd::Uints{} + (vertex_count_ - 1);
  for (uint32_t first = 0; first < count; first += simd::kWidth) {
    std::array<simd::Ints, kCorners> vertices;
#pragma GCC unroll 3
    for (int32_t corner = 0; corner < kCorners; ++corner) {
      const auto index = simd::load<simd::Uints>(planes[corner] + first);
      vertices[corner] = reinterpret_cast<simd::Ints>((index < last_index ? index : last_index) + first_vertex);
    }
    store_interleaved<kCorners>(corners + size_t{first} * kCorners, vertices);
    simd::store(numbers + first, simd::kLaneIndices + static_cast<int32_t>(first));
  }
  if (plan_.layout.cull_planes != 0) drop_culled<kCorners>(count);
}

// Without a branch, as about half are culled when a shader tests their facing.
template <int32_t kCorners>
void Assembler::drop_culled(uint32_t count) {
  const uint32_t* is_culled = plane(plan_.layout.cull_plane());
  uint32_t* corners = primitives_.corners_of(first_primitive_);
  uint32_t* numbers = &primitives_.ids[first_primitive_];
  size_t kept = 0;
  for (size_t number = 0; number < count; ++number) {
    std::array<uint32_t, kCorners> own;
    std::memcpy(&own, corners + number * kCorners, sizeof(own));
    std::memcpy(corners + kept * kCorners, &own, sizeof(own));
    numbers[kept] = static_cast<uint32_t>(number);
    kept += is_culled[number] == 0 ? 1 : 0;
  }
  primitives_.count = first_primitive_ + static_cast<uint32_t>(kept);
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
