// A primitive, set up for interpolation: the record that the rasteriser writes and fragment routines read.

#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "raster/fragment/key.h"
#include "raster/varying_layout.h"

namespace scoria::raster {

class Stage;

// Records are written and read in groups of four words.
inline constexpr uint32_t kGroupWords = 4;
inline constexpr uint32_t kGroupBytes = kGroupWords * sizeof(float);

// The origin is where vertex 0 lies. The rest of a record takes x and y from there, in pixels.
struct RecordHead {
  float origin_x;
  float origin_y;
  // The gradient of q, which is 1 / w over its value at the origin.
  float q_dx;
  float q_dy;
};

// What few draws read.
struct RecordDetails {
  float inverse_w;
  float depth;
  float depth_dx;
  float depth_dy;

  // The barycentric weights of vertices 1 and 2. A line uses the second for the distance across the line. A point uses
  // the two as PointCoord, less a half.
  float weight1_dx;
  float weight1_dy;
  float weight2_dx;
  float weight2_dy;

  uint32_t id;  // as in Primitive, from here to `flags`
  uint16_t layer;
  uint8_t viewport : 4;
  uint8_t shading_rate : 4;
  uint8_t flags;
  float min_depth;
  float max_depth;
};

// Four varyings. Each is value + dx * x + dy * y, where x and y are divided by q if it is perspective-correct.
struct VaryingPlanes {
  std::array<float, kGroupWords> value;
  std::array<float, kGroupWords> dx;
  std::array<float, kGroupWords> dy;
};

// A record is a RecordHead, RecordDetails if they are read, the RowSpans of the pixels that the primitive covers wholly
// if they are read, VaryingPlanes for the perspective-correct words and then for the linear ones, and last the flat
// words of the provoking vertex.
struct RecordLayout {
  const VaryingLayout* varyings = nullptr;
  bool has_details = false;
  uint32_t inner_spans_offset = 0;  // 0 if there are none
  uint32_t perspective_offset = 0;
  uint32_t linear_offset = 0;
  uint32_t flat_offset = 0;
  uint32_t stride_bytes = 0;
};

// The stage may be null.
RecordLayout record_layout_of(const FragmentKey& key, const Stage* stage);

// Whether q is 1 all over the primitive, as in 2D drawing and full-screen passes.
inline bool has_constant_w(const std::byte* record) {
  RecordHead head;
  std::memcpy(&head, record, sizeof(head));
  return head.q_dx == 0 && head.q_dy == 0;
}

}  // namespace scoria::raster
