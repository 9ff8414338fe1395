#include "rays/build/split.h"

#include <algorithm>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "base/bits.h"

namespace scoria::rays {
namespace {

constexpr uint32_t kMaxBins = 32;
constexpr uint32_t kMaxChunks = 256;

// Equal slices of a box, along each axis.
class Slicing {
 public:
  Slicing(const Box& box, uint32_t primitive_count)
      : bin_count_(std::min(kMaxBins, 4 + primitive_count / 8)), twice_low_(2 * simd::without_last_lane(box.low())) {
    const Point sides = box.extent();
    scale_ = sides > std::numeric_limits<float>::min() * kMaxBins ? static_cast<float>(bin_count_) / 2 / sides : 0;
  }

  uint32_t bin_count() const { return bin_count_; }
  simd::Ints4 bins_of(const Reference& reference) const {
    const Point place = (reference.box.twice_centre() - twice_low_) * scale_;
    const Point last = Point{} + static_cast<float>(bin_count_ - 1);
    return __builtin_convertvector(simd::min(simd::max(place, Point{}), last), simd::Ints4);
  }

 private:
  uint32_t bin_count_;
  Point twice_low_;
  Point scale_;
};

struct Bins {
  void fill(const Slicing& slicing, std::span<const Reference> references) {
    for (uint32_t bin = 0; bin < slicing.bin_count(); ++bin) {
      boxes[bin].fill(Box::empty());
      counts[bin] = {};
    }
    for (const Reference& reference : references) {
      const simd::Ints4 bins = slicing.bins_of(reference);
      const Box box = reference.box;
#pragma GCC unroll 3
      for (uint32_t axis = 0; axis < 3; ++axis) {
        boxes[bins[axis]][axis].join(box);
        ++counts[bins[axis]][axis];
      }
    }
  }

  void add(const Bins& other, uint32_t bin_count) {
    for (uint32_t bin = 0; bin < bin_count; ++bin) {
      for (uint32_t axis = 0; axis < 3; ++axis) {
        boxes[bin][axis].join(other.boxes[bin][axis]);
        counts[bin][axis] += other.counts[bin][axis];
      }
    }
  }

  std::array<std::array<Box, 3>, kMaxBins> boxes;
  std::array<std::array<uint32_t, 4>, kMaxBins> counts;
};

// The bins below `bin` make the first half.
struct Plane {
  uint32_t axis;
  uint32_t bin;

  uint32_t count_below(const Bins& bins) const {
    uint32_t count = 0;
    for (uint32_t each = 0; each < bin; ++each) count += bins.counts[each][axis];
    return count;
  }
};

std::optional<Plane> best_plane(const Bins& bins, uint32_t bin_count, const Range& range, uint32_t leaf_size) {
  // Areas are relative to the range's, so that they neither overflow nor vanish.
  const float scale = 1 / std::max(range.box.longest_side(), std::numeric_limits<float>::min());
  const float per_leaf = 1 / static_cast<float>(leaf_size);
  const auto cost_of = [&](const Box& box, uint32_t count) {
    return box.area(scale) * __builtin_ceilf((static_cast<float>(count) - 0.5F) * per_leaf);
  };
  float least_cost = std::numeric_limits<float>::infinity();
  uint32_t best = 0;
  for (uint32_t axis = 0; axis < 3; ++axis) {
    // A half with no primitives costs NaN, which is never the least.
    std::array<float, kMaxBins> upper_costs;
    Box box = Box::empty();
    uint32_t count = 0;
    for (uint32_t bin = bin_count - 1; bin != 0; --bin) {
      box.join(bins.boxes[bin][axis]);
      upper_costs[bin] = cost_of(box, count += bins.counts[bin][axis]);
    }
    box = Box::empty();
    count = 0;
    for (uint32_t bin = 1; bin < bin_count; ++bin) {
      box.join(bins.boxes[bin - 1][axis]);
      const float cost = cost_of(box, count += bins.counts[bin - 1][axis]) + upper_costs[bin];
      best = cost < least_cost ? bin * 4 + axis : best;
      least_cost = cost < least_cost ? cost : least_cost;
    }
  }
  return best != 0 ? std::optional(Plane{best % 4, best / 4}) : std::nullopt;
}

void distribute(std::span<const Reference> references, const Slicing& slicing, Plane plane, Reference* lower,
                Reference* upper) {
  for (const Reference& reference : references) {
    const uint32_t is_lower =
        simd::lane_bits(slicing.bins_of(reference) < static_cast<int32_t>(plane.bin)) >> plane.axis & 1;
    // As arithmetic, since a branch here would be mispredicted often.
    upper[(lower - upper) * static_cast<ptrdiff_t>(is_lower)] = reference;
    lower += is_lower;
    upper += 1 - is_lower;
  }
}

Split halves_at(const Range& range, const Bins& bins, uint32_t bin_count, Plane plane) {
  const uint32_t below = plane.count_below(bins);
  Split split{{Range{Box::empty(), range.other_array, range.array, range.first, below},
               Range{Box::empty(), range.other_array, range.array, range.first + below, range.count - below}},
              plane.axis};
  for (uint32_t bin = 0; bin < plane.bin; ++bin) split.halves[0].box.join(bins.boxes[bin][plane.axis]);
  for (uint32_t bin = plane.bin; bin < bin_count; ++bin) split.halves[1].box.join(bins.boxes[bin][plane.axis]);
  return split;
}

// Nothing if all primitives are in one bin.
std::optional<Split> split_alone(const Range& range, const Slicing& slicing, uint32_t leaf_size) {
  Bins bins;
  bins.fill(slicing, range);
  const std::optional<Plane> plane = best_plane(bins, slicing.bin_count(), range, leaf_size);
  if (!plane) return std::nullopt;
  const Split split = halves_at(range, bins, slicing.bin_count(), *plane);
  distribute(range, slicing, *plane, range.other_array + range.first, range.other_array + split.halves[1].first);
  return split;
}

// Gives the same.
std::optional<Split> split_in_chunks(const Range& range, const Slicing& slicing, uint32_t leaf_size,
                                     ParallelFor parallel_for) {
  const uint32_t chunk_size = std::max(kChunkSize, divide_up(range.count, kMaxChunks));
  const uint32_t chunk_count = divide_up(range.count, chunk_size);
  const auto chunk = [&](uint32_t index) {
    return std::span(range.begin() + index * chunk_size, std::min(chunk_size, range.count - index * chunk_size));
  };
  std::vector<Bins> bins(chunk_count + 1);
  parallel_for(chunk_count, [&](uint32_t index) { bins[index].fill(slicing, chunk(index)); });
  Bins& all = bins.back();
  all.fill(slicing, {});
  for (uint32_t index = 0; index < chunk_count; ++index) all.add(bins[index], slicing.bin_count());
  const std::optional<Plane> plane = best_plane(all, slicing.bin_count(), range, leaf_size);
  if (!plane) return std::nullopt;

  const Split split = halves_at(range, all, slicing.bin_count(), *plane);
  std::vector<uint32_t> lower_before(chunk_count);
  for (uint32_t index = 1; index < chunk_count; ++index) {
    lower_before[index] = lower_before[index - 1] + plane->count_below(bins[index - 1]);
  }
  parallel_for(chunk_count, [&](uint32_t index) {
    distribute(chunk(index), slicing, *plane, range.other_array + range.first + lower_before[index],
               range.other_array + split.halves[1].first + (index * chunk_size - lower_before[index]));
  });
  return split;
}

Box box_of_centres(const Range& range) {
  Box centres = Box::empty();
  for (const Reference& reference : range) {
    const Point centre = reference.box.twice_centre() / 2;
    centres.join(Box::between(centre, centre));
  }
  return centres;
}

}  // namespace

Split split_by_area(const Range& range, uint32_t leaf_size, ParallelFor parallel_for) {
  const auto split_within = [&](const Box& box) {
    const Slicing slicing(box, range.count);
    return range.count < 2 * kChunkSize ? split_alone(range, slicing, leaf_size)
                                        : split_in_chunks(range, slicing, leaf_size, parallel_for);
  };
  // The range's own box costs no pass, and is too coarse only where a primitive is far larger than the rest.
  if (const std::optional<Split> split = split_within(range.box)) return *split;
  if (const std::optional<Split> split = split_within(box_of_centres(range))) return *split;
  return split_in_middle(range);
}

Split split_in_middle(const Range& range) {
  Split split{{range, range}};
  split.halves[0].count = range.count / 2;
  split.halves[1].first += range.count / 2;
  split.halves[1].count -= range.count / 2;
  for (Range& half : split.halves) {
    half.box = Box::empty();
    for (const Reference& reference : half) half.box.join(reference.box);
  }
  return split;
}

}  // namespace scoria::rays
