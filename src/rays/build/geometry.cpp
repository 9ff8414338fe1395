#include "rays/build/geometry.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "platform/simd/half_float.h"

namespace scoria::rays {
namespace {

using simd::Floats;
using simd::load;

constexpr uint32_t kAxes = 7;  // as bits of lanes

bool is_finite(Point point) { return (simd::lane_bits(point * 0 == 0) & kAxes) == kAxes; }

float decode_channel(const std::byte* vertex, const format::Info& format, uint32_t axis) {
  const auto [first_bit, bits] = format.channels[axis];
  if (bits == 0) return 0;
  uint64_t word = 0;
  std::memcpy(&word, vertex + first_bit / 8, divide_up(first_bit % 8 + bits, 8));
  word = word >> first_bit % 8 & UINT64_MAX >> (64 - bits);
  if (format.is_float()) {
    if (bits == 16) return simd::half_to_float(static_cast<uint16_t>(word));
    return bits == 32 ? std::bit_cast<float>(static_cast<uint32_t>(word))
                      : static_cast<float>(std::bit_cast<double>(word));
  }
  const auto largest = static_cast<float>(UINT64_MAX >> (64 - bits + (format.numeric == format::Numeric::Snorm)));
  if (format.numeric == format::Numeric::Unorm) return static_cast<float>(word) / largest;
  return std::max(static_cast<float>(static_cast<int64_t>(word << (64 - bits)) >> (64 - bits)) / largest, -1.0F);
}

[[gnu::always_inline]] inline Point read_vertex(const Geometry& geometry, uint32_t corner) {
  const format::Info& format = *geometry.format;
  const uint64_t offset_bytes = geometry.vertex_index(corner) * geometry.stride_bytes;
  if (offset_bytes + format.block_bytes > geometry.data.size()) [[unlikely]] {
    throw runtime::BadAddress({"a vertex"}, reinterpret_cast<uint64_t>(geometry.data.data()) + offset_bytes,
                              format.block_bytes);
  }
  const std::byte* vertex = geometry.data.data() + offset_bytes;
  if (format.channels[2].bits == 32) [[likely]] {
    return Point{load<float>(vertex), load<float>(vertex + 4), load<float>(vertex + 8)};
  }
  return Point{decode_channel(vertex, format, 0), decode_channel(vertex, format, 1), decode_channel(vertex, format, 2)};
}

Point transformed(const VkTransformMatrixKHR& transform, Point point) {
  Point result{};
  for (uint32_t axis = 0; axis < 3; ++axis) {
    const float* row = transform.matrix[axis];
    result[axis] = std::fma(row[0], point[0], std::fma(row[1], point[1], std::fma(row[2], point[2], row[3])));
  }
  return result;
}

// Columns in, columns out. False if there is no inverse.
bool invert(const std::array<float, 12>& matrix, std::array<float, 12>& inverse) {
  const auto at = [&](uint32_t column, uint32_t row) -> double { return matrix[column % 3 * 3 + row % 3]; };
  const auto cofactor = [&](uint32_t column, uint32_t row) {
    return at(column + 1, row + 1) * at(column + 2, row + 2) - at(column + 1, row + 2) * at(column + 2, row + 1);
  };
  const double determinant = at(0, 0) * cofactor(0, 0) + at(0, 1) * cofactor(0, 1) + at(0, 2) * cofactor(0, 2);
  for (uint32_t row = 0; row < 3; ++row) {
    double translation = 0;
    for (uint32_t column = 0; column < 3; ++column) {
      const double element = cofactor(row, column) / determinant;
      inverse[column * 3 + row] = static_cast<float>(element);
      translation -= element * matrix[9 + column];
    }
    inverse[9 + row] = static_cast<float>(translation);
  }
  return std::ranges::all_of(inverse, [](float element) { return std::isfinite(element); });
}

// Around the root's children, which is tighter for a rotated instance than around the root.
Box box_of_instance(const Structure& structure, const VkTransformMatrixKHR& transform) {
  const auto root = load<Node>(structure.nodes());
  std::array<Floats, 3> lows;
  std::array<Floats, 3> highs;
  for (uint32_t axis = 0; axis < 3; ++axis) {
    lows[axis] = highs[axis] = simd::splat(transform.matrix[axis][3]);
    for (uint32_t from = 0; from < 3; ++from) {
      const Floats a = load<Floats>(&root.planes[2 * from]) * transform.matrix[axis][from];
      const Floats b = load<Floats>(&root.planes[2 * from + 1]) * transform.matrix[axis][from];
      lows[axis] += simd::min(a, b);
      highs[axis] += simd::max(a, b);
    }
  }
  Box box = Box::empty();
  for (uint32_t child = 0; child < kChildCount; ++child) {
    if (!(root.planes[0][child] <= root.planes[1][child])) continue;
    box.join(Box::between(Point{lows[0][child], lows[1][child], lows[2][child]},
                          Point{highs[0][child], highs[1][child], highs[2][child]})
                 .clamped());
  }
  // The ray is rounded once more on its way into the instance.
  return box.is_empty() ? box : box.padded(Point{} + 8 * box.longest_side()).padded(Point{});
}

}  // namespace

uint64_t Geometry::vertex_index(uint32_t corner) const {
  if (index_bytes == 0) return corner;
  const std::byte* index = indices + uint64_t{corner} * index_bytes;
  return index_bytes == sizeof(uint32_t) ? load<uint32_t>(index) : load<uint16_t>(index);
}

Extent read_triangle(const Geometry& geometry, uint32_t index, std::array<Point, 3>& corners) {
  auto& [a, b, c] = corners;
  a = read_vertex(geometry, 3 * index);
  b = read_vertex(geometry, 3 * index + 1);
  c = read_vertex(geometry, 3 * index + 2);
  Extent extent{.is_active = !std::isnan(a[0]) && !std::isnan(b[0]) && !std::isnan(c[0])};
  if (geometry.transform != nullptr) {
    const auto transform = load<VkTransformMatrixKHR>(geometry.transform);
    for (Point& corner : corners) corner = transformed(transform, corner);
  }
  const bool has_box = is_finite(a + b + c);
  if (has_box) extent.box = Box::between(simd::min(simd::min(a, b), c), simd::max(simd::max(a, b), c)).clamped();
  // A line along an axis is degenerate (Vulkan, "Degenerate Primitives and Instances"), but rounding could give it an
  // area. The test of a triangle refuses the other degenerate ones by itself.
  const bool is_line = std::popcount(simd::lane_bits((a == b) & (b == c)) & kAxes) >= 2;
  if (!has_box || is_line) corners.fill(Point{} + std::numeric_limits<float>::quiet_NaN());
  return extent;
}

Extent read_box(const Geometry& geometry, uint32_t index) {
  const auto given = load<VkAabbPositionsKHR>(geometry.data.data() + index * geometry.stride_bytes);
  const Point low{given.minX, given.minY, given.minZ};
  const Point high{given.maxX, given.maxY, given.maxZ};
  Extent extent{.is_active = !std::isnan(given.minX)};
  if ((simd::lane_bits(low <= high) & kAxes) != kAxes) return extent;
  extent.box = Box::between(low, high).clamped();
  extent.box = extent.box.padded(extent.box.extent());
  return extent;
}

Extent read_instance(const Geometry& geometry, uint32_t index, StructureFinder& finder,
                     runtime::InstanceRecord& record) {
  const auto given = load<VkAccelerationStructureInstanceKHR>(geometry.data.data() + index * geometry.stride_bytes);
  record.structure = given.accelerationStructureReference;
  record.custom_index_and_mask = given.instanceCustomIndex | uint32_t{given.mask} << 24;
  record.table_offset_and_flags = given.instanceShaderBindingTableRecordOffset | uint32_t{given.flags} << 24;
  for (uint32_t element = 0; element < record.object_to_world.size(); ++element) {
    record.object_to_world[element] = given.transform.matrix[element % 3][element / 3];
  }
  if (record.structure == 0) return {};
  const Structure structure = finder.find(record.structure, Level::Bottom);
  if (!invert(record.object_to_world, record.world_to_object)) return {.is_active = true};
  return {true, box_of_instance(structure, given.transform)};
}

}  // namespace scoria::rays
