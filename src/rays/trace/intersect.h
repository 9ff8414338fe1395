// The tests of one ray against the eight boxes of a node, and against the triangles of a leaf.

#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "rays/trace/cursor.h"

namespace scoria::rays {

// False for a ray that is not finite or has no direction. Such a ray hits nothing.
[[gnu::always_inline]] inline bool aim_at_boxes(simd::Floats4 origin, simd::Floats4 direction, BoxRay& ray) {
  using simd::Floats4;
  using simd::Ints4;
  const Floats4 lengths = simd::abs(direction);
  const Floats4 longest = simd::max_of_three(lengths);
  // A ray along a plane is tilted too little to matter, and enough to keep products finite.
  const Floats4 least = simd::max(longest * 0x1p-64F, Floats4{} + 0x1p-100F);
  const Ints4 signs = reinterpret_cast<Ints4>(direction) & INT32_MIN;
  ray.inverse = 1 / reinterpret_cast<Floats4>(reinterpret_cast<Ints4>(simd::max(lengths, least)) | signs);
  ray.offset = -origin * ray.inverse;
  ray.node_offsets = (signs >> 31 & 32) + Ints4{0, 64, 128};
  ray.node_offsets[3] = static_cast<int32_t>(offsetof(Node, links.orders) + 4 * (simd::lane_bits(signs) & 7));
  return (simd::lane_bits((ray.offset * 0 + direction * 0 == 0) & (longest > 0)) & 7) == 7;
}

[[gnu::always_inline]] inline void aim_at_triangles(simd::Floats4 origin, simd::Floats4 direction,
                                                    simd::Floats4 inverse, TriangleRay& ray) {
  static constexpr simd::Ints4 kAxesByLongest[] = {{1, 2, 0, 0}, {2, 0, 1, 1}, {0, 1, 2, 2}};
  const simd::Floats4 lengths = simd::abs(direction);
  ray.axes = kAxesByLongest[std::countr_zero(simd::lane_bits(lengths == simd::max_of_three(lengths)) | 4)];
  const simd::Floats4 last = simd::permute(inverse, __builtin_shufflevector(ray.axes, ray.axes, 2, 2, 2, 2));
  ray.origin = simd::permute(origin, ray.axes);
  ray.shear = __builtin_shufflevector(-simd::permute(direction, ray.axes) * last, last, 0, 1, 6, 7);
}

struct BoxHits {
  simd::Ints is_hit;
  simd::Floats entries;
};

// The planes by which the rays of one octant enter a node's boxes along each axis, and those by which they leave.
struct NodePlanes {
  std::array<simd::Floats, 3> near;
  std::array<simd::Floats, 3> far;
};

[[gnu::always_inline]] inline NodePlanes planes_for(const std::byte* node, const BoxRay& ray) {
  const auto planes = [&](uint32_t axis, uint32_t flip) {
    return simd::load<simd::Floats>(node + (static_cast<uint32_t>(ray.node_offsets[axis]) ^ flip));
  };
  return {{planes(0, 0), planes(1, 0), planes(2, 0)}, {planes(0, 32), planes(1, 32), planes(2, 32)}};
}

[[gnu::always_inline]] inline BoxHits intersect_boxes(const NodePlanes& node, const BoxRay& ray, float t_min,
                                                      float t_max) {
  const auto cross = [&](const std::array<simd::Floats, 3>& planes, uint32_t axis) {
    return simd::fma(planes[axis], simd::splat(ray.inverse[axis]), simd::splat(ray.offset[axis]));
  };
  const simd::Floats entries = simd::max(simd::max(cross(node.near, 0), cross(node.near, 1)),
                                         simd::max(cross(node.near, 2), simd::splat(t_min)));
  const simd::Floats exits =
      simd::min(simd::min(cross(node.far, 0), cross(node.far, 1)), simd::min(cross(node.far, 2), simd::splat(t_max)));
  return {entries <= exits * kExitScale, entries};
}

// The corners of triangles, sheared so that the ray is the z axis.
struct ShearedTriangles {
  std::array<simd::Floats, 3> x, y, z;
};

// Twice the signed area between the ray and the edge that lies opposite each corner.
using EdgeAreas = std::array<simd::Floats, 3>;

// For the lanes where an area is zero, works out exactly which side the ray passes, and gives an edge or a vertex to
// just one of the triangles that share it. Returns the lanes that the ray is outside after all.
[[gnu::cold]] uint32_t settle_edges(uint32_t lanes, const ShearedTriangles& corners, EdgeAreas& areas);

struct TriangleHits {
  uint32_t lanes = 0;
  simd::Floats t;
  simd::Floats u;
  simd::Floats v;
  uint32_t front_faces;
};

// The watertight test of Woop, Benthin and Wald. Two triangles get the same area for an edge that they share, but for
// its sign, so the two products must not be fused.
[[gnu::always_inline]] inline bool intersect_triangles(const std::byte* leaf, uint32_t size, uint32_t lanes,
                                                       const Cursor& cursor, TriangleHits& hits) {
  using simd::Floats;
  using simd::splat;
  const TriangleRay& ray = cursor.triangle_ray;
  const size_t pitch_bytes = size * sizeof(float);
  ShearedTriangles corners;
  auto& [x, y, z] = corners;
#pragma GCC unroll 3
  for (uint32_t corner = 0; corner < 3; ++corner) {
    const auto along = [&](uint32_t axis) {
      const std::byte* row = leaf + (kFirstCoordinateRow + 3 * corner) * pitch_bytes;
      return simd::load<Floats>(row + static_cast<uint32_t>(ray.axes[axis]) * pitch_bytes) - splat(ray.origin[axis]);
    };
    z[corner] = along(2);
    x[corner] = simd::fma(splat(ray.shear[0]), z[corner], along(0));
    y[corner] = simd::fma(splat(ray.shear[1]), z[corner], along(1));
  }
  EdgeAreas areas{x[1] * y[2] - y[1] * x[2], x[2] * y[0] - y[2] * x[0], x[0] * y[1] - y[0] * x[1]};
  const Floats least = simd::min(simd::min(areas[0], areas[1]), areas[2]);
  const Floats most = simd::max(simd::max(areas[0], areas[1]), areas[2]);
  lanes &= simd::lane_bits((least >= 0) | (most <= 0));
  if (lanes == 0) return false;
  if (const uint32_t on_edges = lanes & simd::lane_bits((least == 0) | (most == 0)); on_edges != 0) [[unlikely]] {
    // Copies, so that the usual path keeps these in registers.
    EdgeAreas settled = areas;
    lanes &= ~settle_edges(on_edges, ShearedTriangles(corners), settled);
    areas = settled;
  }

  const Floats whole = areas[0] + areas[1] + areas[2];
  hits.u = areas[1] / whole;
  hits.v = areas[2] / whole;
  // From the first corner, so that a triangle at one depth gives that depth exactly.
  hits.t = simd::fma(hits.u, z[1] - z[0], simd::fma(hits.v, z[2] - z[0], z[0])) * splat(ray.shear[2]);
  hits.front_faces = simd::lane_bits(simd::bits_of(whole) ^ simd::bits_of(splat(ray.shear[2])));
  hits.lanes = lanes & simd::lane_bits((hits.t > splat(cursor.t_min)) & (hits.t < splat(cursor.t_max)));
  return hits.lanes != 0;
}

}  // namespace scoria::rays
