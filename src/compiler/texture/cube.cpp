#include "compiler/texture/cube.h"

namespace scoria::texture {
namespace {

using ir::F32;
using ir::I32;
using ir::U32;

constexpr uint32_t kSignShift = 31;

F32 flip(const F32& value, const U32& sign_bit) { return ir::bitcast<F32>(ir::bitcast<U32>(value) ^ sign_bit); }

// The inverse of CubeFace::to_face_axes.
Vector3 from_face_axes(const U32& face, const F32& s, const F32& t, const F32& normal) {
  const ir::Bool is_x = I32(face) < 2;
  const ir::Bool is_z = I32(face) > 3;
  const U32 sign_bit = face << kSignShift;
  const F32 major = flip(normal, sign_bit);
  const F32 signed_s = flip(s, sign_bit);
  return {select(is_x, major, select(is_z, signed_s, s)), select(is_x | is_z, -t, major),
          select(is_x, -signed_s, select(is_z, major, flip(t, sign_bit)))};
}

}  // namespace

CubeFace::CubeFace(const Vector3& direction) {
  const auto& [x, y, z] = direction;
  is_z_ = abs(z) >= max(abs(x), abs(y));
  is_y_ = abs(y) >= abs(x);
  sign_bit_ = ir::bitcast<U32>(select(is_z_, z, select(is_y_, y, x))) & (1U << kSignShift);
  direction_ = to_face_axes(direction);
}

U32 CubeFace::index() const { return select(is_z_, U32(4), select(is_y_, U32(2), U32(0))) + (sign_bit_ >> kSignShift); }

Vector3 CubeFace::to_face_axes(const Vector3& vector) const {
  const auto& [x, y, z] = vector;
  const F32 signed_z = flip(z, sign_bit_);
  return {select(is_z_, flip(x, sign_bit_), select(is_y_, x, -signed_z)), select(is_y_ & !is_z_, signed_z, -y),
          flip(select(is_z_, z, select(is_y_, y, x)), sign_bit_)};
}

std::array<F32, 2> CubeFace::coordinates() const {
  const F32 scale = F32(0.5F) / direction_[2];
  return {fma(direction_[0], scale, F32(0.5F)), fma(direction_[1], scale, F32(0.5F))};
}

std::array<F32, 2> CubeFace::project_derivative(const Vector3& derivative) const {
  const Vector3 change = to_face_axes(derivative);
  const F32 scale = F32(0.5F) / direction_[2];
  const F32 relative_approach = change[2] * (scale * -2);
  return {fma(direction_[0], relative_approach, change[0]) * scale,
          fma(direction_[1], relative_approach, change[1]) * scale};
}

// Works in half texels from the middle of the cube. Texel centres then have integer coordinates, so moving one to
// another face needs no division.
CubeTexel cross_cube_edge(const CubeTexel& texel, const U32& size) {
  const F32 radius = I32(size).to<F32>();
  const auto centre = [&](const U32& index) { return I32(index * 2 + 1 - size).to<F32>(); };
  const auto index = [&](const F32& position) {
    return U32(clamp(ir::trunc_to_int(position + radius) >> 1, I32(0), I32(size - 1)));
  };
  const Vector3 direction = from_face_axes(texel.face, centre(texel.x), centre(texel.y), radius);
  const CubeFace face(direction);
  const Vector3 on_face = face.to_face_axes(direction);
  return {index(on_face[0]), index(on_face[1]), face.index()};
}

}  // namespace scoria::texture
