#include "raster/front/corner_vertices.h"

#include <algorithm>
#include <cstring>

namespace scoria::raster::front {
namespace {

size_t word_offset(uint32_t word) { return sizeof(WindowPosition) + word * sizeof(uint32_t); }

}  // namespace

uint32_t add_corner_vertices(const VaryingLayout& varyings, std::span<const uint32_t> corners,
                             uint32_t provoking_offset, VertexStream& vertices) {
  const uint32_t first = vertices.count;
  const auto count = static_cast<uint32_t>(corners.size());
  vertices.resize(first + count, vertices.stride_bytes);
  for (uint32_t corner = 0; corner < count; ++corner) {
    std::memcpy(vertices.record(first + corner), vertices.record(corners[corner]), vertices.stride_bytes);
    vertices.clip_codes[first + corner] = vertices.clip_codes[corners[corner]];
  }

  // The vertex routine has left the weights zero.
  const uint32_t first_flat = varyings.perspective_count + varyings.linear_count;
  for (uint32_t word = 0; word < first_flat; ++word) {
    if (varyings.slot_of_word[word] < kBarycentricSlot) continue;
    const uint32_t corner = 1 + (varyings.slot_of_word[word] - kBarycentricSlot) % 2;
    constexpr float kOne = 1;
    if (corner < count) std::memcpy(vertices.record(first + corner) + word_offset(word), &kOne, sizeof(kOne));
  }

  std::byte* const flat = vertices.record(first);
  const uint32_t first_per_vertex = varyings.word_count() - varyings.per_vertex_count;
  std::memcpy(flat + word_offset(first_flat), vertices.records.data() + provoking_offset + word_offset(first_flat),
              (first_per_vertex - first_flat) * sizeof(uint32_t));
  // "Barycentric Interpolation": a line or a point repeats its last vertex.
  for (uint32_t corner = 1; corner < 3; ++corner) {
    std::memcpy(flat + word_offset(first_per_vertex + corner * varyings.per_vertex_count),
                vertices.record(corners[std::min(corner, count - 1)]) + word_offset(first_per_vertex),
                varyings.per_vertex_count * sizeof(uint32_t));
  }
  return first;
}

}  // namespace scoria::raster::front
