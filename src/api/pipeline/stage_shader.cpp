#include "api/pipeline/stage_shader.h"

#include <bit>
#include <utility>

#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/limits.h"
#include "base/error.h"
#include "base/settings.h"

namespace scoria::api {
namespace {

uint32_t subgroup_size(const VkPipelineShaderStageRequiredSubgroupSizeCreateInfo* required) {
  if (required == nullptr) return settings().subgroup_size;
  const uint32_t size = required->requiredSubgroupSize;
  if (!std::has_single_bit(size) || size < kMinSubgroupSize || size > kMaxSubgroupSize)
    fail_invalid("the subgroup size cannot be %u", size);
  return size;
}

}  // namespace

ShaderStage graphics_stage_of(VkShaderStageFlagBits bit) {
  const std::optional<ShaderStage> stage = stage_of_bit(bit);
  if (!stage || stage_row(*stage).bind_point != VK_PIPELINE_BIND_POINT_GRAPHICS) {
    fail_invalid("shader stage 0x%x is not a graphics stage that this device has", bit);
  }
  return *stage;
}

spirv::ShaderInfo default_shader_info(const Device& device, VkShaderStageFlagBits stage, const void* chain) {
  const std::optional<ShaderStage> known = stage_of_bit(stage);
  if (!known) fail_unsupported("shader stage 0x%x", stage);
  const VkPhysicalDeviceFeatures& core = device.features().core;
  const bool robust = core.robustBufferAccess != VK_FALSE;
  // The shaders of a ray pipeline pass their lanes on to each other, so all have the usual size.
  if (is_ray_stage(*known)) chain = nullptr;
  const auto* required_size = find_in_chain<VkPipelineShaderStageRequiredSubgroupSizeCreateInfo>(
      chain, VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_REQUIRED_SUBGROUP_SIZE_CREATE_INFO);
  return {
      .stage = *known,
      .subgroup_size = subgroup_size(required_size),
      .requires_subgroup_size = required_size != nullptr,
      .robust_uniform_buffers = robust,
      .robust_storage_buffers = robust,
      .has_sparse_residency = (core.sparseResidencyBuffer | core.sparseResidencyImage2D | core.sparseResidencyImage3D |
                               core.sparseResidency4Samples | core.sparseResidency8Samples) != VK_FALSE,
  };
}

StageShader make_stage_shader(std::shared_ptr<const spirv::Module> module, const spirv::ShaderInfo& info) {
  auto shader = std::make_shared<const spirv::Shader>(std::move(module), info);
  runtime::ShaderUse use{.info = shader->info(), .instrumented = info.instrumented};
  return {std::move(shader), std::move(use)};
}

}  // namespace scoria::api
