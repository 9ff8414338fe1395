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

// Takes base colours, and gives a premultiplied one.
std::array<double, 4> expected_blend(VkBlendOp op, VkBlendOverlapEXT overlap, const Color& s, const Color& d) {
  const Rgb mixed = overlap_color(op, {s[0], s[1], s[2]}, {d[0], d[1], d[2]});
  const auto [both, source, destination] = areas(overlap, s[3], d[3]);
  std::array<double, 4> result{0, 0, 0, both + source + destination};
  for (size_t c = 0; c < 3; ++c) result[c] = mixed[c] * both + s[c] * source + d[c] * destination;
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

}  // namespace

TEST_CASE("advanced blend operations follow their equations, with each overlap and kind of colour") {
  constexpr uint32_t kPixels = 64;
  constexpr std::array kOps = {
      VK_BLEND_OP_MULTIPLY_EXT,       VK_BLEND_OP_SCREEN_EXT,    VK_BLEND_OP_OVERLAY_EXT,
      VK_BLEND_OP_DARKEN_EXT,         VK_BLEND_OP_LIGHTEN_EXT,   VK_BLEND_OP_COLORDODGE_EXT,
      VK_BLEND_OP_COLORBURN_EXT,      VK_BLEND_OP_HARDLIGHT_EXT, VK_BLEND_OP_SOFTLIGHT_EXT,
      VK_BLEND_OP_DIFFERENCE_EXT,     VK_BLEND_OP_EXCLUSION_EXT, VK_BLEND_OP_HSL_HUE_EXT,
      VK_BLEND_OP_HSL_SATURATION_EXT, VK_BLEND_OP_HSL_COLOR_EXT, VK_BLEND_OP_HSL_LUMINOSITY_EXT};
  Gpu gpu({.extensions = {VK_EXT_BLEND_OPERATION_ADVANCED_EXTENSION_NAME}});
  GraphicsPipelineInfo info{.vertex = fullscreen_vertex_shader(),
                            .fragment = fragment_shader(R"(
                              layout(binding = 0) readonly buffer Sources { vec4 sources[]; };
                              layout(location = 0) out vec4 result;
                              void main() { result = sources[int(gl_FragCoord.x)]; })"),
                            .color_formats = {VK_FORMAT_R32G32B32A32_SFLOAT}};
  std::mt19937 random(1);
  // Three overlaps and four kinds of colour: the first twelve operations between them try every pair.
  for (uint32_t index = 0; index < kOps.size(); ++index) {
    const VkBlendOp op = kOps[index];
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
      state.blend_attachments[0] = {
          .blendEnable = VK_TRUE, .colorBlendOp = op, .alphaBlendOp = op, .colorWriteMask = 0xF};
    };
    const Pipeline pipeline = gpu.graphics_pipeline(info);
    const Image image = gpu.image({.format = info.color_formats[0], .width = kPixels},
                                  stored_as(destinations, advanced.dstPremultiplied != 0));
    gpu.run([&](Commands commands) {
      commands.begin_rendering({.colors = {image}, .load_op = VK_ATTACHMENT_LOAD_OP_LOAD});
      commands.draw(pipeline, 3);
      commands.end_rendering();
    });

    const std::vector<Color> results = gpu.read<Color>(image);
    uint32_t wrong_channels = 0;
    for (uint32_t pixel = 0; pixel < kPixels; ++pixel) {
      const auto expected = expected_blend(op, advanced.blendOverlap, sources[pixel], destinations[pixel]);
      for (size_t c = 0; c < 4; ++c) {
        const double stored = c < 3 && advanced.dstPremultiplied == 0 ? expected[c] / expected[3] : expected[c];
        wrong_channels += std::abs(results[pixel][c] - stored) < 1e-5 ? 0 : 1;
      }
    }
    CAPTURE(op);
    CHECK(wrong_channels == 0);
  }
}

}  // namespace scoria::test
