#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <span>

namespace scoria::api {

class RenderPass;

// What vkCmdBeginRenderPass was given, and how far the recording has come.
struct RenderPassInstance {
  const RenderPass* pass;
  std::span<const VkImageView> views;
  std::span<const VkClearValue> clear_values;
  VkRect2D area;
  uint32_t layer_count;
  uint32_t subpass_index = 0;
};

}  // namespace scoria::api
