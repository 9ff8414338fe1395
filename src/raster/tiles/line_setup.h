// Lines and points.

#pragma once

#include "raster/tiles/shapes.h"

namespace scoria::raster {

inline constexpr float kMinPointSize = 1;
inline constexpr float kMaxPointSize = 1024;
inline constexpr float kMaxLineWidth = 256;
inline constexpr uint32_t kStippleBits = 16;

float line_width_of(const RasterizationState& state);

// Holds whatever a line or a point of that width could cover.
PixelRect pixels_around(const WindowPosition& from, const WindowPosition& to, float width);

// Clockwise. The line must have a length.
std::array<Corner, 4> line_corners(const RasterizationState& state, WindowPosition from, WindowPosition to);
std::array<Corner, 4> point_corners(const WindowPosition& centre, float size);

// How far a line advances the stipple counter.
float stipple_length(const RasterizationState& state, const WindowPosition& from, const WindowPosition& to);

// Sets up one lane, and clears its bit in `shapes.present` if it misses the tile.
void set_up_line(Shapes& shapes, uint32_t lane, uint32_t index, const SetupContext& context);
void set_up_point(Shapes& shapes, uint32_t lane, uint32_t index, const SetupContext& context);

// The part of that which gives depths and weights.
void set_line_planes(Shapes& shapes, uint32_t lane, uint32_t index, const SetupContext& context);
void set_point_planes(Shapes& shapes, uint32_t lane, uint32_t index, const SetupContext& context);

}  // namespace scoria::raster
