// What the stages of one batch hand to each other.

#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "base/bits.h"
#include "compiler/ir/function.h"
#include "raster/front/scratch_array.h"

namespace scoria::raster::front {

// Routines read and write whole subgroups, so their arrays run on to the end of the last one.
constexpr size_t padded(size_t count) { return align_up(count, ir::kMaxLanes); }

// Repeats the last element through that padding.
template <typename T>
void pad_with_last(T* elements, size_t count) {
  std::fill(elements + count, elements + padded(count), elements[count - 1]);
}

// Shaded vertices, as records of one RecordFormat.
struct VertexStream {
  ScratchArray<std::byte> records;
  ScratchArray<uint32_t> clip_codes;  // of projected records
  uint32_t stride_bytes = 0;
  uint32_t count = 0;

  void resize(uint32_t vertex_count, uint32_t record_bytes) {
    count = vertex_count;
    stride_bytes = record_bytes;
    records.reserve(padded(count) * stride_bytes);
    clip_codes.reserve(padded(count));
  }

  std::byte* record(uint32_t vertex) const { return records.data() + size_t{vertex} * stride_bytes; }

  template <typename T>
  T read(uint32_t vertex, uint32_t offset_bytes) const {
    T value;
    std::memcpy(&value, record(vertex) + offset_bytes, sizeof(T));
    return value;
  }
};

// Primitives in API order. Their corners are vertex indices at first, and then positions in a VertexStream.
struct PrimitiveStream {
  ScratchArray<uint32_t> corners;
  ScratchArray<uint32_t> ids;
  ScratchArray<uint8_t> flags;  // PrimitiveFlag; only lines have them
  uint32_t corners_each = 0;
  uint32_t count = 0;

  void start(uint32_t corners_of_each) {
    corners_each = corners_of_each;
    count = 0;
  }

  // Returns the number of the first new primitive.
  uint32_t extend(uint32_t added) {
    const uint32_t first = count;
    count += added;
    corners.reserve(padded(size_t{count} * corners_each));
    ids.reserve(count);
    if (are_lines()) flags.reserve(count);
    return first;
  }

  bool are_lines() const { return corners_each == 2; }
  uint32_t* corners_of(uint32_t primitive) const { return corners.data() + size_t{primitive} * corners_each; }
};

}  // namespace scoria::raster::front
