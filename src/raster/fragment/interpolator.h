#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "raster/fragment/lanes.h"
#include "raster/fragment/record.h"

namespace scoria::raster {

// A position in pixels, from the centre of the lane's fragment.
struct FragmentPoint {
  ir::F32 x = 0.0F;
  ir::F32 y = 0.0F;
};

// The values of each lane's primitive. Everything is loaded on construction, which must happen where all lanes are
// active; what is never used costs nothing.
class Interpolator {
 public:
  Interpolator(const FragmentUniforms& uniforms, const FragmentKey& key, const FragmentLanes& lanes,
               const RecordLayout& layout);
  // For other pixels of the same primitives.
  Interpolator(const Interpolator& primitives, const FragmentLanes& lanes);

  struct Weights {
    ir::F32 second;
    ir::F32 third;
  };
  Weights window_weights(const FragmentPoint& point) const;
  ir::F32 line_length() const;  // in pixels
  ir::F32 inverse_w(const FragmentPoint& point) const;
  // Rounds as the rasteriser's own depth test does.
  ir::F32 depth(const FragmentPoint& point) const;
  ir::F32 clamp_depth(const ir::F32& depth) const;
  // A flat word comes as its bits.
  ir::F32 varying(uint32_t slot, const FragmentPoint& point) const;
  // The bits of a per-vertex input.
  ir::F32 vertex_word(uint32_t slot, const ir::U32& vertex) const;
  // False without conservative rasterisation.
  ir::Bool covers_whole_fragment() const;

  ir::U32 primitive_id() const;
  ir::U32 layer() const;
  ir::U32 viewport() const;
  ir::Bool has_flag(uint8_t flag) const;

 private:
  // Four adjacent words. With a primitive in each quad they lie side by side in the lanes of the first element, so
  // that a quad needs one load for them.
  using Group = std::array<ir::F32, kGroupWords>;

  ir::F32 word(size_t offset_bytes) const;
  ir::F32 detail(size_t offset_in_details) const;
  FragmentPoint from_origin(const FragmentPoint& point) const;
  ir::F32 relative_inverse_w(const FragmentPoint& from_origin) const;
  ir::U32 packed_fields() const;

  ir::Builder& builder_;
  ir::Memory records_;
  const FragmentKey& key_;
  const FragmentLanes& lanes_;
  const RecordLayout& layout_;
  std::vector<Group> record_;
};

}  // namespace scoria::raster
