#include "rays/build/refit.h"

#include <algorithm>
#include <vector>

namespace scoria::rays {
namespace {

using simd::load;

constexpr uint32_t kWantedSubtrees = 64;

class Refitter {
 public:
  Refitter(const Structure& structure, std::span<const Geometry> geometries, const LiveTables& tables)
      : structure_(structure), geometries_(geometries), finder_(tables), visits_left_(structure.header.node_count) {}

  std::array<Child, kChildCount> children_of(uint32_t index) {
    // A damaged tree may have cycles.
    if (index >= structure_.header.node_count || visits_left_-- == 0) fail_damaged(structure_.data);
    const auto links = load<NodeLinks>(node(index) + offsetof(Node, links));
    if (!has_node_mark(links.orders[0])) fail_damaged(structure_.data);
    return links.children;
  }

  // box_of_node(index) gives that of a child that is a node.
  template <typename BoxOfNode>
  Box refit_node(uint32_t index, BoxOfNode box_of_node) {
    const std::array<Child, kChildCount> children = children_of(index);
    std::array<Box, kChildCount> boxes;
    Box whole = Box::empty();
    for (uint32_t place = 0; place < kChildCount; ++place) {
      const Child child = children[place];
      boxes[place] = child == 0              ? Box::empty()
                     : leaf_size(child) != 0 ? refit_leaf(child)
                                             : box_of_node(index_of(child));
      whole.join(boxes[place]);
    }
    const auto lows = simd::load_transposed([&](uint32_t place) { return &boxes[place]; });
    const auto highs =
        simd::load_transposed([&](uint32_t place) { return reinterpret_cast<Point*>(&boxes[place]) + 1; });
    for (uint32_t axis = 0; axis < 3; ++axis) {
      simd::store(node(index) + 2 * axis * sizeof(simd::Floats), lows[axis]);
      simd::store(node(index) + (2 * axis + 1) * sizeof(simd::Floats), -highs[axis]);
    }
    return whole;
  }

  Box refit_subtree(uint32_t index, uint32_t depth = 0) {
    if (depth == kMaxDepth) fail_damaged(structure_.data);
    return refit_node(index, [&](uint32_t child) { return refit_subtree(child, depth + 1); });
  }

 private:
  std::byte* node(uint32_t index) const { return structure_.nodes() + uint64_t{index} * sizeof(Node); }

  const Geometry& geometry_of(uint32_t geometry_word, uint32_t index) const {
    if (!has_leaf_mark(geometry_word)) fail_damaged(structure_.data);
    const uint32_t geometry = geometry_word & runtime::kLow24Bits;
    if (geometry >= geometries_.size() || index >= geometries_[geometry].count) {
      fail_invalid("an update lacks primitive %u of geometry %u, which its build had", index, geometry);
    }
    return geometries_[geometry];
  }

  [[gnu::noinline]] Box refit_leaf(Child leaf) {
    const Header& header = structure_.header;
    const uint32_t size = leaf_size(leaf);
    if (size > max_leaf_size(header.kind) || index_of(leaf) + size > header.primitive_count) {
      fail_damaged(structure_.data);
    }
    std::byte* words = structure_.primitives() + uint64_t{index_of(leaf)} * primitive_bytes(header.kind);
    if (header.kind == PrimitiveKind::Triangle) return refit_triangles(words, size);
    runtime::InstanceRecord record{load<uint32_t>(words), load<uint32_t>(words + sizeof(uint32_t))};
    const Geometry& geometry = geometry_of(record.geometry_word, record.index);
    if (header.kind == PrimitiveKind::Box) return read_box(geometry, record.index).box;
    const Box box = read_instance(geometry, record.index, finder_, record).box;
    simd::store(words, record);
    return box;
  }

  Box refit_triangles(std::byte* words, uint32_t size) const {
    const size_t pitch_bytes = size * sizeof(uint32_t);
    Box box = Box::empty();
    for (uint32_t triangle = 0; triangle < size; ++triangle, words += sizeof(uint32_t)) {
      const auto index = load<uint32_t>(words + kIndexRow * pitch_bytes);
      std::array<Point, 3> corners;
      box.join(read_triangle(geometry_of(load<uint32_t>(words), index), index, corners).box);
#pragma GCC unroll 9
      for (uint32_t row = 0; row < 9; ++row) {
        simd::store<float>(words + (kFirstCoordinateRow + row) * pitch_bytes, corners[row / 3][row % 3]);
      }
    }
    // The test of a triangle mixes the axes.
    return box.is_empty() ? box : box.padded(Point{} + box.longest_side());
  }

  const Structure& structure_;
  std::span<const Geometry> geometries_;
  StructureFinder finder_;
  uint64_t visits_left_;
};

}  // namespace

void refit(const Structure& structure, std::span<const Geometry> geometries, const LiveTables& tables,
           ParallelFor parallel_for) {
  // The nodes nearest the root, breadth first. Those from `opened` on are the roots of subtrees.
  std::vector<uint32_t> nodes{0};
  size_t opened = 0;
  const uint32_t wanted = std::min(kWantedSubtrees, structure.header.primitive_count / kChunkSize);
  for (Refitter reader(structure, geometries, tables); opened < nodes.size() && nodes.size() - opened < wanted;) {
    for (const Child child : reader.children_of(nodes[opened++])) {
      if (child != 0 && leaf_size(child) == 0) nodes.push_back(index_of(child));
    }
  }

  std::vector<Box> boxes(nodes.size(), Box::empty());
  parallel_for(static_cast<uint32_t>(nodes.size() - opened), [&](uint32_t subtree) {
    boxes[opened + subtree] = Refitter(structure, geometries, tables).refit_subtree(nodes[opened + subtree]);
  });
  Refitter refitter(structure, geometries, tables);
  while (opened-- != 0) {
    boxes[opened] = refitter.refit_node(nodes[opened], [&](uint32_t child) {
      const auto found = std::ranges::find(nodes, child);
      if (found == nodes.end()) fail_damaged(structure.data);
      return boxes[found - nodes.begin()];
    });
  }
}

}  // namespace scoria::rays
