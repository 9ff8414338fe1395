#include "raster/front/primitive_output.h"

#include <algorithm>

#include "raster/front/clipper.h"
#include "raster/front/corner_vertices.h"

namespace scoria::raster::front {

uint32_t PrimitiveOutput::write(const PrimitiveStream& primitives, VertexStream& vertices) {
  primitives_ = &primitives;
  vertices_ = &vertices;
  written_ = 0;
  const bool reads_records =
      (plan_.layer_offset | plan_.viewport_offset | plan_.primitive_id_offset | plan_.shading_rate_offset) != 0 ||
      plan_.corner_varyings != nullptr;
  switch (primitives.corners_each) {
    case 1: write_all<1, true>(); break;
    case 2: write_all<2, true>(); break;
    default: reads_records ? write_all<3, true>() : write_all<3, false>();
  }
  return written_;
}

template <uint32_t kCorners, bool kReadsRecords>
void PrimitiveOutput::write_all() {
  // Copies, because the compiler cannot tell that the stores below leave these alone.
  const uint32_t count = primitives_->count;
  const uint32_t* corners = primitives_->corners.data();
  const uint32_t* ids = primitives_->ids.data();
  const uint32_t* codes = vertices_->clip_codes.data();
  const uint32_t stride_bytes = vertices_->stride_bytes;
  const uint32_t provoking_corner = plan_.provoking_corner;
  const uint32_t shaded_count = vertices_->count;
  const uint32_t room = std::min(count, kMaxBatchPrimitives - kMaxClippedCorners);
  Primitive* const first = scratch_.reserve(room + kMaxClippedCorners);
  Primitive* next = first;

  for (uint32_t i = 0; i < count; ++i, corners += kCorners) {
    if (next > first + room) [[unlikely]] {
      submit(next);
      next = first;
      vertices_->count = shaded_count;
    }
    const uint32_t a = corners[0];
    const uint32_t b = corners[std::min(1U, kCorners - 1)];
    const uint32_t c = corners[kCorners - 1];
    const uint32_t provoking = corners[provoking_corner];
    const uint32_t any_code = codes[a] | codes[b] | codes[c];
    if (any_code != 0 && (codes[a] & codes[b] & codes[c] & plan_.reject_codes) != 0) continue;

    *next = {{a * stride_bytes, b * stride_bytes, c * stride_bytes}, provoking * stride_bytes, ids[i], 0, 0, 0, 0};
    if constexpr (kCorners == 2) next->flags = primitives_->flags[i];
    if constexpr (kReadsRecords) read_provoking_vertex(provoking, *next);
    const bool is_whole = (any_code == 0 || (any_code & plan_.clip_codes) == 0) &&
                          (!kReadsRecords || shares_viewport(corners, next->viewport));
    if (kReadsRecords && plan_.corner_varyings != nullptr) {
      next = write_with_own_vertices(corners, is_whole, next);
      codes = vertices_->clip_codes.data();
    } else if (is_whole) [[likely]] {
      ++next;
    } else {
      next = write_clipped(corners, *next, next);
    }
  }
  submit(next);
  vertices_->count = shaded_count;
}

void PrimitiveOutput::read_provoking_vertex(uint32_t vertex, Primitive& primitive) const {
  const auto word = [&](uint32_t offset_bytes) { return vertices_->read<uint32_t>(vertex, offset_bytes); };
  if (plan_.primitive_id_offset != 0) primitive.id = word(plan_.primitive_id_offset);
  if (plan_.shading_rate_offset != 0) primitive.shading_rate = word(plan_.shading_rate_offset);
  if (plan_.layer_offset != 0) {
    primitive.layer = static_cast<uint16_t>(std::min<uint32_t>(word(plan_.layer_offset), UINT16_MAX));
  }
  if (plan_.viewport_offset != 0) {
    primitive.viewport = static_cast<uint8_t>(std::min(word(plan_.viewport_offset), plan_.last_viewport));
  }
}

// Each vertex was projected with the viewport that it names, and the provoking one decides.
bool PrimitiveOutput::shares_viewport(const uint32_t* corners, uint32_t viewport) const {
  return plan_.viewport_offset == 0 || std::all_of(corners, corners + primitives_->corners_each, [&](uint32_t vertex) {
           return std::min(vertices_->read<uint32_t>(vertex, plan_.viewport_offset), plan_.last_viewport) == viewport;
         });
}

// Takes the primitive at `next`.
Primitive* PrimitiveOutput::write_with_own_vertices(const uint32_t* corners, bool is_whole, Primitive* next) {
  const uint32_t count = primitives_->corners_each;
  const uint32_t first = add_corner_vertices(*plan_.corner_varyings, {corners, count}, next->provoking, *vertices_);
  const std::array own{first, first + std::min(1U, count - 1), first + count - 1};
  for (uint32_t corner = 0; corner < own.size(); ++corner) next->vertex[corner] = own[corner] * vertices_->stride_bytes;
  next->provoking = next->vertex[0];
  return is_whole ? next + 1 : write_clipped(own.data(), *next, next);
}

Primitive* PrimitiveOutput::write_clipped(const uint32_t* corners, Primitive whole, Primitive* next) {
  const ClippedShape shape = clip(plan_, {corners, primitives_->corners_each}, whole.viewport, *vertices_);
  if (shape.count == 0) return next;
  const auto offset_of = [&](uint32_t corner) { return shape.corners[corner] * vertices_->stride_bytes; };
  whole.vertex[0] = offset_of(0);
  if (primitives_->are_lines()) {
    whole.vertex[1] = whole.vertex[2] = offset_of(1);
    *next++ = whole;
    return next;
  }
  for (uint32_t corner = 2; corner < shape.count; ++corner) {
    whole.vertex[1] = offset_of(corner - 1);
    whole.vertex[2] = offset_of(corner);
    whole.flags = (corner > 2 ? kHiddenEdge : 0) | (corner + 1 < shape.count ? kHiddenEdge << 2 : 0);
    if (plan_.draws_corners) {
      // A point stands for the edge that starts at it.
      whole.flags |= ((shape.cut_corners & 1) | (shape.cut_corners >> (corner - 1) & 3) << 1) * kHiddenEdge;
    }
    *next++ = whole;
  }
  return next;
}

void PrimitiveOutput::submit(const Primitive* end) {
  const std::span<const Primitive> primitives(scratch_.data(), end);
  if (primitives.empty()) return;
  written_ += static_cast<uint32_t>(primitives.size());
  sink_.submit({.kind = static_cast<PrimitiveKind>(primitives_->corners_each),
                .view = view_,
                .vertices = vertices_->records.data(),
                .vertex_bytes = plan_.vertex_bytes,
                .point_size_offset = plan_.point_size_offset,
                .primitives = primitives});
}

}  // namespace scoria::raster::front
