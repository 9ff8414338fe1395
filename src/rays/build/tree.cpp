#include "rays/build/tree.h"

#include <algorithm>
#include <optional>
#include <vector>

#include "base/assert.h"

namespace scoria::rays {
namespace {

// Enough to even out their sizes among the workers.
constexpr uint32_t kWantedSubtrees = 128;

// The children of one node, as its range is cut up.
class Siblings {
 public:
  explicit Siblings(const Range& range) : ranges_{range}, count_(range.count != 0 ? 1 : 0) {}

  std::span<const Range> ranges() const { return std::span(ranges_).first(count_); }

  // The one to split next: of those too large for a leaf, the one with the most primitives or area.
  std::optional<uint32_t> choose(uint32_t leaf_size, bool by_count, float scale) const {
    std::optional<uint32_t> chosen;
    double most = -1;
    for (uint32_t child = 0; child < count_ && count_ < kChildCount; ++child) {
      const Range& range = ranges_[child];
      if (range.count <= leaf_size) continue;
      // Among equal boxes, the count decides.
      const double weight = by_count ? range.count : range.box.area(scale) * (1 + range.count * 0x1p-40);
      if (chosen && !(weight > most)) continue;
      chosen = child;
      most = weight;
    }
    return chosen;
  }

  // A ray meets the two halves one after the other, where it would have met the whole.
  void replace(uint32_t child, const Split& split) {
    const simd::Ints place = places_[child];
    for (uint32_t other = 0; other < count_; ++other) places_[other] -= places_[other] > place;
    const simd::Ints descends = simd::kLaneIndices >> split.axis & 1;
    places_[child] = place + descends;
    places_[count_] = place + 1 - descends;
    ranges_[child] = split.halves[0];
    ranges_[count_++] = split.halves[1];
  }

  std::array<uint32_t, 8> orders() const {
    simd::Ints orders = simd::splat(static_cast<int32_t>(kNodeMark));
    for (int32_t child = 0; child < static_cast<int32_t>(kChildCount); ++child) {
      const simd::Ints place = child < static_cast<int32_t>(count_) ? places_[child] : simd::splat(child);
      orders |= simd::shift_left(simd::splat(child), 3 * (7 - place));
    }
    return std::bit_cast<std::array<uint32_t, 8>>(orders);
  }

 private:
  std::array<Range, kChildCount> ranges_;
  std::array<simd::Ints, kChildCount> places_{};  // for each octant, counted from the nearest
  uint32_t count_;
};

// A node that is yet to be made.
struct Pending {
  Range range;
  uint32_t depth;
  uint32_t parent;  // its index in the part of the tree that is being made
  uint32_t place;   // among the parent's children
};

// A part of the tree, whose nodes are numbered from 0.
class Part {
 public:
  // Ranges of up to `deferred_size` primitives are left for other parts.
  Part(const Structure& structure, const Pending& root, uint32_t deferred_size, ParallelFor parallel_for) {
    std::vector<Pending> stack;
    add_node(structure, root, stack, parallel_for);
    while (!stack.empty()) {
      const Pending next = stack.back();
      stack.pop_back();
      if (next.range.count <= deferred_size) {
        deferred.push_back(next);
        continue;
      }
      nodes[next.parent].children[next.place] = node_child(static_cast<uint32_t>(nodes.size()));
      add_node(structure, next, stack, parallel_for);
    }
  }
  Part() = default;

  void write(const Structure& structure, uint32_t first_node) const {
    std::byte* target = structure.nodes() + uint64_t{first_node} * sizeof(Node) + offsetof(Node, links);
    for (NodeLinks links : nodes) {
      for (Child& child : links.children) child += child != 0 && leaf_size(child) == 0 ? node_child(first_node) : 0;
      simd::store(target, links);
      target += sizeof(Node);
    }
  }

  std::vector<NodeLinks> nodes;
  std::vector<Pending> deferred;

 private:
  void add_node(const Structure& structure, const Pending& node, std::vector<Pending>& stack,
                ParallelFor parallel_for) {
    SCORIA_ASSERT(node.depth < kMaxDepth);
    const uint32_t most = max_leaf_size(structure.header.kind);
    // The heuristic may leave nearly all in one child. Once that could not fit the depth that is left, cut evenly.
    const bool must_balance = node.range.count > uint64_t{most} << 3 * (kMaxDepth - 1 - node.depth);
    const float scale = 1 / std::max(node.range.box.longest_side(), std::numeric_limits<float>::min());
    Siblings siblings(node.range);
    while (const std::optional<uint32_t> child = siblings.choose(most, must_balance, scale)) {
      const Range& range = siblings.ranges()[*child];
      siblings.replace(*child, must_balance ? split_in_middle(range) : split_by_area(range, most, parallel_for));
    }

    const auto index = static_cast<uint32_t>(nodes.size());
    NodeLinks& links = nodes.emplace_back(NodeLinks{.orders = siblings.orders()});
    for (auto place = static_cast<uint32_t>(siblings.ranges().size()); place-- != 0;) {
      const Range& range = siblings.ranges()[place];
      if (range.count > most) {
        stack.push_back({range, node.depth + 1, index, place});
      } else {
        links.children[place] = leaf_child(range.first, range.count);
        write_leaf(structure, range);
      }
    }
  }

  static void write_leaf(const Structure& structure, const Range& range) {
    std::byte* word = structure.primitives() + uint64_t{range.first} * primitive_bytes(structure.header.kind);
    for (const Reference& reference : range) {
      simd::store(word, reference.geometry_word());
      simd::store(word + range.count * sizeof(uint32_t), reference.index());
      word += sizeof(uint32_t);
    }
  }
};

}  // namespace

uint32_t write_tree(const Structure& structure, const Range& all, ParallelFor parallel_for) {
  const uint32_t subtree_size = all.count > kChunkSize ? std::max(4 * kChunkSize, all.count / kWantedSubtrees) : 0;
  Part top(structure, {all}, subtree_size, parallel_for);
  const auto subtree_count = static_cast<uint32_t>(top.deferred.size());
  std::vector<Part> subtrees(subtree_count);
  parallel_for(subtree_count,
               [&](uint32_t index) { subtrees[index] = Part(structure, top.deferred[index], 0, kInOrder); });

  auto node_count = static_cast<uint32_t>(top.nodes.size());
  std::vector<uint32_t> first_nodes;
  for (uint32_t index = 0; index < subtree_count; ++index) {
    const Pending& root = top.deferred[index];
    top.nodes[root.parent].children[root.place] = node_child(first_nodes.emplace_back(node_count));
    node_count += static_cast<uint32_t>(subtrees[index].nodes.size());
  }
  SCORIA_ASSERT(node_count <= max_node_count(structure.header.kind, all.count));
  top.write(structure, 0);
  parallel_for(subtree_count, [&](uint32_t index) { subtrees[index].write(structure, first_nodes[index]); });
  return node_count;
}

}  // namespace scoria::rays
