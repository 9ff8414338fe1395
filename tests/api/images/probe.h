#pragma once

#include <array>
#include <string>
#include <vector>

#include "api/harness.h"

namespace scoria::test {

using Vec4 = std::array<float, 4>;

// Evaluates a vec4 expression of the vec4 `p` for each point. `type` is that of `image`, which is the binding given.
std::vector<Vec4> probe(Gpu& gpu, const Binding& image, const std::string& type, const std::string& expression,
                        const std::vector<Vec4>& points);

// To within `margin` in each channel.
void check_near(const std::vector<Vec4>& actual, const std::vector<Vec4>& expected, float margin = 1e-6F);

std::vector<Rgba8> random_texels(size_t count, uint32_t seed = 1);

inline Vec4 to_vec4(Rgba8 texel) { return {texel.r / 255.0F, texel.g / 255.0F, texel.b / 255.0F, texel.a / 255.0F}; }

// The rows of attachments are padded and those of other images are not, so tests of addressing try both.
inline constexpr VkImageUsageFlags kPlainUsage =
    VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
inline constexpr std::array<VkImageUsageFlags, 2> kBothLayouts = {kPlainUsage,
                                                                  kPlainUsage | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT};

}  // namespace scoria::test
