#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "api/harness/gpu.h"
#include "vulkan_additions.h"

namespace scoria::test {

// Counts invocations with VK_ARM_shader_instrumentation, in shaders of one block.
class InvocationCounter {
 public:
  using Counts = std::vector<std::array<uint64_t, 3>>;  // the result index, the stage and the count

  explicit InvocationCounter(Device& gpu)
      : gpu_(gpu),
        handle_(gpu.create(VK_FUNCTION(gpu, vkCreateShaderInstrumentationARM),
                           VK_FUNCTION(gpu, vkDestroyShaderInstrumentationARM),
                           {VK_STRUCTURE_TYPE_SHADER_INSTRUMENTATION_CREATE_INFO_ARM})) {}

  void begin(Commands commands) const { VK_FUNCTION(gpu_, vkCmdBeginShaderInstrumentationARM)(commands, handle_); }
  void end(Commands commands) const { VK_FUNCTION(gpu_, vkCmdEndShaderInstrumentationARM)(commands); }

  Counts counts() const {
    struct Block {
      VkShaderInstrumentationMetricDataHeaderARM header;
      std::array<uint64_t, 7> metrics;  // the first counts invocations
    };
    std::array<Block, 16> blocks{};
    uint32_t count = blocks.size();
    VK_CHECK(VK_FUNCTION(gpu_, vkGetShaderInstrumentationValuesARM)(gpu_, handle_, &count, blocks.data(), 0));
    Counts found;
    for (const Block& block : std::span(blocks).first(count)) {
      if (block.metrics[0] != 0) found.push_back({block.header.resultIndex, block.header.stages, block.metrics[0]});
    }
    return found;
  }

 private:
  VkDevice gpu_;
  VkShaderInstrumentationARM handle_;
};

}  // namespace scoria::test
