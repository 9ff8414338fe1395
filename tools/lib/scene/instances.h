#pragma once

#include <glm/mat4x4.hpp>

#include "gpu/rays.h"

namespace scoria::scene {

inline VkAccelerationStructureInstanceKHR instance_of(const gpu::StoredStructure& bottom_level,
                                                      const glm::mat4& model) {
  VkTransformMatrixKHR transform;
  for (int row = 0; row < 3; ++row) {
    for (int column = 0; column < 4; ++column) transform.matrix[row][column] = model[column][row];
  }
  return gpu::instance_of(bottom_level, transform);
}

}  // namespace scoria::scene
