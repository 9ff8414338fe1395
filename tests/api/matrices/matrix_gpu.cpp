#include "api/matrices/matrix_gpu.h"

#include <bit>
#include <cmath>

#include "gpu/matrices.h"

namespace scoria::test {

Spirv matrix_shader(const std::string& source, bool has_phis) {
  static const std::string header = "#version 460\n#extension GL_EXT_buffer_reference2 : require\n" +
                                    read_file(build_path("shaders/matrices.glsl")) + "#line 1\n";
  const Spirv code = glsl(VK_SHADER_STAGE_COMPUTE_BIT, header + source,
                          {.debug_info = true, .file_name = "matrix.comp", .vulkan_version = VK_API_VERSION_1_3});
  return with_matrix_types(without_inlining(has_phis ? with_phis(code) : code));
}

MatrixGpu::MatrixGpu()
    : ExtendedGpu(
          {{VK_KHR_COOPERATIVE_MATRIX_EXTENSION_NAME,
            VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_COOPERATIVE_MATRIX_FEATURES_KHR},
           {VK_NV_COOPERATIVE_MATRIX_2_EXTENSION_NAME,
            VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_COOPERATIVE_MATRIX_2_FEATURES_NV},
           {VK_KHR_SHADER_BFLOAT16_EXTENSION_NAME, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_BFLOAT16_FEATURES_KHR}},
          Validate::No) {}

Pipeline MatrixGpu::pipeline(const Spirv& shader, const std::vector<Binding>& bindings, uint32_t subgroup_size) {
  const VkPipelineShaderStageRequiredSubgroupSizeCreateInfo size{
      VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_REQUIRED_SUBGROUP_SIZE_CREATE_INFO, nullptr, subgroup_size};
  const auto require_size = [&](VkComputePipelineCreateInfo& info) {
    if (subgroup_size != 0) info.stage.pNext = &size;
  };
  return compute_pipeline({.shader = shader, .bindings = bindings, .adjust = require_size});
}

void MatrixGpu::run_shader(const std::string& source, const std::vector<Binding>& bindings, uint32_t subgroup_size) {
  const Pipeline made = pipeline(matrix_shader(source), bindings, subgroup_size);
  run([&](Commands commands) { commands.dispatch(made, 1); });
}

uint16_t to_bfloat(float value) {
  constexpr int kSignificantBits = 8;
  int exponent = 0;
  const float fraction = std::frexp(value, &exponent);
  const float rounded = std::ldexp(std::nearbyint(std::ldexp(fraction, kSignificantBits)), exponent - kSignificantBits);
  return static_cast<uint16_t>(std::bit_cast<uint32_t>(rounded) >> 16);
}

float from_bfloat(uint16_t bits) { return std::bit_cast<float>(uint32_t{bits} << 16); }

}  // namespace scoria::test
