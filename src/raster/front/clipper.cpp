#include "raster/front/clipper.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstring>
#include <span>
#include <utility>

namespace scoria::raster::front {
namespace {

// Doubles, so that a vertex far outside costs no precision in what is visible.
using Vector = double __attribute__((vector_size(32)));

constexpr uint32_t kNoSource = 3;
constexpr uint32_t kMaxPlanes = 6 + kMaxDistances;

double dot(const Vector& a, const Vector& b) {
  const Vector product = a * b;
  return (product[0] + product[1]) + (product[2] + product[3]);
}

struct Corner {
  Vector position;
  Vector weights;   // of the primitive's vertices
  uint32_t source;  // the one of them that it is, or kNoSource
};

// The inside is where the dot product with a corner's position, or its weights, is not negative.
struct Plane {
  Vector factors;
  bool on_weights;

  double distance(const Corner& corner) const { return dot(factors, on_weights ? corner.weights : corner.position); }
};

// Always from the inside out, so that the result does not depend on the direction of the edge.
Corner intersect(const Corner& inside, double inside_distance, const Corner& outside, double outside_distance) {
  const double length = inside_distance - outside_distance;
  const double toward = inside_distance / length;
  const double stay = -outside_distance / length;
  return {inside.position * stay + outside.position * toward, inside.weights * stay + outside.weights * toward,
          kNoSource};
}

class Clipper {
 public:
  Clipper(const OutputPlan& plan, std::span<const uint32_t> sources, uint32_t viewport, VertexStream& vertices)
      : plan_(plan),
        sources_(sources),
        viewport_(viewport),
        transform_(plan.viewports[viewport]),
        vertices_(vertices) {}

  ClippedShape clip() {
    if (!load_corners()) return {};
    const bool is_line = sources_.size() == 2;
    for (const Plane& plane : std::span(planes_.data(), find_planes())) {
      is_line ? cut_line(plane) : cut_polygon(plane);
      if (count_ < sources_.size()) return {};
    }
    ClippedShape shape;
    for (const Corner& corner : std::span(corners_, count_)) {
      // Only a primitive that passes through the eye has such a corner. It is seen edge on, and covers nothing.
      if (!(corner.position[3] > 0)) return {};
      if (corner.source == kNoSource) shape.cut_corners |= 1U << shape.count;
      shape.corners[shape.count++] = is_usable(corner.source) ? sources_[corner.source] : add_vertex(corner);
    }
    return shape;
  }

 private:
  Vector source_words(uint32_t offset_bytes) const {
    Vector words{};
    for (uint32_t i = 0; i < sources_.size(); ++i) words[i] = vertices_.read<float>(sources_[i], offset_bytes);
    return words;
  }

  bool load_corners() {
    for (const uint32_t vertex : sources_) {
      const auto p = vertices_.read<std::array<float, 4>>(vertex, plan_.position_offset);
      Corner& corner = corners_[count_];
      corner = {Vector{p[0], p[1], p[2], p[3]}, Vector{}, count_};
      corner.weights[count_] = 1;
      source_w_[count_++] = p[3];
      if (!std::isfinite(dot(corner.position, corner.position))) return false;
    }
    return true;
  }

  uint32_t find_planes() {
    uint32_t codes = 0;
    for (uint32_t i = 0; i < sources_.size(); ++i) {
      codes |= vertices_.clip_codes[sources_[i]] & plan_.clip_codes;
      if (!has_viewport(i)) codes |= kNotProjected;
    }
    uint32_t count = 0;
    if ((codes & kOutsideNear) != 0) planes_[count++] = {Vector{0, 0, 1, -plan_.near_plane}, false};
    if ((codes & kOutsideFar) != 0) planes_[count++] = {Vector{0, 0, -1, 1}, false};
    if ((codes & (kOutsideSides | kNotProjected)) != 0) {
      for (uint32_t side = 0; side < 4; ++side) planes_[count++] = side_plane(side / 2, side % 2 == 0 ? 1 : -1);
    }
    for (uint32_t i = 0; i < plan_.clip_distance_count; ++i) {
      if ((codes & kFirstClipDistance << i) != 0) planes_[count++] = distance_plane(i);
    }
    return count;
  }

  // A side of the view volume, or else of the guard band. Opposite sides together keep w from being negative.
  Plane side_plane(uint32_t axis, double sign) const {
    const bool is_exact = (plan_.clip_codes & kOutsideSides) != 0;
    Vector factors{};
    factors[axis] = is_exact ? sign : sign * transform_.scale[axis];
    factors[3] = is_exact ? 1 : kGuardBandSubpixels + sign * transform_.offset[axis];
    return {factors, false};
  }

  Plane distance_plane(uint32_t index) const {
    Vector distances = source_words(plan_.clip_distance_offset + index * kWordBytes);
    for (uint32_t i = 0; i < sources_.size(); ++i) {
      distances[i] = std::isnan(distances[i]) ? 0 : std::clamp<double>(distances[i], -FLT_MAX, FLT_MAX);
    }
    return {distances, true};
  }

  void cut_line(const Plane& plane) {
    const double first = plane.distance(corners_[0]);
    const double second = plane.distance(corners_[1]);
    if (first < 0 && second < 0) {
      count_ = 0;
    } else if (first < 0) {
      corners_[0] = intersect(corners_[1], second, corners_[0], first);
    } else if (second < 0) {
      corners_[1] = intersect(corners_[0], first, corners_[1], second);
    }
  }

  void cut_polygon(const Plane& plane) {
    uint32_t kept = 0;
    double distance = plane.distance(corners_[0]);
    for (uint32_t i = 0; i < count_ && kept + 2 <= kMaxClippedCorners; ++i) {
      const Corner& corner = corners_[i];
      const Corner& next = corners_[i + 1 == count_ ? 0 : i + 1];
      const double next_distance = plane.distance(next);
      if (distance >= 0) spare_[kept++] = corner;
      if (distance > 0 && next_distance < 0) spare_[kept++] = intersect(corner, distance, next, next_distance);
      if (distance < 0 && next_distance > 0) spare_[kept++] = intersect(next, next_distance, corner, distance);
      distance = next_distance;
    }
    std::swap(corners_, spare_);
    count_ = kept;
  }

  bool has_viewport(uint32_t source) const {
    return plan_.viewport_offset == 0 || std::min(vertices_.read<uint32_t>(sources_[source], plan_.viewport_offset),
                                                  plan_.last_viewport) == viewport_;
  }

  // Whether the window position that the vertex routine worked out can be kept.
  bool is_usable(uint32_t source) const {
    return source != kNoSource && (vertices_.clip_codes[sources_[source]] & kNotProjected) == 0 && has_viewport(source);
  }

  WindowPosition project(const Vector& position) const {
    const Vector device = position / position[3];
    const auto snap = [&](uint32_t axis) {
      constexpr double kLimit = kGuardBandPixels * kSubpixelsPerPixel;
      const double window = device[axis] * transform_.scale[axis] + transform_.offset[axis];
      return static_cast<int32_t>(std::nearbyint(window > -kLimit ? std::min(window, kLimit) : -kLimit));
    };
    const bool clips_depth = (plan_.clip_codes & kOutsideDepth) != 0;
    const double depth = clips_depth ? std::clamp<double>(device[2], plan_.near_plane, 1) : device[2];
    return {snap(0), snap(1), static_cast<float>(depth * transform_.scale[2] + transform_.offset[2]),
            static_cast<float>(std::min<double>(1 / position[3], FLT_MAX))};
  }

  uint32_t add_vertex(const Corner& corner) {
    const uint32_t vertex = vertices_.count;
    vertices_.records.reserve(size_t{vertex + 1} * vertices_.stride_bytes);
    ++vertices_.count;
    std::byte* record = vertices_.record(vertex);
    std::memcpy(record, vertices_.record(sources_[0]), vertices_.stride_bytes);
    const WindowPosition position = project(corner.position);
    std::memcpy(record, &position, sizeof(position));

    const auto interpolate = [&](uint32_t offset_bytes, const Vector& weights) {
      const auto value = static_cast<float>(dot(weights, source_words(offset_bytes)));
      std::memcpy(record + offset_bytes, &value, sizeof(value));
    };
    // What is linear in the window is linear in clip space once it is multiplied by w.
    const Vector window_weights = corner.weights * source_w_ / corner.position[3];
    for (uint32_t word = 0; word < plan_.perspective_words + plan_.linear_words; ++word) {
      interpolate(sizeof(WindowPosition) + word * kWordBytes,
                  word < plan_.perspective_words ? corner.weights : window_weights);
    }
    if (plan_.point_size_offset != 0) interpolate(plan_.point_size_offset, corner.weights);
    return vertex;
  }

  const OutputPlan& plan_;
  std::span<const uint32_t> sources_;
  uint32_t viewport_;
  const ViewportTransform& transform_;
  VertexStream& vertices_;
  Vector source_w_{};
  std::array<Plane, kMaxPlanes> planes_;
  std::array<Corner, 2 * kMaxClippedCorners> storage_;
  Corner* corners_ = storage_.data();
  Corner* spare_ = storage_.data() + kMaxClippedCorners;
  uint32_t count_ = 0;
};

}  // namespace

ClippedShape clip(const OutputPlan& plan, std::span<const uint32_t> corners, uint32_t viewport,
                  VertexStream& vertices) {
  return Clipper(plan, corners, viewport, vertices).clip();
}

}  // namespace scoria::raster::front
