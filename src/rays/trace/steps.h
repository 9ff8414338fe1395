// What a ray does at an instance and at a leaf, whether it goes alone or in a packet.

#pragma once

#include <bit>
#include <cstdint>

#include "rays/trace/intersect.h"
#include "rays/trace/tracer.h"

namespace scoria::rays {

struct TestCounts {
  uint64_t nodes = 0;
  uint64_t triangles = 0;
};

[[gnu::always_inline]] inline const std::byte* checked_node(const Tree& tree, Child child) {
  if (index_of(child) >= tree.node_count) tree.fail();
  return tree.nodes + uint64_t{index_of(child)} * sizeof(Node);
}

// The numbers of a node's children, from the farthest to the nearest, in the low three bits of each lane.
[[gnu::always_inline]] inline simd::Ints children_by_distance(const Tree& tree, const std::byte* node,
                                                              const BoxRay& ray) {
  const auto order = simd::load<int32_t>(node + static_cast<uint32_t>(ray.node_offsets[3]));
  if (!has_node_mark(order)) tree.fail();
  return simd::splat(order) >> 3 * simd::kLaneIndices;
}

// The child must be below Tree::triangles_end.
[[gnu::always_inline]] inline const std::byte* checked_triangles(const Tree& tree, Child child) {
  const std::byte* leaf = tree.primitives + uint64_t{index_of(child)} * kTriangleBytes;
  if (!has_leaf_mark(simd::load<uint32_t>(leaf))) tree.fail();
  return leaf;
}

[[gnu::always_inline]] inline const runtime::InstanceRecord& checked_instance(const Tree& tree, Child child) {
  if (index_of(child) >= tree.primitive_count) tree.fail();
  const auto& instance = reinterpret_cast<const runtime::InstanceRecord*>(tree.primitives)[index_of(child)];
  if (!has_leaf_mark(instance.geometry_word)) tree.fail();
  return instance;
}

[[gnu::always_inline]] inline void prefetch_child(const Tree& tree, Child child) {
  const auto node = reinterpret_cast<uintptr_t>(tree.nodes) + uint64_t{index_of(child)} * sizeof(Node);
  const auto leaf = reinterpret_cast<uintptr_t>(tree.primitives) + uint64_t{index_of(child)} * kTriangleBytes;
  // As arithmetic, since a branch here would be mispredicted often.
  simd::prefetch_four_lines(node + ((leaf - node) & -static_cast<uint64_t>(leaf_size(child) != 0)));
}

inline bool is_masked_out(const Cursor& cursor, const runtime::InstanceRecord& instance) {
  return (instance.custom_index_and_mask & cursor.cull_mask) == 0;
}

// Takes the ray into the space of an instance, whose tree that is. False if it has nothing to find there.
[[gnu::always_inline]] inline bool aim_into(Cursor& cursor, const runtime::InstanceRecord& instance, const Tree& tree) {
  if ((cursor.flags & (tree.kind == PrimitiveKind::Triangle ? kSkipTriangles : kSkipBoxes)) != 0) return false;
  // As in compiler/spirv/ray_fields.cpp.
  const auto column = [&](uint32_t index) {
    const float* first = &instance.world_to_object[3 * index];
    return simd::load_halves(first, first);
  };
  const auto part = [&](uint32_t index) { return simd::spread_in_halves(cursor.world, index); };
  const simd::Floats local =
      simd::fma(column(0), part(0), simd::fma(column(1), part(1), simd::fma(column(2), part(2), column(3) * part(3))));
  BoxRay ray;
  if (!aim_at_boxes(simd::low_half(local), simd::high_half(local), ray)) return false;
  aim_at_triangles(simd::low_half(local), simd::high_half(local), ray.inverse, cursor.triangle_ray);
  cursor.ray = ray;
  cursor.instance = &instance;
  return true;
}

inline bool is_opaque(const Cursor& cursor, uint32_t geometry_word) {
  if ((cursor.flags & (kForceOpaque | kForceNoOpaque)) != 0) return (cursor.flags & kForceOpaque) != 0;
  const uint32_t instance_flags = cursor.instance->table_offset_and_flags >> 24;
  if ((instance_flags & VK_GEOMETRY_INSTANCE_FORCE_OPAQUE_BIT_KHR) != 0) return true;
  return (instance_flags & VK_GEOMETRY_INSTANCE_FORCE_NO_OPAQUE_BIT_KHR) == 0 && (geometry_word & kOpaqueBit) != 0;
}

inline bool is_culled_by_opacity(const Cursor& cursor, bool opaque) {
  return (cursor.flags & (opaque ? kCullOpaque : kCullNoOpaque)) != 0;
}

inline void name_primitive(runtime::RayHit& hit, uint32_t lane, runtime::HitType type, const Cursor& cursor,
                           const std::byte* words, uint32_t pitch_bytes) {
  hit.type[lane] = type;
  hit.instance[lane] = cursor.instance;
  hit.geometry[lane] = simd::load<uint32_t>(words) & runtime::kLow24Bits;
  hit.primitive[lane] = simd::load<uint32_t>(words + kIndexRow * pitch_bytes);
}

enum class LeafResult : uint8_t { Unchanged, Shortened, Ended, AtCandidate };

// Goes through the hits in the order of the leaf, and commits the opaque ones, as far as the first that is not.
[[gnu::always_inline]] inline LeafResult take_triangles(runtime::RayBlock& block, uint32_t lane, Cursor& cursor,
                                                        const std::byte* leaf, uint32_t size,
                                                        const TriangleHits& hits) {
  const uint32_t pitch_bytes = size * sizeof(float);
  const uint32_t instance_flags = cursor.instance->table_offset_and_flags >> 24;
  const uint32_t flips = (instance_flags & VK_GEOMETRY_INSTANCE_TRIANGLE_FLIP_FACING_BIT_KHR) != 0 ? ~0U : 0;
  const uint32_t front_faces = hits.front_faces ^ flips;
  uint32_t left = hits.lanes;
  if ((instance_flags & VK_GEOMETRY_INSTANCE_TRIANGLE_FACING_CULL_DISABLE_BIT_KHR) == 0) {
    if ((cursor.flags & kCullFrontFaces) != 0) left &= ~front_faces;
    if ((cursor.flags & kCullBackFaces) != 0) left &= front_faces;
  }
  LeafResult result = LeafResult::Unchanged;
  for (; left != 0; left &= left - 1) {
    const uint32_t triangle = std::countr_zero(left);
    const std::byte* words = leaf + triangle * sizeof(float);
    const bool opaque = is_opaque(cursor, simd::load<uint32_t>(words));
    if (!(hits.t[triangle] < cursor.t_max) || is_culled_by_opacity(cursor, opaque)) continue;
    runtime::RayHit& hit = opaque ? block.committed : block.candidate;
    name_primitive(hit, lane, runtime::HitType::Triangle, cursor, words, pitch_bytes);
    hit.t[lane] = hits.t[triangle];
    hit.kind[lane] = runtime::kBackFaceHitKind - (front_faces >> triangle & 1);
    hit.attributes[0][lane] = std::bit_cast<uint32_t>(hits.u[triangle]);
    hit.attributes[1][lane] = std::bit_cast<uint32_t>(hits.v[triangle]);
    hit.vertices[lane] = words + kFirstCoordinateRow * pitch_bytes;
    hit.vertex_pitch_bytes[lane] = pitch_bytes;
    if (!opaque) {
      hit.is_opaque[lane] = 0;
      cursor.untested = left & (left - 1);
      return LeafResult::AtCandidate;
    }
    if ((cursor.flags & kTerminateOnFirstHit) != 0) return LeafResult::Ended;
    cursor.t_max = hits.t[triangle];
    result = LeafResult::Shortened;
  }
  return result;
}

}  // namespace scoria::rays
