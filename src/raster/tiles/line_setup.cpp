#include "raster/tiles/line_setup.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

namespace scoria::raster {
namespace {

constexpr int32_t kHalfPixel = kSubpixelsPerPixel / 2;

float to_pixels(int32_t subpixels) { return static_cast<float>(subpixels) / kSubpixelsPerPixel; }

// From one end of a line to the other, in pixels.
struct Direction {
  double x;
  double y;
  double length;

  Direction(const WindowPosition& from, const WindowPosition& to)
      : x(to_pixels(to.x - from.x)), y(to_pixels(to.y - from.y)), length(std::sqrt(x * x + y * y)) {}
};

// A line under the diamond-exit rule, seen along its major axis. The rule moves both ends a little left and far less
// up, which is what decides the ties below.
class BresenhamLine {
 public:
  BresenhamLine(const WindowPosition& from, const WindowPosition& to, float width)
      : is_x_major_(std::abs(to.x - from.x) >= std::abs(to.y - from.y)),
        width_(static_cast<int32_t>(width)),
        from_(along(from)),
        to_(along(to)),
        step_(to_.major >= from_.major ? 1 : -1),
        first_(next_exit(from_)),
        end_(next_exit(to_)) {}

  int32_t fragment_count() const { return std::max((end_ - first_) * step_, 0); }

  PixelRect columns() const {
    const int32_t low = step_ > 0 ? first_ : first_ + 1 - fragment_count();
    const int32_t high = low + fragment_count();
    return is_x_major_ ? PixelRect{low, 0, high, kMaxFramebufferPixels}
                       : PixelRect{0, low, kMaxFramebufferPixels, high};
  }

  // Pixel centres within half the width of the line, measured along the minor axis.
  std::array<HalfPlane, 2> sides() const {
    const int64_t run = int64_t{to_.major - from_.major} * step_;
    const int64_t rise = int64_t{to_.minor - from_.minor} * step_;
    const int64_t reach = run * width_ * kHalfPixel;
    const int64_t at_zero = rise * from_.major - run * from_.minor;
    const bool ties_go_up = is_x_major_ && rise > 0;
    const auto side = [&](int64_t major, int64_t minor, int64_t constant) {
      return is_x_major_ ? HalfPlane{major, minor, constant} : HalfPlane{minor, major, constant};
    };
    return {side(-rise, run, reach + at_zero - (ties_go_up ? 1 : 0)),
            side(rise, -run, reach - at_zero - (ties_go_up ? 0 : 1))};
  }

  // The count is in the middle of a step at each pixel centre.
  void set_stipple(PlaneLanes& plane, uint32_t lane, float start) const {
    const auto step = static_cast<float>(step_);
    plane.value[lane] = start + 0.5F + step * to_pixels(from_.major - first_ * kSubpixelsPerPixel - kHalfPixel);
    plane.gradient.x[lane] = is_x_major_ ? step : 0;
    plane.gradient.y[lane] = is_x_major_ ? 0 : step;
  }

 private:
  struct Point {
    int32_t major;
    int32_t minor;
  };

  Point along(const WindowPosition& position) const {
    return is_x_major_ ? Point{position.x, position.y} : Point{position.y, position.x};
  }

  // The first column whose diamond the line has not yet left at that point.
  int32_t next_exit(const Point& point) const {
    const auto from_centre = [](int32_t value) { return ((value - 1) & (kSubpixelsPerPixel - 1)) + 1 - kHalfPixel; };
    const int32_t major = from_centre(point.major);
    const int32_t minor = from_centre(point.minor - (width_ - 1) * kHalfPixel);
    const int32_t distance = std::abs(major) + std::abs(minor);
    const bool is_inside = distance < kHalfPixel || (distance == kHalfPixel && (is_x_major_ ? major : minor) > 0);
    const bool is_past_centre = (major > 0) == (step_ > 0);
    return ((point.major - 1) >> kSubpixelBits) + (!is_inside && is_past_centre ? step_ : 0);
  }

  bool is_x_major_;
  int32_t width_;
  Point from_;
  Point to_;
  int32_t step_;
  int32_t first_;
  int32_t end_;
};

bool is_smooth(const RasterizationState& state) {
  return state.line_mode == VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT;
}

bool is_bresenham(const RasterizationState& state) {
  return state.line_mode == VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT;
}

std::array<HalfPlane, kMaxEdges> sides_of(const std::array<Corner, 4>& corners) {
  const auto side = [&](size_t from, size_t to) {
    return HalfPlane::right_of(corners[from].x, corners[from].y, corners[to].x, corners[to].y);
  };
  return {side(0, 1), side(1, 2), side(2, 3), side(3, 0)};
}

// False if nothing is left of the bounds.
bool begin_shape(Shapes& shapes, uint32_t lane, const PixelRect& pixels, const Primitive& primitive,
                 const SetupContext& context) {
  const PixelRect bounds =
      pixels.intersection(context.chunk.scissors[primitive.viewport]).intersection(context.tile.pixels());
  if (bounds.is_empty()) {
    shapes.present &= ~(1U << lane);
    return false;
  }
  shapes.bounds.set_lane(lane, bounds.moved(-context.tile.x, -context.tile.y));
  return true;
}

void set_depth_range(Shapes& shapes, uint32_t lane, const ViewportPlan& viewport) {
  shapes.min_depth[lane] = viewport.min_depth;
  shapes.max_depth[lane] = viewport.max_depth;
}

void set_gradient(Gradient& gradient, uint32_t lane, double x, double y) {
  gradient.x[lane] = static_cast<float>(x);
  gradient.y[lane] = static_cast<float>(y);
}

}  // namespace

float line_width_of(const RasterizationState& state) {
  const float width = state.line_width > 1 ? std::min(state.line_width, kMaxLineWidth) : 1;
  if (is_bresenham(state)) return std::floor(width + 0.5F);
  // A smooth line fades out over one more pixel.
  return is_smooth(state) ? width + 1 : width;
}

PixelRect pixels_around(const WindowPosition& from, const WindowPosition& to, float width) {
  const int32_t reach = static_cast<int32_t>(width * kHalfPixel) + kHalfPixel;
  return {(std::min(from.x, to.x) - reach) >> kSubpixelBits, (std::min(from.y, to.y) - reach) >> kSubpixelBits,
          ((std::max(from.x, to.x) + reach) >> kSubpixelBits) + 1,
          ((std::max(from.y, to.y) + reach) >> kSubpixelBits) + 1};
}

std::array<Corner, 4> line_corners(const RasterizationState& state, WindowPosition from, WindowPosition to) {
  const Direction direction(from, to);
  if (is_smooth(state)) {
    // Its ends fade out too.
    const auto beyond_x = static_cast<int32_t>(std::lrint(direction.x * kHalfPixel / direction.length));
    const auto beyond_y = static_cast<int32_t>(std::lrint(direction.y * kHalfPixel / direction.length));
    from.x -= beyond_x;
    from.y -= beyond_y;
    to.x += beyond_x;
    to.y += beyond_y;
  }
  const double scale = line_width_of(state) * kHalfPixel / direction.length;
  const auto right_x = static_cast<int32_t>(std::lrint(-direction.y * scale));
  const auto right_y = static_cast<int32_t>(std::lrint(direction.x * scale));
  return {{{from.x - right_x, from.y - right_y},
           {to.x - right_x, to.y - right_y},
           {to.x + right_x, to.y + right_y},
           {from.x + right_x, from.y + right_y}}};
}

std::array<Corner, 4> point_corners(const WindowPosition& centre, float size) {
  const auto reach = static_cast<int32_t>(std::lrint(size * kHalfPixel));
  return {{{centre.x - reach, centre.y - reach},
           {centre.x + reach, centre.y - reach},
           {centre.x + reach, centre.y + reach},
           {centre.x - reach, centre.y + reach}}};
}

float stipple_length(const RasterizationState& state, const WindowPosition& from, const WindowPosition& to) {
  if (!is_bresenham(state)) return static_cast<float>(Direction(from, to).length);
  return static_cast<float>(BresenhamLine(from, to, line_width_of(state)).fragment_count());
}

void set_line_planes(Shapes& shapes, uint32_t lane, uint32_t index, const SetupContext& context) {
  const Primitive& line = context.chunk.primitives[index];
  const PrimitiveExtra& extra = context.chunk.extras[index];
  const WindowPosition& from = *context.chunk.position(line.vertex[0]);
  const WindowPosition& to = *context.chunk.position(line.vertex[1]);
  set_depth_range(shapes, lane, context.plan.viewports[line.viewport]);
  const Direction direction(from, to);
  const double unit_x = direction.x / direction.length;
  const double unit_y = direction.y / direction.length;
  const double depth_slope = (double{to.z} - from.z) / direction.length;
  shapes.origin_x[lane] = to_pixels(from.x);
  shapes.origin_y[lane] = to_pixels(from.y);
  set_gradient(shapes.weights[0], lane, unit_x / direction.length, unit_y / direction.length);
  set_gradient(shapes.weights[1], lane, -unit_y, unit_x);
  shapes.inverse_w[0][lane] = shapes.inverse_w[2][lane] = from.inverse_w;
  shapes.inverse_w[1][lane] = to.inverse_w;
  shapes.depth.value[lane] = from.z + extra.depth_bias;
  set_gradient(shapes.depth.gradient, lane, unit_x * depth_slope, unit_y * depth_slope);
  shapes.stipple_count.value[lane] = extra.stipple_count;
  set_gradient(shapes.stipple_count.gradient, lane, unit_x, unit_y);
}

void set_point_planes(Shapes& shapes, uint32_t lane, uint32_t index, const SetupContext& context) {
  const Primitive& point = context.chunk.primitives[index];
  const PrimitiveExtra& extra = context.chunk.extras[index];
  const WindowPosition& centre = *context.chunk.position(point.vertex[0]);
  set_depth_range(shapes, lane, context.plan.viewports[point.viewport]);
  shapes.origin_x[lane] = to_pixels(centre.x);
  shapes.origin_y[lane] = to_pixels(centre.y);
  set_gradient(shapes.weights[0], lane, 1.0 / extra.point_size, 0);
  set_gradient(shapes.weights[1], lane, 0, 1.0 / extra.point_size);
  for (simd::Floats& inverse_w : shapes.inverse_w) inverse_w[lane] = centre.inverse_w;
  shapes.depth.value[lane] = centre.z + extra.depth_bias;
  set_gradient(shapes.depth.gradient, lane, 0, 0);
}

void set_up_line(Shapes& shapes, uint32_t lane, uint32_t index, const SetupContext& context) {
  const RasterizationState& state = context.plan.state.rasterization;
  const Primitive& line = context.chunk.primitives[index];
  const PrimitiveExtra& extra = context.chunk.extras[index];
  const WindowPosition& from = *context.chunk.position(line.vertex[0]);
  const WindowPosition& to = *context.chunk.position(line.vertex[1]);
  const float width = line_width_of(state);
  const bool has_length = from.x != to.x || from.y != to.y;
  const PixelRect pixels = has_length ? pixels_around(from, to, width) : PixelRect();

  if (is_bresenham(state)) {
    const BresenhamLine steps(from, to, width);
    if (!begin_shape(shapes, lane, pixels.intersection(steps.columns()), line, context)) return;
    set_line_planes(shapes, lane, index, context);
    steps.set_stipple(shapes.stipple_count, lane, extra.stipple_count);
    set_edges(shapes, lane, context, steps.sides());
  } else if (begin_shape(shapes, lane, pixels, line, context)) {
    set_line_planes(shapes, lane, index, context);
    set_edges(shapes, lane, context, sides_of(line_corners(state, from, to)));
  }
}

void set_up_point(Shapes& shapes, uint32_t lane, uint32_t index, const SetupContext& context) {
  const Primitive& point = context.chunk.primitives[index];
  const std::array corners =
      point_corners(*context.chunk.position(point.vertex[0]), context.chunk.extras[index].point_size);
  const auto [left, top] = corners[0];
  const int32_t right = corners[2].x - 1;
  const int32_t bottom = corners[2].y - 1;
  const SamplePattern& samples = context.samples;
  const PixelRect pixels{samples.first_pixel(left), samples.first_pixel(top), samples.end_pixel(right),
                         samples.end_pixel(bottom)};
  if (!begin_shape(shapes, lane, pixels, point, context)) return;

  set_point_planes(shapes, lane, index, context);
  // With one sample, the bounds are exact.
  const std::array<HalfPlane, kMaxEdges> sides{{{1, 0, -left}, {0, 1, -top}, {-1, 0, right}, {0, -1, bottom}}};
  set_edges(shapes, lane, context, std::span(sides).first(samples.count > 1 ? kMaxEdges : 0));
}

}  // namespace scoria::raster
