#include "scene/target.h"

namespace scoria::scene {

Target::Target(gpu::Device& device, const TargetInfo& info) {
  const auto attachment = [&](VkFormat format, VkSampleCountFlagBits samples, VkImageUsageFlags usage) {
    return device.image(
        {.format = format, .width = info.width, .height = info.height, .samples = samples, .usage = usage});
  };
  const gpu::Image picture =
      attachment(info.format, VK_SAMPLE_COUNT_1_BIT,
                 VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT);
  if (info.samples == VK_SAMPLE_COUNT_1_BIT) {
    rendering_.colors.push_back(picture);
  } else {
    rendering_.colors.push_back(attachment(info.format, info.samples, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT));
    rendering_.resolve = picture;
  }
  if (info.depth) {
    rendering_.depth = attachment(VK_FORMAT_D32_SFLOAT, info.samples, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT);
  }
  rendering_.clear_color = {{0.1f, 0.1f, 0.15f, 1}};
}

gpu::GraphicsPipelineInfo Target::matching(gpu::GraphicsPipelineInfo info) const {
  info.color_formats.assign(1, picture().info.format);
  info.samples = rendering_.colors[0].info.samples;
  if (rendering_.depth.handle) info.depth_format = rendering_.depth.info.format;
  return info;
}

}  // namespace scoria::scene
