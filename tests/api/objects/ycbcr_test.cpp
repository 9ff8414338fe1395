// Sampling through a Y'CbCr conversion, against the formulae of the specification and of ITU-R BT.601, 709 and 2020.

#include <algorithm>
#include <array>
#include <cmath>

#include "api/objects/layouts.h"
#include "api/objects/unbound_image.h"

namespace scoria::test {
namespace {

constexpr uint32_t kSize = 4;
constexpr auto kCosited = VK_CHROMA_LOCATION_COSITED_EVEN;
constexpr auto kMidpoint = VK_CHROMA_LOCATION_MIDPOINT;
constexpr auto kFull = VK_SAMPLER_YCBCR_RANGE_ITU_FULL;
constexpr auto kNarrow = VK_SAMPLER_YCBCR_RANGE_ITU_NARROW;

enum class Planes { Three, LumaAndChroma, Interleaved };

struct Case {
  VkFormat format;
  Planes planes;
  uint32_t bits;
  VkExtent2D chroma;  // how many samples it has
  VkSamplerYcbcrModelConversion model;
  VkSamplerYcbcrRange range = kFull;
  VkFilter chroma_filter = VK_FILTER_NEAREST;
  VkChromaLocation x_offset = kMidpoint;
  VkChromaLocation y_offset = kMidpoint;
  bool swap_chroma = false;
};

// The stored codes. They are moderate, so that no result needs the clamp that a driver may apply.
uint32_t luma(const Case& c, uint32_t x, uint32_t y) { return (100 + 9 * x + 5 * y) << (c.bits - 8); }
uint32_t cb(const Case& c, uint32_t x, uint32_t y) { return (104 + 12 * x + 5 * y) << (c.bits - 8); }
uint32_t cr(const Case& c, uint32_t x, uint32_t y) { return (152 - 4 * x - 13 * y) << (c.bits - 8); }

// "Implicit Reconstruction", at the centre of a luma texel.
double reconstruct(const Case& c, decltype(cb) code, uint32_t x, uint32_t y) {
  const auto position = [&](uint32_t texel, uint32_t count, VkChromaLocation offset) -> double {
    if (count == kSize) return texel;
    if (c.chroma_filter == VK_FILTER_NEAREST) return texel >> 1;
    return std::clamp(0.5 * (texel + (offset == kCosited ? 1 : 0.5)) - 0.5, 0.0, count - 1.0);
  };
  const double u = position(x, c.chroma.width, c.x_offset);
  const double v = position(y, c.chroma.height, c.y_offset);
  const auto i = static_cast<uint32_t>(u);
  const auto j = static_cast<uint32_t>(v);
  const auto row = [&](uint32_t at) { return code(c, i, at) * (i + 1 - u) + code(c, i + 1, at) * (u - i); };
  return std::lerp(row(j), row(j + 1), v - j);
}

std::array<double, 3> expected_rgb(const Case& c, uint32_t x, uint32_t y) {
  const double most = (1U << c.bits) - 1;
  const double step = 1U << (c.bits - 8);
  double red_code = reconstruct(c, cr, x, y);
  double blue_code = reconstruct(c, cb, x, y);
  if (c.swap_chroma) std::swap(red_code, blue_code);
  if (c.model == VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY) {
    return {red_code / most, luma(c, x, y) / most, blue_code / most};
  }
  const double grey = c.range == kFull ? luma(c, x, y) / most : (luma(c, x, y) - 16 * step) / (219 * step);
  const double red_difference = (red_code - 128 * step) / (c.range == kFull ? most : 224 * step);
  const double blue_difference = (blue_code - 128 * step) / (c.range == kFull ? most : 224 * step);
  if (c.model == VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_IDENTITY) return {red_difference, grey, blue_difference};

  const auto [kr, kb] = c.model == VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_601   ? std::pair{0.299, 0.114}
                        : c.model == VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709 ? std::pair{0.2126, 0.0722}
                                                                                 : std::pair{0.2627, 0.0593};
  const double red = grey + 2 * (1 - kr) * red_difference;
  const double blue = grey + 2 * (1 - kb) * blue_difference;
  return {red, (grey - kr * red - kb * blue) / (1 - kr - kb), blue};
}

// The components of each plane, in the order of memory.
std::vector<std::vector<uint32_t>> plane_codes(const Case& c) {
  std::vector<std::vector<uint32_t>> planes(c.planes == Planes::Three ? 3 : c.planes == Planes::Interleaved ? 1 : 2);
  for (uint32_t i = 0; i < kSize * kSize; ++i) {
    const uint32_t x = i % kSize;
    const uint32_t y = i / kSize;
    planes[0].push_back(luma(c, x, y));
    if (c.planes == Planes::Interleaved) {
      planes[0].push_back(x % 2 == 0 ? cb(c, x / 2, y) : cr(c, x / 2, y));
    } else if (x < c.chroma.width && y < c.chroma.height) {
      planes[1].push_back(cb(c, x, y));
      planes.back().push_back(cr(c, x, y));
    }
  }
  return planes;
}

Image upload(Gpu& gpu, const Case& c) {
  const Image image = unbound_image(gpu, {.format = c.format,
                                          .width = kSize,
                                          .height = kSize,
                                          .usage = VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT});
  VK_CHECK(vkBindImageMemory(gpu, image, gpu.allocate(requirements_of(gpu, image)), 0));
  gpu.run([&](Commands commands) {
    commands.transition(image, image.range(), VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
  });
  uint32_t plane = 0;
  for (const std::vector<uint32_t>& codes : plane_codes(c)) {
    std::vector<uint8_t> bytes;
    for (const uint32_t code : codes) {
      if (c.bits > 8) bytes.push_back(static_cast<uint8_t>(code << (16 - c.bits)));
      bytes.push_back(static_cast<uint8_t>(code >> (c.bits - 8)));
    }
    const VkImageAspectFlags aspect =
        c.planes == Planes::Interleaved ? VK_IMAGE_ASPECT_COLOR_BIT : VK_IMAGE_ASPECT_PLANE_0_BIT << plane;
    const VkExtent2D extent = plane++ == 0 ? VkExtent2D{kSize, kSize} : c.chroma;
    const VkBufferImageCopy region{.imageSubresource = {aspect, 0, 0, 1},
                                   .imageExtent = {extent.width, extent.height, 1}};
    const Buffer staging = gpu.buffer(bytes);
    gpu.run([&](Commands commands) {
      vkCmdCopyBufferToImage(commands, staging, image, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
    });
  }
  return image;
}

std::vector<float> sample_all(Gpu& gpu, const Case& c) {
  constexpr VkDescriptorType kCombined = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
  const VkComponentMapping swapped{.r = VK_COMPONENT_SWIZZLE_B, .b = VK_COMPONENT_SWIZZLE_R};
  const VkSamplerYcbcrConversionInfo conversion{
      VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_INFO, nullptr,
      gpu.create(vkCreateSamplerYcbcrConversion, vkDestroySamplerYcbcrConversion,
                 {VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_CREATE_INFO, nullptr, c.format, c.model, c.range,
                  c.swap_chroma ? swapped : VkComponentMapping{}, c.x_offset, c.y_offset, c.chroma_filter})};
  const VkSampler sampler = gpu.sampler({.filter = c.chroma_filter, .next = &conversion});
  const Image image = upload(gpu, c);
  const VkImageView view = gpu.create(vkCreateImageView, vkDestroyImageView,
                                      {VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                       &conversion,
                                       0,
                                       image,
                                       VK_IMAGE_VIEW_TYPE_2D,
                                       c.format,
                                       {},
                                       image.range()});
  const DescriptorSet set =
      allocate_set(gpu, descriptor_pool(gpu, 1, {{kCombined, 3}, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1}}),
                   set_layout(gpu, {slot(0, kCombined, 1, &sampler), slot(1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER)}));
  const VkDescriptorImageInfo described{VK_NULL_HANDLE, view, VK_IMAGE_LAYOUT_GENERAL};
  const Buffer output = gpu.buffer(kSize * kSize * 4 * sizeof(float));
  update(gpu, {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, set.handle, 0, 0, 1, kCombined, &described});
  update(gpu, buffer_write(set.handle, 1, 0, {whole(output)}));
  run_once(gpu, set, R"(
    layout(local_size_x = 4, local_size_y = 4) in;
    layout(binding = 0) uniform sampler2D video;
    layout(binding = 1) buffer Output { vec4 colors[]; };
    void main() { colors[gl_LocalInvocationIndex] = textureLod(video, (gl_LocalInvocationID.xy + 0.5) / 4, 0); })");
  return output.read<float>();
}

}  // namespace

TEST_CASE("a Y'CbCr conversion reconstructs chroma, expands the range and applies the model") {
  const Case c = GENERATE(Case{VK_FORMAT_G8_B8_R8_3PLANE_420_UNORM,
                               Planes::Three,
                               8,
                               {2, 2},
                               VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_601,
                               kNarrow},
                          Case{VK_FORMAT_G8_B8R8_2PLANE_420_UNORM,
                               Planes::LumaAndChroma,
                               8,
                               {2, 2},
                               VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709,
                               kFull,
                               VK_FILTER_LINEAR,
                               kCosited,
                               kMidpoint},
                          Case{VK_FORMAT_G10X6_B10X6R10X6_2PLANE_420_UNORM_3PACK16,
                               Planes::LumaAndChroma,
                               10,
                               {2, 2},
                               VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_2020,
                               kNarrow,
                               VK_FILTER_LINEAR,
                               kMidpoint,
                               kCosited},
                          Case{VK_FORMAT_G8B8G8R8_422_UNORM,
                               Planes::Interleaved,
                               8,
                               {2, 4},
                               VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_IDENTITY,
                               kNarrow},
                          Case{VK_FORMAT_G16_B16_R16_3PLANE_444_UNORM,
                               Planes::Three,
                               16,
                               {4, 4},
                               VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY,
                               kNarrow,
                               VK_FILTER_NEAREST,
                               kMidpoint,
                               kMidpoint,
                               true});
  Gpu gpu;
  const std::vector<float> colors = sample_all(gpu, c);
  double worst = 0;
  for (uint32_t i = 0; i < kSize * kSize; ++i) {
    const std::array<double, 3> rgb = expected_rgb(c, i % kSize, i / kSize);
    for (uint32_t k = 0; k < 4; ++k) worst = std::max(worst, std::abs(colors[4 * i + k] - (k < 3 ? rgb[k] : 1)));
  }
  // The specification asks for the precision of the format.
  CAPTURE(c.format, colors);
  CHECK(worst <= 1.0 / (1U << c.bits));
}

}  // namespace scoria::test
