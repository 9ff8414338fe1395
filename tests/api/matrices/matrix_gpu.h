#pragma once

#include "api/harness.h"
#include "api/harness/extended_gpu.h"
#include "vulkan_additions.h"

namespace scoria::test {

// `source` may use shaders/matrices/matrices.glsl. Its file is "matrix.comp", and its functions ask not to be inlined.
// For phis it may have no instruction that Debian 12's SPIRV-Tools lacks.
Spirv matrix_shader(const std::string& source, bool has_phis = false);

// Debian 12's validation layer is older than these extensions.
class MatrixGpu : public ExtendedGpu {
 public:
  MatrixGpu();

  // With a subgroup size of 0 the driver chooses.
  Pipeline pipeline(const Spirv& shader, const std::vector<Binding>& bindings, uint32_t subgroup_size = 16);
  // Runs one workgroup.
  void run_shader(const std::string& source, const std::vector<Binding>& bindings, uint32_t subgroup_size = 16);
};

// 0, 1, 2, ...
template <class T>
std::vector<T> counting(size_t count) {
  std::vector<T> values(count);
  for (size_t index = 0; index < count; ++index) values[index] = static_cast<T>(index);
  return values;
}

// function(row, column), row by row.
template <class T, class Function>
std::vector<T> tabulate(uint32_t rows, uint32_t columns, const Function& function) {
  std::vector<T> values;
  values.reserve(rows * columns);
  for (uint32_t index = 0; index < rows * columns; ++index)
    values.push_back(function(index / columns, index % columns));
  return values;
}

// To nearest even. The value must be finite and normal, or zero.
uint16_t to_bfloat(float value);
float from_bfloat(uint16_t bits);

}  // namespace scoria::test
