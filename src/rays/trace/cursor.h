// One ray's place in its traversal.

#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>

#include "platform/simd/simd.h"
#include "rays/structure_finder.h"

namespace scoria::rays {

// SPIR-V's ray flags.
enum RayFlag : uint16_t {
  kForceOpaque = 1,
  kForceNoOpaque = 2,
  kTerminateOnFirstHit = 4,
  kSkipClosestHit = 8,
  kCullBackFaces = 16,
  kCullFrontFaces = 32,
  kCullOpaque = 64,
  kCullNoOpaque = 128,
  kSkipTriangles = 256,
  kSkipBoxes = 512,
};

// A box counts as hit where a ray enters it before this multiple of where it leaves, which covers the rounding of both.
inline constexpr float kExitScale = 1 + 0x1p-19F;

// What a traversal needs of a structure.
struct Tree {
  static Tree of(const Structure& structure) {
    const Header& header = structure.header;
    return {structure.nodes(),
            structure.primitives(),
            header.node_count,
            header.primitive_count,
            header.kind == PrimitiveKind::Triangle ? leaf_child(header.primitive_count, 0) : 0,
            header.kind};
  }

  [[noreturn]] void fail() const { fail_damaged(primitives - sizeof(Header)); }

  const std::byte* nodes;
  const std::byte* primitives;
  uint32_t node_count;
  uint32_t primitive_count;
  Child triangles_end;  // a leaf below this has triangles
  PrimitiveKind kind;
};

// A ray in the space of one tree. A plane at p along an axis is crossed at t = p * inverse + offset.
struct BoxRay {
  uint32_t octant() const { return node_offsets[3] / sizeof(uint32_t) % 8; }

  simd::Floats4 inverse;
  simd::Floats4 offset;
  // In a Node: the planes that the ray enters by along each axis, and its order.
  simd::Ints4 node_offsets;
};

// The same for triangles, with the axes rotated so that the ray runs mostly along the last.
struct TriangleRay {
  simd::Floats4 origin;
  simd::Floats4 shear;  // the first two directions over the last, negated, and the inverse of the last
  simd::Ints4 axes;
};

// Entries of a stack that are no children.
inline constexpr Child kEndOfRay = 0xFFFFFFF7;
inline constexpr Child kEndOfInstance = 0xFFFFFFFF;

struct alignas(64) Cursor {
  // Each node on the way down leaves up to seven children behind.
  static constexpr uint32_t kMaxStackSize = 2 * (7 * kMaxDepth + 1) + 1;

  void push_marker(Child marker) {
    children[stack_size] = marker;
    entries[stack_size++] = -std::numeric_limits<float>::infinity();
  }

  BoxRay ray;
  float t_min;
  float t_max;
  Child next;
  uint32_t flags;

  Tree tree;
  const runtime::InstanceRecord* instance;
  uint32_t stack_size;
  uint32_t cull_mask;
  uint32_t untested;  // at a candidate: a bit for each later triangle of its leaf

  TriangleRay triangle_ray;
  simd::Floats world;  // the origin and 1, and the direction and 0
  BoxRay world_ray;
  Tree top_level;

  // The children still to visit, with the t at which the ray enters each. Both are written a vector at a time.
  std::array<Child, kMaxStackSize + kChildCount + 5> children;
  std::array<float, kMaxStackSize + kChildCount + 5> entries;
};

static_assert(sizeof(Cursor) == runtime::kRayCursorBytes);

}  // namespace scoria::rays
