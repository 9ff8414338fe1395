#include "rays/trace/packet.h"

#include <algorithm>
#include <array>

namespace scoria::rays {
namespace {

using simd::Floats;
using simd::Ints;

constexpr uint32_t kLeastPacket = 4;
// A packet's visit to a node costs as much as this many rays' own. It gives up once it is that far behind them.
constexpr int64_t kVisitCost = 2;
constexpr int64_t kPatience = 12;

class Packet {
 public:
  Packet(Tracer& tracer, const Rays& rays, uint32_t lanes, TestCounts& counts)
      : tracer_(tracer), rays_(rays), counts_(counts), live_(lanes) {}

  uint32_t run() {
    visit_node<&Cursor::world_ray>(rays_.cursors[std::countr_zero(live_)].top_level, node_child(0), live_, 0);
    return left_over_;
  }

 private:
  void leave_over(uint32_t lanes) {
    left_over_ |= lanes;
    live_ &= ~lanes;
  }

  template <BoxRay Cursor::* kRay>
  void visit_node(const Tree& tree, Child index, uint32_t lanes, uint32_t depth) {
    gain_ += std::popcount(lanes) - kVisitCost;
    // A traversal of single rays also notices interrupts.
    if (gain_ < -kPatience || tracer_.is_interrupted()) return leave_over(live_);
    if (depth == kMaxDepth) tree.fail();
    counts_.nodes += std::popcount(lanes);

    const Cursor* const cursors = rays_.cursors;
    const std::byte* node = checked_node(tree, index);
    const BoxRay& any_ray = cursors[std::countr_zero(lanes)].*kRay;
    const Ints by_distance = children_by_distance(tree, node, any_ray);
    const NodePlanes planes = planes_for(node, any_ray);
    std::array<Floats, runtime::kRayRowLanes> entries;
    Ints lanes_by_child{};
    for (uint32_t left = lanes; left != 0; left &= left - 1) {
      const uint32_t lane = std::countr_zero(left);
      const Cursor& cursor = cursors[lane];
      const BoxHits hits = intersect_boxes(planes, cursor.*kRay, cursor.t_min, cursor.t_max);
      entries[lane] = hits.entries;
      lanes_by_child |= hits.is_hit & kLaneBits[lane];
    }

    const auto children = simd::load<Ints>(node + offsetof(Node, links.children));
    const uint32_t hits_before = hit_count_;
    for (uint32_t places = simd::lane_bits(simd::permute(lanes_by_child != 0, by_distance)); places != 0;) {
      const uint32_t place = std::bit_width(places) - 1;
      places ^= 1U << place;
      const uint32_t child = by_distance[place] & 7;
      uint32_t entering = lanes_by_child[child] & live_;
      if (hit_count_ != hits_before) {
        for_each_bit(entering, [&](uint32_t lane) {
          entering ^= (entries[lane][child] > cursors[lane].t_max * kExitScale ? 1U : 0U) << lane;
        });
      }
      if (places != 0) prefetch_child(tree, children[by_distance[std::bit_width(places) - 1] & 7]);
      if (entering == 0) continue;
      if (leaf_size(children[child]) == 0) {
        visit_node<kRay>(tree, children[child], entering, depth + 1);
      } else if constexpr (kRay == &Cursor::world_ray) {
        visit_instance(checked_instance(tree, children[child]), entering);
      } else {
        visit_leaf(tree, children[child], entering);
      }
    }
  }

  [[gnu::noinline]] void visit_instance(const runtime::InstanceRecord& instance, uint32_t lanes) {
    for_each_bit(lanes,
                 [&](uint32_t lane) { lanes ^= (is_masked_out(rays_.cursors[lane], instance) ? 1U : 0U) << lane; });
    if (lanes == 0) return;
    const Tree tree = tracer_.find(instance.structure, Level::Bottom);
    std::array<uint32_t, 8> by_octant{};
    uint32_t octants = 0;
    for_each_bit(lanes, [&](uint32_t lane) {
      Cursor& cursor = rays_.cursors[lane];
      if (!aim_into(cursor, instance, tree)) return;
      by_octant[cursor.ray.octant()] |= 1U << lane;
      octants |= 1U << cursor.ray.octant();
    });
    for_each_bit(octants, [&](uint32_t octant) {
      if (live_ != 0) visit_node<&Cursor::ray>(tree, node_child(0), by_octant[octant], 0);
    });
  }

  [[gnu::noinline]] void visit_leaf(const Tree& tree, Child child, uint32_t lanes) {
    if (child >= tree.triangles_end) return leave_over(lanes);
    const std::byte* leaf = checked_triangles(tree, child);
    const uint32_t size = leaf_size(child);
    counts_.triangles += size * std::popcount(lanes);
    for (; lanes != 0; lanes &= lanes - 1) {
      const uint32_t lane = std::countr_zero(lanes);
      Cursor& cursor = rays_.cursors[lane];
      TriangleHits hits;
      if (!intersect_triangles(leaf, size, (1U << size) - 1, cursor, hits)) continue;
      const LeafResult result = take_triangles(rays_.block, lane, cursor, leaf, size, hits);
      if (result == LeafResult::Shortened) ++hit_count_;
      if (result == LeafResult::Ended) live_ &= ~(1U << lane);
      if (result == LeafResult::AtCandidate) leave_over(1U << lane);
    }
  }

  static constexpr auto kLaneBits = [] {
    std::array<int32_t, runtime::kRayRowLanes> bits{};
    for (uint32_t lane = 0; lane < bits.size(); ++lane) bits[lane] = static_cast<int32_t>(1U << lane);
    return bits;
  }();

  Tracer& tracer_;
  const Rays& rays_;
  TestCounts& counts_;
  uint32_t live_;
  uint32_t left_over_ = 0;
  uint32_t hit_count_ = 0;
  int64_t gain_ = 0;
};

// The lanes that have the same tree and octant as that one.
uint32_t lanes_like(const Cursor* cursors, uint32_t lanes, uint32_t model) {
  uint32_t alike = 0;
  for_each_bit(lanes, [&](uint32_t lane) {
    const bool is_alike = (cursors[lane].ray.octant() == cursors[model].ray.octant()) &
                          (cursors[lane].tree.nodes == cursors[model].tree.nodes);
    alike |= (is_alike ? 1U : 0U) << lane;
  });
  return alike;
}

}  // namespace

uint32_t trace_as_packet(Tracer& tracer, const Rays& rays, uint32_t lanes, TestCounts& counts) {
  const int least = std::max<int>(kLeastPacket, divide_up(std::popcount(lanes), 2));
  uint32_t left_over = 0;
  while (std::popcount(lanes) >= least) {
    const uint32_t alike = lanes_like(rays.cursors, lanes, std::countr_zero(lanes));
    lanes &= ~alike;
    left_over |= std::popcount(alike) >= least ? Packet(tracer, rays, alike, counts).run() : alike;
  }
  for_each_bit(left_over, [&](uint32_t lane) { rays.cursors[lane].ray = rays.cursors[lane].world_ray; });
  return left_over | lanes;
}

}  // namespace scoria::rays
