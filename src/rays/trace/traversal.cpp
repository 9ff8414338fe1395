#include "rays/trace/traversal.h"

#include <utility>

#include "rays/trace/packet.h"

namespace scoria::rays {
namespace {

using runtime::Counter;
using runtime::RayState;
using simd::Floats;
using simd::Ints;
using simd::load;

// For each mask of lanes, the numbers of those that are set.
constexpr auto kSetLanes = [] {
  std::array<std::array<uint8_t, simd::kWidth>, 256> table{};
  for (uint32_t mask = 0; mask < table.size(); ++mask) {
    uint32_t count = 0;
    for_each_bit(mask, [&](uint32_t lane) { table[mask][count++] = static_cast<uint8_t>(lane); });
  }
  return table;
}();

// Writes the chosen lanes to the stack from `position` on.
[[gnu::always_inline]] inline void write_stack(Cursor& cursor, uint32_t position, Ints children, Floats entries,
                                               Ints chosen) {
  simd::store(&cursor.children[position], simd::permute(children, chosen));
  simd::store(&cursor.entries[position], simd::permute(simd::bits_of(entries), chosen));
}

// False if the ray can hit nothing.
[[gnu::always_inline]] inline bool start(Tracer& tracer, const Rays& rays, uint32_t lane) {
  const runtime::RayBlock& block = rays.block;
  Cursor& cursor = rays.cursors[lane];
  // A null descriptor holds nothing.
  if (block.structure[lane] == 0) return false;
  cursor.tree = cursor.top_level = tracer.find(block.structure[lane], Level::Top);
  const simd::Floats4 origin{block.origin[0][lane], block.origin[1][lane], block.origin[2][lane], 1};
  const simd::Floats4 direction{block.direction[0][lane], block.direction[1][lane], block.direction[2][lane], 0};
  cursor.world = simd::join_halves(origin, direction);
  cursor.t_min = block.t_min[lane];
  cursor.t_max = block.committed.t[lane];
  cursor.flags = block.flags[lane] | rays.added_flags;
  cursor.cull_mask = block.cull_mask[lane] << 24;
  BoxRay ray;
  const bool is_valid = aim_at_boxes(origin, direction, ray);
  cursor.ray = cursor.world_ray = ray;
  return is_valid && cursor.t_min <= cursor.t_max;
}

// Each ray goes its own way, with a vector across the children of a node. The rays take turns, a short step at a time,
// so that the loads and the chains of arithmetic of one overlap with those of the others.
class SingleRays {
 public:
  SingleRays(Tracer& tracer, const Rays& rays, TestCounts& counts)
      : tracer_(tracer), block_(rays.block), cursors_(rays.cursors), counts_(counts) {}

  void add_new(uint32_t lane) {
    Cursor& cursor = cursors_[lane];
    cursor.stack_size = 0;
    cursor.push_marker(kEndOfRay);
    cursor.next = node_child(0);
    at_node_ |= 1U << lane;
  }

  void add_after_candidate(uint32_t lane) {
    if (cursors_[lane].untested == 0 || visit_triangles(lane, cursors_[lane].untested)) moving_on_ |= 1U << lane;
  }

  uint64_t run() {
    while ((at_node_ | moving_on_) != 0) {
      if (tracer_.is_interrupted()) return runtime::kRayQueryFailed;
      visit_nodes();
      const auto [at_triangles, at_others] = pop(std::exchange(moving_on_, 0));
      for_each_bit(at_others, [&](uint32_t lane) { visit_other(lane); });
      for_each_bit(at_triangles, [&](uint32_t lane) {
        const uint32_t size = leaf_size(cursors_[lane].next);
        counts_.triangles += size;
        moving_on_ |= (visit_triangles(lane, (1U << size) - 1) ? 1U : 0U) << lane;
      });
    }
    return at_candidates_;
  }

 private:
  // No branch in here depends on a ray.
  [[gnu::always_inline]] void visit_nodes() {
    struct Visit {
      Floats entries;
      Ints by_distance;
      Cursor* cursor;
      const std::byte* node;
      uint32_t hit_places;
    };
    std::array<Visit, runtime::kRayRowLanes> visits;
    Visit* end = visits.data();
    for (uint32_t left = at_node_; left != 0; left &= left - 1) {
      Cursor& cursor = cursors_[std::countr_zero(left)];
      const std::byte* node = checked_node(cursor.tree, cursor.next);
      const Ints by_distance = children_by_distance(cursor.tree, node, cursor.ray);
      const BoxHits hits = intersect_boxes(planes_for(node, cursor.ray), cursor.ray, cursor.t_min, cursor.t_max);
      *end++ = {hits.entries, by_distance, &cursor, node, simd::lane_bits(simd::permute(hits.is_hit, by_distance))};
    }
    for (const Visit* visit = visits.data(); visit != end; ++visit) {
      Cursor& cursor = *visit->cursor;
      const uint32_t size = cursor.stack_size;
      if (size > Cursor::kMaxStackSize) cursor.tree.fail();
      write_stack(cursor, size, load<Ints>(visit->node + offsetof(Node, links.children)), visit->entries,
                  simd::permute(visit->by_distance, simd::load_widened(kSetLanes[visit->hit_places].data())));
      cursor.stack_size = size + std::popcount(visit->hit_places);
    }
    counts_.nodes += std::popcount(at_node_);
    moving_on_ |= std::exchange(at_node_, 0);
  }

  // Gives the lanes that have come to triangles, and those that have come to anything else but a node.
  [[gnu::always_inline]] std::pair<uint32_t, uint32_t> pop(uint32_t lanes) {
    uint32_t at_leaves = 0;
    uint32_t within_triangles = 0;
    for (uint32_t left = lanes; left != 0; left &= left - 1) {
      Cursor& cursor = cursors_[std::countr_zero(left)];
      const Child next = cursor.next = cursor.children[--cursor.stack_size];
      at_leaves |= left & -left & -static_cast<uint32_t>(leaf_size(next) != 0);
      within_triangles |= left & -left & -static_cast<uint32_t>(next < cursor.tree.triangles_end);
      prefetch_child(cursor.tree, next);
    }
    at_node_ = lanes & ~at_leaves;
    return {at_leaves & within_triangles, at_leaves & ~within_triangles};
  }

  void stop_at_candidate(uint32_t lane) {
    block_.state[lane] = RayState::AtCandidate;
    at_candidates_ |= 1U << lane;
  }

  // False if the ray has ended, or has stopped at a candidate.
  [[gnu::always_inline]] bool visit_triangles(uint32_t lane, uint32_t untested) {
    Cursor& cursor = cursors_[lane];
    const std::byte* leaf = checked_triangles(cursor.tree, cursor.next);
    TriangleHits hits;
    if (!intersect_triangles(leaf, leaf_size(cursor.next), untested, cursor, hits)) return true;
    const LeafResult result = take_triangles(block_, lane, cursor, leaf, leaf_size(cursor.next), hits);
    if (result == LeafResult::Ended) return false;
    drop_children_past_end(cursor);
    if (result == LeafResult::AtCandidate) stop_at_candidate(lane);
    return result != LeafResult::AtCandidate;
  }

  void visit_box(uint32_t lane) {
    Cursor& cursor = cursors_[lane];
    const Tree& tree = cursor.tree;
    const std::byte* words = tree.primitives + uint64_t{index_of(cursor.next)} * primitive_bytes(PrimitiveKind::Box);
    if (tree.kind != PrimitiveKind::Box || index_of(cursor.next) >= tree.primitive_count ||
        !has_leaf_mark(load<uint32_t>(words))) {
      tree.fail();
    }
    const bool opaque = is_opaque(cursor, load<uint32_t>(words));
    if (is_culled_by_opacity(cursor, opaque)) {
      moving_on_ |= 1U << lane;
      return;
    }
    name_primitive(block_.candidate, lane, runtime::HitType::Box, cursor, words, sizeof(uint32_t));
    block_.candidate.is_opaque[lane] = opaque ? 1 : 0;
    cursor.untested = 0;
    stop_at_candidate(lane);
  }

  [[gnu::always_inline]] bool enter_instance(Cursor& cursor) {
    const runtime::InstanceRecord& instance = checked_instance(cursor.tree, cursor.next);
    if (is_masked_out(cursor, instance)) return false;
    const Tree& tree = tracer_.find(instance.structure, Level::Bottom);
    if (!aim_into(cursor, instance, tree)) return false;
    cursor.tree = tree;
    cursor.push_marker(kEndOfInstance);
    cursor.next = node_child(0);
    return true;
  }

  [[gnu::always_inline]] void visit_other(uint32_t lane) {
    Cursor& cursor = cursors_[lane];
    if (cursor.next == kEndOfRay) return;
    if (cursor.next == kEndOfInstance) {
      cursor.ray = cursor.world_ray;
      cursor.tree = cursor.top_level;
      moving_on_ |= 1U << lane;
    } else if (cursor.tree.kind == PrimitiveKind::Instance) {
      (enter_instance(cursor) ? at_node_ : moving_on_) |= 1U << lane;
    } else {
      visit_box(lane);
    }
  }

  Tracer& tracer_;
  runtime::RayBlock& block_;
  Cursor* const cursors_;
  TestCounts& counts_;
  uint32_t at_node_ = 0;
  uint32_t moving_on_ = 0;  // to the top of their stacks
  uint32_t at_candidates_ = 0;
};

}  // namespace

void drop_children_past_end(Cursor& cursor) {
  const Floats end = simd::splat(cursor.t_max * kExitScale);
  const uint32_t size = cursor.stack_size;
  uint32_t kept = 0;
  for (uint32_t first = 0; first < size; first += simd::kWidth) {
    const auto entries = load<Floats>(&cursor.entries[first]);
    const uint32_t bits = simd::lane_bits((entries <= end) & (simd::kLaneIndices < static_cast<int32_t>(size - first)));
    write_stack(cursor, kept, load<Ints>(&cursor.children[first]), entries, simd::load_widened(kSetLanes[bits].data()));
    kept += std::popcount(bits);
  }
  cursor.stack_size = kept;
}

[[gnu::flatten]] uint64_t traverse(Tracer& tracer, const Rays& rays, uint32_t lanes) {
  runtime::Counters& counters = tracer.context().counters;
  TestCounts counts;
  SingleRays singles(tracer, rays, counts);
  uint32_t started = 0;
  for_each_bit(lanes, [&](uint32_t lane) {
    const RayState state = std::exchange(rays.block.state[lane], RayState::Finished);
    if (state == RayState::AtCandidate) singles.add_after_candidate(lane);
    if (state != RayState::New) return;
    ++counters[Counter::Rays];
    started |= (start(tracer, rays, lane) ? 1U : 0U) << lane;
  });
  for_each_bit(trace_as_packet(tracer, rays, started, counts), [&](uint32_t lane) { singles.add_new(lane); });
  const uint64_t at_candidates = singles.run();
  counters[Counter::BoxTests] += counts.nodes * kChildCount;
  counters[Counter::TriangleTests] += counts.triangles;
  return at_candidates;
}

}  // namespace scoria::rays
