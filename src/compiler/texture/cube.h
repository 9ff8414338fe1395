#pragma once

#include <array>

#include "compiler/ir/value.h"

namespace scoria::texture {

inline constexpr uint32_t kCubeFaces = 6;

using Vector3 = std::array<ir::F32, 3>;

// The face that a direction points at.
class CubeFace {
 public:
  explicit CubeFace(const Vector3& direction);

  ir::U32 index() const;
  // Where the direction meets the face, from 0 to 1.
  std::array<ir::F32, 2> coordinates() const;
  // How the coordinates change when the direction changes by this much.
  std::array<ir::F32, 2> project_derivative(const Vector3& derivative) const;
  // A vector along the face's s and t axes and its outward normal.
  Vector3 to_face_axes(const Vector3& vector) const;

 private:
  ir::Bool is_y_;  // the major axis is y, unless is_z_
  ir::Bool is_z_;
  ir::U32 sign_bit_;
  Vector3 direction_;  // in the face's axes
};

struct CubeTexel {
  ir::U32 x;
  ir::U32 y;
  ir::U32 face;
};

// For seamless filtering: moves a texel that lies just past the edge of its face to the adjacent face. One past a
// corner becomes one of the three texels that meet there.
CubeTexel cross_cube_edge(const CubeTexel& texel, const ir::U32& size);

}  // namespace scoria::texture
