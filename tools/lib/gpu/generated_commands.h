#pragma once

#include <cstdint>
#include <vector>

#include "gpu/device.h"
#include "vulkan_additions.h"

// VK_EXT_device_generated_commands.
namespace scoria::gpu {

struct GeneratedToken {
  VkIndirectCommandsTokenTypeEXT type;
  uint32_t offset_bytes = 0;  // in the sequence
  uint32_t target = 0;        // the offset of push constants, or the binding of a vertex buffer
  uint32_t size_bytes = 4;    // of push constants
};

struct GeneratedCommandsInfo {
  VkShaderStageFlags stages = VK_SHADER_STAGE_COMPUTE_BIT;
  std::vector<GeneratedToken> tokens;
  uint32_t stride_bytes = 0;
  VkPipelineLayout layout = VK_NULL_HANDLE;
  // The execution set, if a token asks for one; else the first is what will be bound. The first shaders are one for
  // each stage.
  std::vector<VkPipeline> pipelines;
  std::vector<VkShaderEXT> shaders;
  uint32_t unwritten_elements = 0;  // at the end of the execution set
  Buffer sequences;                 // as many are run as it holds
  VkDeviceAddress count_address = 0;
  uint32_t max_draw_count = 0;
  VkIndirectCommandsInputModeFlagBitsEXT index_mode = VK_INDIRECT_COMMANDS_INPUT_MODE_VULKAN_INDEX_BUFFER_EXT;
  bool is_preprocessed = false;
};

// For the `next` of a pipeline that goes into an execution set.
inline constexpr VkPipelineCreateFlags2CreateInfo kIndirectlyBindable{
    VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO, nullptr, VK_PIPELINE_CREATE_2_INDIRECT_BINDABLE_BIT_EXT};

// A layout, an execution set and a preprocess buffer, which the device owns.
class GeneratedCommands {
 public:
  GeneratedCommands(Device& device, const GeneratedCommandsInfo& info);
  GeneratedCommands(const GeneratedCommands&) = delete;
  GeneratedCommands& operator=(const GeneratedCommands&) = delete;

  // Both need the first pipeline, or the first shaders, to be bound.
  void preprocess(Commands commands) const;
  void execute(Commands commands) const;

  VkGeneratedCommandsInfoEXT& arguments() { return arguments_; }

 private:
  VkDevice device_;
  bool is_preprocessed_;
  VkGeneratedCommandsPipelineInfoEXT pipeline_{VK_STRUCTURE_TYPE_GENERATED_COMMANDS_PIPELINE_INFO_EXT};
  VkGeneratedCommandsInfoEXT arguments_{VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_EXT};
};

}  // namespace scoria::gpu

// GPU_TOKEN(DRAW_INDEXED)
#define GPU_TOKEN(name) VK_INDIRECT_COMMANDS_TOKEN_TYPE_##name##_EXT
