#pragma once

#include <glm/glm.hpp>

#include "gpu/device.h"
#include "scene/mesh.h"

namespace scoria::benchmark {

// The scene of the engine-like workloads: a floor with a hundred spheres and knots on it, for prop.vert.
class Props {
 public:
  static constexpr glm::vec3 kEye{0, 6, 13};

  explicit Props(gpu::Device& device);

  // Binding 1 of prop.vert.
  const gpu::Buffer& instances() const { return instances_; }
  static glm::mat4 view_projection(float aspect) { return scene::camera(kEye, {0, 0, 2}, aspect); }

  // With a pipeline that is already bound.
  void draw(gpu::Commands commands, const gpu::Pipeline& pipeline, const glm::mat4& view_projection) const;
  // The same, for a caller that has pushed the matrix. Calls `prepare` with the index of each prop before its draw.
  void draw(gpu::Commands commands, const std::function<void(uint32_t)>& prepare) const;

 private:
  struct Prop {
    glm::mat4 model;
    glm::vec4 tint;  // alpha is the metalness
    float texture_scale;
    uint32_t material;  // 0 for the floor, and random bits for the others
    uint32_t padding[2];
  };

  scene::Mesh floor_;
  scene::Mesh sphere_;
  scene::Mesh knot_;
  gpu::Buffer instances_;
};

}  // namespace scoria::benchmark
