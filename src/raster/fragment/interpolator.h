#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "raster/fragment/lanes.h"
#include "raster/varying_layout.h"

namespace scoria::raster {

// A position in the framebuffer, in pixels.
struct FragmentPoint {
  ir::F32 x;
  ir::F32 y;
};

// The values of each lane's primitive. Everything is loaded on construction, which must happen where all lanes are
// active; what is never used costs nothing.
class Interpolator {
 public:
  // For one primitive in all lanes. With `unit_w` it skips the perspective division, which would change no bit.
  Interpolator(const FragmentUniforms& uniforms, const VaryingLayout& layout, bool unit_w);
  // For a primitive in each quad.
  Interpolator(const FragmentUniforms& uniforms, const VaryingLayout& layout, const ir::U32& record_offset);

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

  ir::U32 primitive_id() const;
  ir::U32 layer() const;
  ir::U32 viewport() const;
  ir::Bool has_flag(uint8_t flag) const;

 private:
  // Four adjacent words. With a primitive in each quad they lie side by side in the lanes of the first element, so
  // that a quad needs one load for them, and one subtraction.
  using Group = std::array<ir::F32, 4>;

  struct VaryingGroup {
    Group first;
    Group to_second;
    Group to_third;
    Group provoking;
  };

  void load(const FragmentUniforms& uniforms, const ir::U32& record_offset);
  Group load_group(const ir::Memory& memory, const ir::U32& offset) const;
  Group difference(const Group& a, const Group& b) const;
  ir::F32 word_of(const Group& group, size_t index) const;
  ir::F32 field(size_t record_offset) const;
  ir::U32 packed_fields() const;

  ir::Builder& builder_;
  const VaryingLayout& layout_;
  bool by_quad_;
  bool unit_w_ = false;
  std::array<Group, sizeof(PrimitiveRecord) / (4 * sizeof(float))> record_;
  std::vector<VaryingGroup> varyings_;
};

}  // namespace scoria::raster
