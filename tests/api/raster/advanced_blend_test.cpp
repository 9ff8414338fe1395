// VK_EXT_blend_operation_advanced, against the specification's equations worked in doubles.

#include <algorithm>
#include <cmath>
#include <random>

#include "api/harness.h"

namespace scoria::test {
namespace {

using Color = std::array<float, 4>;
using Rgb = std::array<double, 3>;

double separable(VkBlendOp op, double s, double d) {
  switch (op) {
    case VK_BLEND_OP_MULTIPLY_EXT: return s * d;
    case VK_BLEND_OP_SCREEN_EXT: return 1 - (1 - s) * (1 - d);
    case VK_BLEND_OP_OVERLAY_EXT: return d <= 0.5 ? 2 * s * d : 1 - 2 * (1 - s) * (1 - d);
    case VK_BLEND_OP_DARKEN_EXT: return std::min(s, d);
    case VK_BLEND_OP_LIGHTEN_EXT: return std::max(s, d);
    case VK_BLEND_OP_COLORDODGE_EXT: return d <= 0 ? 0 : s >= 1 ? 1 : std::min(1.0, d / (1 - s));
    case VK_BLEND_OP_COLORBURN_EXT: return d >= 1 ? 1 : s <= 0 ? 0 : 1 - std::min(1.0, (1 - d) / s);
    case VK_BLEND_OP_HARDLIGHT_EXT: return s <= 0.5 ? 2 * s * d : 1 - 2 * (1 - s) * (1 - d);
    case VK_BLEND_OP_SOFTLIGHT_EXT:
      if (s <= 0.5) return d - (1 - 2 * s) * d * (1 - d);
      return d + (2 * s - 1) * (d <= 0.25 ? d * ((16 * d - 12) * d + 3) : std::sqrt(d) - d);
    case VK_BLEND_OP_DIFFERENCE_EXT: return std::abs(d - s);
    case VK_BLEND_OP_INVERT_EXT: return 1 - d;
    case VK_BLEND_OP_INVERT_RGB_EXT: return s * (1 - d);
    case VK_BLEND_OP_LINEARDODGE_EXT: return s + d <= 1 ? s + d : 1;
    case VK_BLEND_OP_LINEARBURN_EXT: return s + d > 1 ? s + d - 1 : 0;
    case VK_BLEND_OP_VIVIDLIGHT_EXT:
      if (s <= 0 || s >= 1) return s >= 1;
      return s < 0.5 ? 1 - std::min(1.0, (1 - d) / (2 * s)) : std::min(1.0, d / (2 * (1 - s)));
    case VK_BLEND_OP_LINEARLIGHT_EXT: return 2 * s + d > 2 ? 1 : 2 * s + d > 1 ? 2 * s + d - 1 : 0;
    case VK_BLEND_OP_PINLIGHT_EXT:
      if (2 * s - 1 > d) return s < 0.5 ? 0 : 2 * s - 1;
      return s < 0.5 * d ? 2 * s : d;
    case VK_BLEND_OP_HARDMIX_EXT: return s + d >= 1;
    default: return s + d - 2 * s * d;
  }
}

double luminosity(const Rgb& color) { return 0.30 * color[0] + 0.59 * color[1] + 0.11 * color[2]; }
double saturation(const Rgb& color) { return std::ranges::max(color) - std::ranges::min(color); }

Rgb set_luminosity(Rgb color, double wanted) {
  const double change = wanted - luminosity(color);
  for (double& channel : color) channel += change;
  const auto [low, high] = std::ranges::minmax(color);
  for (double& channel : color) {
    if (low < 0) channel = wanted + (channel - wanted) * wanted / (wanted - low);
    if (high > 1) channel = wanted + (channel - wanted) * (1 - wanted) / (high - wanted);
  }
  return color;
}

Rgb set_saturation(Rgb color, double wanted) {
  const double low = std::ranges::min(color);
  const double present = saturation(color);
  for (double& channel : color) channel = present > 0 ? (channel - low) * wanted / present : 0;
  return color;
}

Rgb overlap_color(VkBlendOp op, const Rgb& s, const Rgb& d) {
  switch (op) {
    case VK_BLEND_OP_HSL_HUE_EXT: return set_luminosity(set_saturation(s, saturation(d)), luminosity(d));
    case VK_BLEND_OP_HSL_SATURATION_EXT: return set_luminosity(set_saturation(d, saturation(s)), luminosity(d));
    case VK_BLEND_OP_HSL_COLOR_EXT: return set_luminosity(s, luminosity(d));
    case VK_BLEND_OP_HSL_LUMINOSITY_EXT: return set_luminosity(d, luminosity(s));
    default: return {separable(op, s[0], d[0]), separable(op, s[1], d[1]), separable(op, s[2], d[2])};
  }
}

// The areas that both cover, that only the source covers, and that only the destination covers.
std::array<double, 3> areas(VkBlendOverlapEXT overlap, double s, double d) {
  switch (overlap) {
    case VK_BLEND_OVERLAP_CONJOINT_EXT: return {std::min(s, d), std::max(s - d, 0.0), std::max(d - s, 0.0)};
    case VK_BLEND_OVERLAP_DISJOINT_EXT: return {std::max(s + d - 1, 0.0), std::min(s, 1 - d), std::min(d, 1 - s)};
    default: return {s * d, s * (1 - d), d * (1 - s)};
  }
}

// Those from VK_BLEND_OP_PLUS_EXT on. It takes premultiplied colours.
std::array<double, 4> additional(VkBlendOp op, const Color& s, const Color& d) {
  const double cover = std::min(1.0F, s[3] + d[3]);
  const auto channel = [&](size_t c) -> double {
    switch (op) {
      case VK_BLEND_OP_PLUS_EXT: return s[c] + d[c];
      case VK_BLEND_OP_PLUS_CLAMPED_EXT: return std::min(1.0F, s[c] + d[c]);
      case VK_BLEND_OP_PLUS_CLAMPED_ALPHA_EXT: return std::min<double>(cover, s[c] + d[c]);
      case VK_BLEND_OP_PLUS_DARKER_EXT: return std::max(0.0, cover - (s[3] - s[c]) - (d[3] - d[c]));
      case VK_BLEND_OP_MINUS_EXT: return d[c] - s[c];
      case VK_BLEND_OP_MINUS_CLAMPED_EXT: return std::max(0.0F, d[c] - s[c]);
      case VK_BLEND_OP_CONTRAST_EXT: return c == 3 ? d[3] : d[3] / 2 + 2 * (d[c] - d[3] / 2) * (s[c] - s[3] / 2);
      case VK_BLEND_OP_INVERT_OVG_EXT:
        return c == 3 ? s[3] + d[3] - s[3] * d[3] : s[3] * (1 - d[c]) + (1 - s[3]) * d[c];
      default: return static_cast<size_t>(op - VK_BLEND_OP_RED_EXT) == c ? s[c] : d[c];
    }
  };
  return {channel(0), channel(1), channel(2), channel(3)};
}

// Porter and Duff's twelve, in the order of VkBlendOp. A letter says whose colour fills each of the three areas.
constexpr const char* kCompositing[] = {"---", "ss-", "d-d", "ssd", "dsd", "s--",
                                        "d--", "-s-", "--d", "s-d", "ds-", "-sd"};

// Takes base colours, and gives a premultiplied one.
std::array<double, 4> expected_blend(VkBlendOp op, VkBlendOverlapEXT overlap, const Color& s, const Color& d) {
  if (op >= VK_BLEND_OP_PLUS_EXT) {
    return additional(op, {s[0] * s[3], s[1] * s[3], s[2] * s[3], s[3]}, {d[0] * d[3], d[1] * d[3], d[2] * d[3], d[3]});
  }
  const bool inverts = op == VK_BLEND_OP_INVERT_EXT || op == VK_BLEND_OP_INVERT_RGB_EXT;
  const char* fills = op <= VK_BLEND_OP_XOR_EXT ? kCompositing[op - VK_BLEND_OP_ZERO_EXT] : inverts ? "m-d" : "msd";
  const Rgb mixed = overlap_color(op, {s[0], s[1], s[2]}, {d[0], d[1], d[2]});
  const std::array<double, 3> sizes = areas(overlap, s[3], d[3]);
  std::array<double, 4> result{};
  for (size_t area = 0; area < sizes.size(); ++area) {
    if (fills[area] == '-') continue;
    for (size_t c = 0; c < 3; ++c)
      result[c] += sizes[area] * (fills[area] == 's' ? s[c] : fills[area] == 'd' ? d[c] : mixed[c]);
    result[3] += sizes[area];
  }
  return result;
}

// Channels are eighths and alphas are powers of two, so that premultiplying is exact and the ends of each case occur.
std::vector<Color> base_colors(std::mt19937& random, size_t count) {
  std::vector<Color> colors(count);
  for (Color& color : colors) {
    for (float& channel : color) channel = static_cast<float>(random() % 9) / 8;
    color[3] = 1.0F / static_cast<float>(1U << random() % 3);
  }
  colors[0] = {0.5, 0.5, 0.5, 1};  // no saturation
  return colors;
}

std::vector<Color> stored_as(std::vector<Color> colors, bool premultiplied) {
  for (Color& color : colors) {
    for (size_t c = 0; c < 3 && premultiplied; ++c) color[c] *= color[3];
  }
  return colors;
}

uint32_t count_wrong_channels(const Color& found, const std::array<double, 4>& expected, bool premultiplied) {
  // The specification leaves these undefined.
  if (expected[3] < 0 || (!premultiplied && expected[3] == 0 && expected != std::array<double, 4>{})) return 0;
  uint32_t count = 0;
  for (size_t c = 0; c < 4; ++c) {
    const double stored = c < 3 && !premultiplied && expected[3] != 0 ? expected[c] / expected[3] : expected[c];
    count += std::abs(found[c] - stored) < 1e-5 ? 0 : 1;
  }
  return count;
}

}  // namespace

TEST_CASE("advanced blend operations follow their equations, with each overlap and kind of colour") {
  constexpr uint32_t kPixels = 64;
  constexpr uint32_t kOps = VK_BLEND_OP_BLUE_EXT - VK_BLEND_OP_ZERO_EXT + 1;
  // A pipeline for each of three overlaps with each of four kinds of colour, and an operation for each attachment.
  constexpr uint32_t kPipelines = 12;
  constexpr uint32_t kAttachments = 4;
  Gpu gpu({.extensions = {VK_EXT_BLEND_OPERATION_ADVANCED_EXTENSION_NAME}});
  GraphicsPipelineInfo info{.vertex = fullscreen_vertex_shader(),
                            .fragment = fragment_shader(R"(
                              layout(binding = 0) readonly buffer Sources { vec4 sources[]; };
                              layout(location = 0) out vec4 results[4];
                              void main() {
                                results[0] = results[1] = results[2] = results[3] = sources[int(gl_FragCoord.x)];
                              })"),
                            .color_formats = std::vector(kAttachments, VK_FORMAT_R32G32B32A32_SFLOAT)};
  std::mt19937 random(1);
  for (uint32_t index = 0; index < kPipelines; ++index) {
    const auto op_of = [&](uint32_t attachment) {
      return static_cast<VkBlendOp>(VK_BLEND_OP_ZERO_EXT + (index + attachment * kPipelines) % kOps);
    };
    const VkPipelineColorBlendAdvancedStateCreateInfoEXT advanced{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_ADVANCED_STATE_CREATE_INFO_EXT,
        .srcPremultiplied = index % 2,
        .dstPremultiplied = index / 2 % 2,
        .blendOverlap = static_cast<VkBlendOverlapEXT>(index % 3)};
    const std::vector<Color> sources = base_colors(random, kPixels);
    const std::vector<Color> destinations = base_colors(random, kPixels);
    info.bindings = {gpu.buffer(stored_as(sources, advanced.srcPremultiplied != 0))};
    info.adjust = [&](GraphicsPipelineState& state) {
      state.blend.pNext = &advanced;
      for (uint32_t i = 0; i < kAttachments; ++i) {
        state.blend_attachments[i] = {
            .blendEnable = VK_TRUE, .colorBlendOp = op_of(i), .alphaBlendOp = op_of(i), .colorWriteMask = 0xF};
      }
    };
    const Pipeline pipeline = gpu.graphics_pipeline(info);
    std::vector<Image> images(kAttachments);
    for (Image& image : images) {
      image = gpu.image({.format = info.color_formats[0], .width = kPixels},
                        stored_as(destinations, advanced.dstPremultiplied != 0));
    }
    gpu.run([&](Commands commands) {
      commands.begin_rendering({.colors = images, .load_op = VK_ATTACHMENT_LOAD_OP_LOAD});
      commands.draw(pipeline, 3);
      commands.end_rendering();
    });

    for (uint32_t attachment = 0; attachment < kAttachments; ++attachment) {
      const VkBlendOp op = op_of(attachment);
      const std::vector<Color> results = gpu.read<Color>(images[attachment]);
      uint32_t wrong_channels = 0;
      for (uint32_t pixel = 0; pixel < kPixels; ++pixel) {
        const auto expected = expected_blend(op, advanced.blendOverlap, sources[pixel], destinations[pixel]);
        wrong_channels += count_wrong_channels(results[pixel], expected, advanced.dstPremultiplied != 0);
      }
      CAPTURE(op);
      CHECK(wrong_channels == 0);
    }
  }
}

TEST_CASE("a hard mix of a colour and its inverse, rounded to eight bits, is white") {
  Gpu gpu({.extensions = {VK_EXT_BLEND_OPERATION_ADVANCED_EXTENSION_NAME}});
  // Red is short of the inverse by less than half a step, and green by a whole one.
  const Pipeline pipeline = gpu.graphics_pipeline(
      {.vertex = fullscreen_vertex_shader(),
       .fragment = color_shader("vec4((vec3(254.75, 254, 255) - floor(gl_FragCoord.x)) / 255, 1)"),
       .adjust = [](GraphicsPipelineState& state) {
         state.blend_attachments[0] = {.blendEnable = VK_TRUE,
                                       .colorBlendOp = VK_BLEND_OP_HARDMIX_EXT,
                                       .alphaBlendOp = VK_BLEND_OP_HARDMIX_EXT,
                                       .colorWriteMask = 0xF};
       }});
  std::vector<Rgba8> greys(255);
  for (uint8_t x = 0; x < 255; ++x) greys[x] = {x, x, x, 255};
  const Image image = gpu.image({.width = 255}, greys);
  gpu.run([&](Commands commands) {
    commands.begin_rendering({.colors = {image}, .load_op = VK_ATTACHMENT_LOAD_OP_LOAD});
    commands.draw(pipeline, 3);
    commands.end_rendering();
  });
  CHECK(gpu.pixels(image).count({255, 0, 255, 255}) == 255);
}

}  // namespace scoria::test
