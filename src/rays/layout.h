// The bytes of an acceleration structure: a Header, the leaves, and the nodes of a tree with eight children each.
//
// All of it lies in the application's buffer, so none of it is trusted. Whatever reads it checks each index, and the
// marks that tell a node or a leaf from other bytes. The only addresses are those of a top level's instances.

#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "base/bits.h"
#include "runtime/ray_block.h"

namespace scoria::rays {

// Raise it with any change to these bytes. Serialised structures of another version are refused.
inline constexpr uint32_t kLayoutVersion = 1;

inline constexpr uint32_t kMaxPrimitives = (1U << 29) - 1;
inline constexpr uint32_t kMaxGeometries = (1U << 24) - 1;
inline constexpr uint32_t kMaxInstances = (1U << 24) - 1;

inline constexpr uint32_t kChildCount = 8;
// In nodes from the root to a leaf.
inline constexpr uint32_t kMaxDepth = 16;

enum class PrimitiveKind : uint32_t { Triangle, Box, Instance };

constexpr uint32_t max_leaf_size(PrimitiveKind kind) { return kind == PrimitiveKind::Triangle ? 7 : 1; }

// A leaf of n primitives is rows of n words: their geometry words, their indices, and for triangles the nine
// coordinates. An instance goes on as a runtime::InstanceRecord.
enum LeafRow : uint8_t { kGeometryRow, kIndexRow, kFirstCoordinateRow };
inline constexpr uint32_t kTriangleBytes = (kFirstCoordinateRow + 9) * sizeof(uint32_t);

constexpr uint32_t primitive_bytes(PrimitiveKind kind) {
  if (kind == PrimitiveKind::Instance) return sizeof(runtime::InstanceRecord);
  return kind == PrimitiveKind::Triangle ? kTriangleBytes : kFirstCoordinateRow * sizeof(uint32_t);
}

// A geometry word has the geometry's index in its low 24 bits.
inline constexpr uint32_t kOpaqueBit = 1U << 24;
inline constexpr uint32_t kLeafMark = 0x2DU << 25;
constexpr bool has_leaf_mark(uint32_t geometry_word) { return geometry_word >> 25 == kLeafMark >> 25; }

// A child is the index of a node, or of a leaf's first primitive, above three bits with the leaf's size. The root is
// node 0, and a node's children come after it, so 0 also stands for no child.
using Child = uint32_t;
constexpr Child node_child(uint32_t index) { return index << 3; }
constexpr Child leaf_child(uint32_t first, uint32_t size) { return first << 3 | size; }
constexpr uint32_t index_of(Child child) { return child >> 3; }
constexpr uint32_t leaf_size(Child child) { return child & 7; }

struct NodeLinks {
  std::array<Child, kChildCount> children;
  // For each octant of directions (a bit for each negative axis), the children's numbers from the farthest to the
  // nearest, in three bits each, and then kNodeMark. So the order of a traversal follows from the ray alone.
  std::array<uint32_t, 8> orders;
};
inline constexpr uint32_t kNodeMark = 0xB6U << 24;
constexpr bool has_node_mark(uint32_t order) { return order >> 24 == kNodeMark >> 24; }

struct Node {
  // The children's boxes: low x, high x, low y, and so on. That of no child is inside out.
  std::array<std::array<float, kChildCount>, 6> planes;
  NodeLinks links;
};

struct alignas(8) Header {
  static constexpr uint64_t kMark = 0x5C0A1AB5'00000000 + kLayoutVersion;

  uint64_t mark = kMark;
  PrimitiveKind kind = PrimitiveKind::Triangle;
  uint32_t input_count = 0;
  uint32_t primitive_count = 0;  // those of the input that are active
  uint32_t node_count = 0;
  std::array<uint32_t, 10> unused{};

  // A traversal may read a whole leaf, and a vector more, from the last primitive on. That stays within the root.
  constexpr uint64_t nodes_offset() const {
    return align_up<uint64_t>(2 * sizeof(Header) + uint64_t{primitive_count} * primitive_bytes(kind), 64);
  }
  constexpr uint64_t size_bytes() const { return nodes_offset() + uint64_t{node_count} * sizeof(Node); }
};

static_assert(sizeof(Node) == 256 && sizeof(Header) == 64 && sizeof(runtime::InstanceRecord) == 128);

// A node with no node below it has more primitives than fit a leaf, and any other has eight children.
constexpr uint32_t max_node_count(PrimitiveKind kind, uint32_t primitive_count) {
  return 1 + (kind == PrimitiveKind::Triangle ? primitive_count / 7 : primitive_count / 2 + primitive_count / 14 + 1);
}

// Enough for any build from that many primitives.
constexpr uint64_t max_size_bytes(PrimitiveKind kind, uint32_t count) {
  return Header{.kind = kind, .primitive_count = count, .node_count = max_node_count(kind, count)}.size_bytes();
}

}  // namespace scoria::rays
