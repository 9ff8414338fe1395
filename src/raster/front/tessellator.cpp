#include "raster/front/tessellator.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <span>

namespace scoria::raster::front {
namespace {

using spirv::Primitive;
using spirv::Spacing;

constexpr int32_t kOne = 1 << 23;
// Stands for an inner level of 1 in a patch that has to be subdivided all the same.
constexpr float kJustOverOne = 1.0F + 0x1p-23F;

// How many full segments come before the short one, in a half of an edge that has `full_count`. Vulkan leaves that
// open. GPUs follow Direct3D, where each pass from the end to the middle puts a new segment after every old one.
uint32_t short_segment_index(uint32_t full_count) {
  return full_count == 0 ? 0 : 2 * (full_count - std::bit_floor(full_count)) + 1;
}

// The cuts of one edge, symmetric about its middle. With fractional spacing, each half has one short segment.
class Subdivision {
 public:
  Subdivision(float level, Spacing spacing) {
    const float lowest = spacing == Spacing::FractionalEven ? 2 : 1;
    const float highest = spacing == Spacing::FractionalOdd ? kMaxTessellationLevel - 1 : kMaxTessellationLevel;
    const float clamped = level > lowest ? std::min(level, highest) : lowest;
    segments_ = static_cast<uint32_t>(std::ceil(clamped));
    if (spacing == Spacing::FractionalEven) segments_ += segments_ % 2;
    if (spacing == Spacing::FractionalOdd) segments_ |= 1;
    cut(spacing == Spacing::Equal ? static_cast<double>(segments_) : clamped);
  }

  uint32_t segments() const { return segments_; }
  int32_t operator[](uint32_t cut) const { return cuts_[cut]; }

 private:
  void cut(double level) {
    const uint32_t half = segments_ / 2;
    // The short segments grow evenly with the level, from nothing to their full length.
    const double growth = segments_ > 2 ? (level - (segments_ - 2)) / 2 : 1;
    const double length = segments_ > 2 ? kOne * (1 - 2 * growth / segments_) / (segments_ - 2) : kOne / level;
    if (half != 0) {
      const uint32_t short_index = short_segment_index(half - 1);
      const double shortfall = length - kOne * growth / segments_;
      for (uint32_t i = 1; i < half; ++i) {
        cuts_[i] = static_cast<int32_t>(std::lround(i * length - (i > short_index ? shortfall : 0)));
      }
      const double middle_segment = segments_ % 2 == 1 ? length : 0;
      cuts_[half] = static_cast<int32_t>(std::lround((kOne - middle_segment) / 2));
      // Even the shortest segment gets distinct ends, except at the level that stands in for 1.
      if (half == 1 && level > kJustOverOne) cuts_[half] = std::max(cuts_[half], 1);
      if (half > 1) cuts_[short_index] = std::min(cuts_[short_index], cuts_[short_index + 1] - 1);
    }
    for (uint32_t i = half + 1; i <= segments_; ++i) cuts_[i] = kOne - cuts_[segments_ - i];
  }

  uint32_t segments_;
  std::array<int32_t, kMaxTessellationLevel + 1> cuts_{};
};

// The points along one side of a ring, both corners included. Rings run with their inside on the left.
struct Side {
  std::array<uint32_t, kMaxTessellationLevel + 1> points;
  uint32_t size = 0;

  void add(uint32_t point) { points[size++] = point; }
};

// Ends each side with the first point of the next.
void close_ring(std::span<Side> ring) {
  for (size_t i = 0; i < ring.size(); ++i) ring[i].add(ring[(i + 1) % ring.size()].points[0]);
}

class PatternBuilder {
 public:
  PatternBuilder(const TessellationMode& mode, const TessellationLevels& levels, TessellationPattern& pattern)
      : mode_(mode), levels_(levels), pattern_(pattern) {}

  void build() {
    if (mode_.domain == Primitive::Isolines) {
      if (!is_discarded(2)) build_isolines();
    } else if (mode_.domain == Primitive::Triangles) {
      if (!is_discarded(3)) build_triangle();
    } else if (!is_discarded(4)) {
      build_quad();
    }
  }

 private:
  bool is_discarded(uint32_t outer_count) const {
    return !std::all_of(levels_.outer.begin(), levels_.outer.begin() + outer_count,
                        [](float level) { return level > 0; });
  }

  Subdivision outer(uint32_t edge) const { return {levels_.outer[edge], mode_.spacing}; }
  Subdivision inner(uint32_t axis) const {
    const float level = levels_.inner[axis];
    return {level > kJustOverOne ? level : kJustOverOne, mode_.spacing};
  }

  bool is_undivided(uint32_t outer_count, uint32_t inner_count) const {
    const auto is_one = [](float level) { return !(level > 1); };
    return mode_.spacing != Spacing::FractionalEven &&
           std::all_of(levels_.outer.begin(), levels_.outer.begin() + outer_count, is_one) &&
           std::all_of(levels_.inner.begin(), levels_.inner.begin() + inner_count, is_one);
  }

  uint32_t add_point(int32_t u, int32_t v) {
    const auto point = static_cast<uint32_t>(pattern_.u.size());
    pattern_.u.push_back(static_cast<float>(u) / kOne);
    pattern_.v.push_back(static_cast<float>(v) / kOne);
    if (mode_.point_mode) pattern_.corners.push_back(point);
    return point;
  }

  // The corners are given in the order of positive area.
  void add_triangle(uint32_t a, uint32_t b, uint32_t c) {
    if (mode_.point_mode) return;
    pattern_.corners.insert(pattern_.corners.end(), {a, mode_.negative_area ? c : b, mode_.negative_area ? b : c});
  }

  // Fills the band between two parallel sides, going on along the one whose next segment comes first.
  void stitch(const Side& outside, const Side& inside) {
    const uint32_t outer_segments = outside.size - 1;
    const uint32_t inner_segments = inside.size - 1;
    for (uint32_t i = 0, j = 0; i < outer_segments || j < inner_segments;) {
      const bool outer_first = (2 * i + 1) * (inner_segments + 2) < (2 * j + 3) * outer_segments;
      if (j == inner_segments || (i < outer_segments && outer_first)) {
        add_triangle(outside.points[i], outside.points[i + 1], inside.points[j]);
        ++i;
      } else {
        add_triangle(outside.points[i], inside.points[j + 1], inside.points[j]);
        ++j;
      }
    }
  }

  void build_isolines() {
    const Subdivision across(levels_.outer[0], Spacing::Equal);
    const Subdivision along = outer(1);
    for (uint32_t line = 0; line < across.segments(); ++line) {
      for (uint32_t i = 0; i <= along.segments(); ++i) {
        const uint32_t point = add_point(along[i], across[line]);
        if (i != 0 && !mode_.point_mode) pattern_.corners.insert(pattern_.corners.end(), {point - 1, point});
      }
    }
  }

  // The sides of a triangle are v = 0, w = 0 and u = 0, in that order. A ring that lies further in has each point
  // straight above its place on the edge.
  void add_triangle_side(uint32_t side, const Subdivision& cuts, uint32_t depth, Side& points) {
    const int32_t shift = (cuts[depth] + 1) / 3;
    for (uint32_t i = depth; i < cuts.segments() - depth; ++i) {
      const std::array weights{cuts[i] - shift, 2 * shift, kOne - cuts[i] - shift};  // of the end, far corner, start
      points.add(add_point(weights[(3 - side) % 3], weights[(4 - side) % 3]));
    }
  }

  void build_triangle() {
    std::array<Side, 3> ring;
    for (uint32_t side = 0; side < 3; ++side) add_triangle_side(side, outer((side + 1) % 3), 0, ring[side]);
    close_ring(ring);
    const Subdivision cuts = inner(0);
    const uint32_t inner_rings = is_undivided(3, 1) ? 0 : cuts.segments() / 2;
    for (uint32_t depth = 1; depth <= inner_rings; ++depth) {
      std::array<Side, 3> next;
      if (2 * depth == cuts.segments()) {
        const uint32_t centre = add_point((kOne + 1) / 3, (kOne + 1) / 3);
        for (Side& side : next) side.add(centre);
      } else {
        for (uint32_t side = 0; side < 3; ++side) add_triangle_side(side, cuts, depth, next[side]);
        close_ring(next);
      }
      for (uint32_t side = 0; side < 3; ++side) stitch(ring[side], next[side]);
      ring = next;
    }
    if (ring[0].size > 1) add_triangle(ring[0].points[0], ring[1].points[0], ring[2].points[0]);
  }

  // The sides of a quad are v = 0, u = 1, v = 1 and u = 0, in that order.
  std::array<Side, 4> add_quad_outline() {
    std::array<Side, 4> ring;
    for (uint32_t side = 0; side < 4; ++side) {
      const Subdivision cuts = outer((side + 1) % 4);
      const int32_t across = side == 1 || side == 2 ? kOne : 0;
      for (uint32_t i = 0; i < cuts.segments(); ++i) {
        const int32_t along = side < 2 ? cuts[i] : kOne - cuts[i];
        ring[side].add(side % 2 == 0 ? add_point(along, across) : add_point(across, along));
      }
    }
    close_ring(ring);
    return ring;
  }

  // The corners start at the lowest u and v.
  void add_cell(const std::array<uint32_t, 4>& corners, bool cut_from_first_corner) {
    const uint32_t first = cut_from_first_corner ? 0 : 1;
    add_triangle(corners[first], corners[first + 1], corners[first + 2]);
    add_triangle(corners[first], corners[first + 2], corners[(first + 3) % 4]);
  }

  // Returns the grid's outline. As on GPUs, the diagonals point at the corners of the patch.
  std::array<Side, 4> add_quad_grid() {
    const Subdivision u = inner(0);
    const Subdivision v = inner(1);
    const uint32_t columns = u.segments() - 1;
    const uint32_t rows = v.segments() - 1;
    const auto first = static_cast<uint32_t>(pattern_.u.size());
    for (uint32_t row = 0; row < rows; ++row) {
      for (uint32_t column = 0; column < columns; ++column) {
        const uint32_t point = add_point(u[column + 1], v[row + 1]);
        if (row == 0 || column == 0) continue;
        const bool is_in_first_or_last_quarter = (2 * column < columns) == (2 * row < rows);
        add_cell({point - columns - 1, point - columns, point, point - 1},
                 is_in_first_or_last_quarter && 2 * column != columns && 2 * row != rows);
      }
    }
    const uint32_t last = first + rows * columns - 1;
    std::array<Side, 4> ring;
    for (uint32_t column = 0; column < columns; ++column) {
      ring[0].add(first + column);
      ring[2].add(last - column);
    }
    for (uint32_t row = 0; row < rows; ++row) {
      ring[1].add(first + row * columns + columns - 1);
      ring[3].add(last - row * columns - (columns - 1));
    }
    return ring;
  }

  void build_quad() {
    const std::array<Side, 4> outline = add_quad_outline();
    if (is_undivided(4, 2)) {
      add_cell({outline[0].points[0], outline[1].points[0], outline[2].points[0], outline[3].points[0]}, false);
      return;
    }
    const std::array<Side, 4> grid = add_quad_grid();
    for (uint32_t side = 0; side < 4; ++side) stitch(outline[side], grid[side]);
  }

  const TessellationMode& mode_;
  const TessellationLevels& levels_;
  TessellationPattern& pattern_;
};

}  // namespace

const TessellationPattern& Tessellator::tessellate(const TessellationMode& mode, const TessellationLevels& levels) {
  if (mode == mode_ && levels == levels_) return pattern_;
  pattern_.u.clear();
  pattern_.v.clear();
  pattern_.corners.clear();
  levels_.outer[0] = NAN;  // matches no later call, should building fail half way
  PatternBuilder(mode, levels, pattern_).build();
  mode_ = mode;
  levels_ = levels;
  return pattern_;
}

}  // namespace scoria::raster::front
