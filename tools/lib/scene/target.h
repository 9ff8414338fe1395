#pragma once

#include "gpu/device.h"

namespace scoria::scene {

struct TargetInfo {
  uint32_t width = 1920;
  uint32_t height = 1080;
  VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
  bool depth = true;
};

// The attachments of a frame, and the picture that they end up in.
class Target {
 public:
  Target(gpu::Device& device, const TargetInfo& info);

  const gpu::Image& picture() const { return rendering_.resolve.handle ? rendering_.resolve : rendering_.colors[0]; }
  float aspect() const { return static_cast<float>(picture().info.width) / picture().info.height; }

  // Adds the formats and the sample count.
  gpu::GraphicsPipelineInfo matching(gpu::GraphicsPipelineInfo info) const;
  void begin_rendering(gpu::Commands commands) const { commands.begin_rendering(rendering_); }

 private:
  gpu::RenderingInfo rendering_;
};

}  // namespace scoria::scene
