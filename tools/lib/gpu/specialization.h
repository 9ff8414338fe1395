#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <vector>

#include "gpu/check.h"

namespace scoria::gpu {

// Specialisation constants 0, 1, ... for the stages of a pipeline. `constants` must outlive it.
class Specialization {
 public:
  explicit Specialization(const std::vector<uint32_t>& constants) {
    constexpr uint32_t kSize = sizeof(uint32_t);
    for (uint32_t id = 0; id < constants.size(); ++id) entries_.push_back({id, id * kSize, kSize});
    info_ = {count_of(entries_), entries_.data(), constants.size() * kSize, constants.data()};
  }

  VkPipelineShaderStageCreateInfo stage(VkShaderStageFlagBits stage, VkShaderModule module) const {
    return {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
            .stage = stage,
            .module = module,
            .pName = "main",
            .pSpecializationInfo = entries_.empty() ? nullptr : &info_};
  }

 private:
  std::vector<VkSpecializationMapEntry> entries_;
  VkSpecializationInfo info_;
};

}  // namespace scoria::gpu
