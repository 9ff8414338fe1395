#include "raster/front/vertex_reuse.h"

#include <algorithm>
#include <bit>

#include "base/bits.h"
#include "platform/simd/simd.h"

namespace scoria::raster::front {
namespace {

using simd::Uints;

constexpr uint32_t kMarksPerVector = sizeof(simd::Bytes);
// A table over the range of the indices beats hashing until it is this sparse, or too large for the cache.
constexpr uint32_t kMaxRangePerIndex = 64;
constexpr uint32_t kMaxRange = 1U << 17;

struct Bounds {
  uint32_t lowest = UINT32_MAX;
  uint32_t highest = 0;
};

Bounds bounds_of(std::span<const uint32_t> indices) {
  Bounds bounds;
  size_t i = 0;
  if (indices.size() >= 16) {
    Uints lowest = Uints{} + bounds.lowest;
    Uints highest{};
    for (; i + 8 <= indices.size(); i += 8) {
      const Uints eight = simd::load<Uints>(&indices[i]);
      lowest = eight < lowest ? eight : lowest;
      highest = eight > highest ? eight : highest;
    }
    for (uint32_t lane = 0; lane < 8; ++lane) {
      bounds = {std::min<uint32_t>(bounds.lowest, lowest[lane]), std::max<uint32_t>(bounds.highest, highest[lane])};
    }
  }
  for (; i < indices.size(); ++i) bounds = {std::min(bounds.lowest, indices[i]), std::max(bounds.highest, indices[i])};
  return bounds;
}

void subtract(std::span<uint32_t> values, uint32_t amount) {
  size_t i = 0;
  for (; i + 8 <= values.size(); i += 8) {
    simd::store(&values[i], simd::load<Uints>(&values[i]) - amount);
  }
  for (; i < values.size(); ++i) values[i] -= amount;
}

// Returns a bit for each of the next 32 "index is used" bytes, and clears those bytes.
uint32_t take_marks(uint8_t* marks) {
  const uint32_t bits = simd::lane_bits(simd::load<simd::Bytes>(marks));
  simd::store(marks, simd::Bytes{});
  return bits;
}

}  // namespace

uint32_t VertexReuse::find(std::span<uint32_t> indices, uint32_t offset, uint32_t* vertices) {
  const Bounds bounds = bounds_of(indices);
  const uint32_t spread = bounds.highest - bounds.lowest;
  if (spread >= std::min<size_t>(kMaxRange, indices.size() * kMaxRangePerIndex)) {
    return find_by_hash(indices, offset, vertices);
  }
  return find_in_range(indices, bounds.lowest, spread + 1, offset, vertices);
}

// Has no chain of dependent loads and no unpredictable branch, and lists the vertices in the order of their memory.
uint32_t VertexReuse::find_in_range(std::span<uint32_t> indices, uint32_t lowest, uint32_t range, uint32_t offset,
                                    uint32_t* vertices) {
  const uint32_t marks = align_up(range, kMarksPerVector);
  if (used_.size() < marks) used_.resize(marks);
  uint16_t* positions = positions_.reserve(marks);
  uint8_t* used = used_.data();

  subtract(indices, lowest);
#pragma GCC unroll 4
  for (const uint32_t index : indices) used[index] = 0xFF;

  uint32_t count = 0;
  const uint32_t base = lowest + offset;
  for (uint32_t first = 0; first < marks; first += kMarksPerVector) {
    const uint32_t bits = take_marks(used + first);
    if (bits == UINT32_MAX) {
      uint16_t* position = positions + first;
      uint32_t* vertex = vertices + count;
      for (uint32_t i = 0; i < kMarksPerVector; ++i) position[i] = static_cast<uint16_t>(count + i);
      for (uint32_t i = 0; i < kMarksPerVector; ++i) vertex[i] = base + first + i;
      count += kMarksPerVector;
      continue;
    }
    for_each_bit(bits, [&](uint32_t i) {
      positions[first + i] = static_cast<uint16_t>(count);
      vertices[count++] = base + first + i;
    });
  }
  if (count == range) return count;
#pragma GCC unroll 4
  for (uint32_t& index : indices) index = positions[index];
  return count;
}

uint32_t VertexReuse::find_by_hash(std::span<uint32_t> indices, uint32_t offset, uint32_t* vertices) {
  constexpr uint16_t kEmpty = UINT16_MAX;
  constexpr uint32_t kGoldenRatio = 0x9E3779B1;
  const uint32_t size = std::bit_ceil(static_cast<uint32_t>(indices.size()) * 2);
  const uint32_t shift = 32 - std::countr_zero(size);
  uint16_t* table = positions_.reserve(size);
  std::fill_n(table, size, kEmpty);

  uint32_t count = 0;
  for (uint32_t& index : indices) {
    const uint32_t vertex = index + offset;
    uint32_t entry = index * kGoldenRatio >> shift;
    while (table[entry] != kEmpty && vertices[table[entry]] != vertex) entry = (entry + 1) & (size - 1);
    if (table[entry] == kEmpty) {
      table[entry] = static_cast<uint16_t>(count);
      vertices[count++] = vertex;
    }
    index = table[entry];
  }
  return count;
}

}  // namespace scoria::raster::front
