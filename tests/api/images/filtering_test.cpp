// Sampling against the equations of the specification, worked in doubles.

#include <algorithm>
#include <cmath>
#include <limits>
#include <random>

#include "api/images/probe.h"

namespace scoria::test {
namespace {

constexpr VkSamplerAddressMode kAddressModes[] = {
    VK_SAMPLER_ADDRESS_MODE_REPEAT, VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
    VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER, VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE};

int wrap(int i, int size, VkSamplerAddressMode mode) {
  const auto modulo = [](int n, int m) { return (n % m + m) % m; };
  const auto mirror = [](int n) { return n >= 0 ? n : -(1 + n); };
  switch (mode) {
    case VK_SAMPLER_ADDRESS_MODE_REPEAT: return modulo(i, size);
    case VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT: return size - 1 - mirror(modulo(i, 2 * size) - size);
    case VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE: return std::clamp(i, 0, size - 1);
    case VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER: return i < size ? i : -1;
    default: return std::min(mirror(i), size - 1);
  }
}

struct Model {
  std::array<int, 3> size;
  std::vector<Vec4> texels;
  SamplerInfo sampler;
  std::array<int, 3> offset{};

  Vec4 at(std::array<int, 3> index) const {
    for (size_t axis = 0; axis < 3; ++axis) {
      index[axis] = size[axis] == 1 ? 0 : wrap(index[axis] + offset[axis], size[axis], sampler.address_mode);
      if (index[axis] < 0) return {1, 1, 1, 1};
    }
    return texels[(index[2] * size[1] + index[1]) * size[0] + index[0]];
  }

  Vec4 sample(const Vec4& point) const {
    const bool is_linear = sampler.filter == VK_FILTER_LINEAR;
    Vec4 sum{};
    for (int corner = 0; corner < (is_linear ? 8 : 1); ++corner) {
      std::array<int, 3> index{};
      double weight = 1;
      for (int axis = 0; axis < 3; ++axis) {
        const double position = double{point[axis]} * size[axis] - (is_linear ? 0.5 : 0);
        const double fraction = position - std::floor(position);
        const int step = corner >> axis & 1;
        index[axis] = static_cast<int>(std::floor(position)) + step;
        if (is_linear) weight *= step != 0 ? fraction : 1 - fraction;
      }
      for (size_t c = 0; c < 4; ++c) sum[c] += static_cast<float>(weight * at(index)[c]);
    }
    return sum;
  }

  // From two periods before the image to two after, at odd sixteenths of a texel, where no rounding rule matters.
  std::vector<Vec4> points() const {
    std::mt19937 random(3);
    std::vector<Vec4> result(150);
    for (Vec4& point : result) {
      for (size_t axis = 0; axis < 3; ++axis) {
        point[axis] =
            static_cast<float>(random() % (size[axis] * 40) * 2 + 1) / 16 / static_cast<float>(size[axis]) - 2;
      }
    }
    return result;
  }

  std::vector<Vec4> samples() const {
    std::vector<Vec4> result = points();
    for (Vec4& point : result) point = sample(point);
    return result;
  }
};

// Makes an image of random texels, and fills in the model's.
Image make_image(Gpu& gpu, Model& model, ImageInfo info) {
  info.width = model.size[0];
  info.height = model.size[1];
  info.depth = model.size[2];
  const std::vector<Rgba8> bytes = random_texels(size_t{info.width} * info.height * info.depth);
  model.texels.resize(bytes.size());
  std::ranges::transform(bytes, model.texels.begin(), to_vec4);
  if (info.format == VK_FORMAT_R32G32B32A32_SFLOAT) return gpu.image(info, model.texels);
  for (size_t i = 0; i < bytes.size() * 3 && info.format == VK_FORMAT_R8G8B8A8_SRGB; ++i) {
    float& value = model.texels[i / 3][i % 3];
    value = value <= 0.04045F ? value / 12.92F : std::pow((value + 0.055F) / 1.055F, 2.4F);
  }
  return gpu.image(info, bytes);
}

// Each level is filled with its own number, over 255, in red.
Image numbered_levels(Gpu& gpu) {
  const Image image = gpu.image({.width = 32, .height = 32, .levels = 6});
  for (uint8_t level = 0; level < 6; ++level) {
    gpu.write(image, std::vector<Rgba8>(1024 >> (2 * level), {level, 0, 0, 0}), {level});
  }
  return image;
}

}  // namespace

TEST_CASE("every address mode filters as specified, with and without an offset") {
  Gpu gpu;
  for (const VkImageUsageFlags usage : kBothLayouts) {
    Model model{{7, 5, 1}};
    const Image image = make_image(gpu, model, {.usage = usage});
    for (const VkSamplerAddressMode mode : kAddressModes) {
      for (const VkFilter filter : {VK_FILTER_NEAREST, VK_FILTER_LINEAR}) {
        CAPTURE(usage, mode, filter);
        model.sampler = {.filter = filter, .address_mode = mode, .border_color = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE};
        const Binding binding = sampled(image, gpu.sampler(model.sampler));
        model.offset = {};
        check_near(probe(gpu, binding, "sampler2D", "textureLod(image, p.xy, 0)", model.points()), model.samples(),
                   1e-4F);
        if (usage != kPlainUsage) continue;
        model.offset = {-8, 3};
        check_near(probe(gpu, binding, "sampler2D", "textureLodOffset(image, p.xy, 0, ivec2(-8, 3))", model.points()),
                   model.samples(), 1e-4F);
      }
    }
  }
}

TEST_CASE("3D images filter in all three axes, and sRGB is decoded before filtering") {
  Gpu gpu;
  for (const VkFormat format : {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_R32G32B32A32_SFLOAT}) {
    CAPTURE(format);
    Model model{.size = {5, 3, 4},
                .sampler = {.filter = VK_FILTER_LINEAR, .address_mode = VK_SAMPLER_ADDRESS_MODE_REPEAT}};
    const Image image = make_image(gpu, model, {.format = format, .usage = kPlainUsage});
    check_near(probe(gpu, sampled(image, gpu.sampler(model.sampler)), "sampler3D", "textureLod(image, p.xyz, 0)",
                     model.points()),
               model.samples(), 5e-4F);
  }
}

TEST_CASE("a gather gives its four texels in order, in every address mode") {
  Gpu gpu;
  Model model{{6, 5, 1}};
  const Image image = make_image(gpu, model, {.usage = kPlainUsage});
  for (const VkSamplerAddressMode mode : kAddressModes) {
    CAPTURE(mode);
    model.sampler = {.address_mode = mode, .border_color = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE};
    std::vector<Vec4> expected = model.points();
    for (Vec4& point : expected) {
      const auto x = static_cast<int>(std::floor(point[0] * 6 - 0.5));
      const auto y = static_cast<int>(std::floor(point[1] * 5 - 0.5));
      point = {model.at({x, y + 1})[2], model.at({x + 1, y + 1})[2], model.at({x + 1, y})[2], model.at({x, y})[2]};
    }
    check_near(probe(gpu, sampled(image, gpu.sampler(model.sampler)), "sampler2D", "textureGather(image, p.xy, 2)",
                     model.points()),
               expected);
  }
}

TEST_CASE("the level of detail is the logarithm of the longer gradient") {
  Gpu gpu;
  const Image image = numbered_levels(gpu);
  const std::string level = "textureGrad(image, vec2(0.5), p.xy / 32, p.zw / 32).r * 255";
  const std::vector<Vec4> gradients = {{1, 0, 0, 1},    {0, 4, 1, 0}, {1, 0, 3, 4},
                                       {0.1F, 0, 0, 0}, {7, 0, 0, 1}, {999, 0, 0, 0}};
  const auto levels = [](std::vector<float> values) {
    std::vector<Vec4> result(values.size());
    std::ranges::transform(values, result.begin(), [](float value) { return Vec4{value, value, value, value}; });
    return result;
  };
  const VkSampler linear = gpu.sampler({.filter = VK_FILTER_LINEAR, .mipmap_mode = VK_SAMPLER_MIPMAP_MODE_LINEAR});
  check_near(probe(gpu, sampled(image, linear), "sampler2D", level, gradients),
             levels({0, 2, std::log2(5.0F), 0, std::log2(7.0F), 5}), 0.01F);
  check_near(probe(gpu, sampled(image, gpu.sampler()), "sampler2D", level, gradients), levels({0, 2, 2, 0, 3, 5}),
             1e-5F);

  // With anisotropy the shorter gradient decides, up to the limit on their ratio.
  const VkSampler anisotropic =
      gpu.sampler({.filter = VK_FILTER_LINEAR, .mipmap_mode = VK_SAMPLER_MIPMAP_MODE_LINEAR, .max_anisotropy = 4});
  check_near(probe(gpu, sampled(image, anisotropic), "sampler2D", level, {{8, 0, 0, 2}, {1, 0, 0, 16}, {8, 0, 0, 8}}),
             levels({1, 2, 3}), 0.01F);
}

TEST_CASE("anisotropic filtering averages along the footprint only") {
  Gpu gpu;
  std::vector<Rgba8> stripes(64);
  for (size_t i = 0; i < stripes.size(); ++i) stripes[i] = i % 2 == 0 ? kClear : kWhite;
  const Binding binding = sampled(gpu.image({.width = 8, .height = 8}, stripes),
                                  gpu.sampler({.filter = VK_FILTER_LINEAR, .max_anisotropy = 8}));
  check_near(probe(gpu, binding, "sampler2D", "textureGrad(image, vec2(3.5 / 8), p.xy / 8, p.zw / 8)",
                   {{4, 0, 0, 1}, {1, 0, 0, 4}}),
             {{0.5F, 0.5F, 0.5F, 0.5F}, {1, 1, 1, 1}}, 0.01F);
}

TEST_CASE("a fragment shader's level of detail comes from its quad") {
  Gpu gpu;
  const Pipeline pipeline = gpu.graphics_pipeline({
      .vertex = fullscreen_vertex_shader(),
      .fragment = fragment_shader(R"(
        layout(binding = 0) uniform sampler2D image;
        layout(location = 0) in vec2 uv;
        layout(location = 0) out vec4 color;
        void main() { color = vec4(texture(image, uv).r, texture(image, uv, 2).r, textureQueryLod(image, uv * 2) / 255); })"),
      .bindings = {sampled(numbered_levels(gpu), gpu.sampler())},
  });
  CHECK(gpu.render(8, 8, [&](Commands commands) { commands.draw(pipeline, 3); }).count({2, 4, 3, 3}) == 64);
}

TEST_CASE("comparisons are filtered, and minimum and maximum ignore texels of no weight") {
  Gpu gpu;
  const Image depth =
      gpu.image<float>({.format = VK_FORMAT_D32_SFLOAT, .width = 2, .height = 2}, {0.2F, 0.4F, 0.6F, 0.8F});
  const VkSampler less = gpu.sampler({.filter = VK_FILTER_LINEAR, .compare = VK_COMPARE_OP_LESS});
  check_near(probe(gpu, sampled(depth, less), "sampler2DShadow", "textureLod(image, p.xyz, 0), 0, 0, 0",
                   {{0.5F, 0.5F, 0.3F}, {0.375F, 0.75F, 0.7F}, {0.5F, 0.5F, 0.8F}}),
             {{0.75F}, {0.25F}, {0}});

  const VkSamplerReductionModeCreateInfo largest = {VK_STRUCTURE_TYPE_SAMPLER_REDUCTION_MODE_CREATE_INFO, nullptr,
                                                    VK_SAMPLER_REDUCTION_MODE_MAX};
  check_near(probe(gpu, sampled(depth, gpu.sampler({.filter = VK_FILTER_LINEAR, .next = &largest})), "sampler2D",
                   "textureLod(image, p.xy, 0).r, 0, 0, 0", {{0.3F, 0.3F}, {0.3F, 0.25F}, {0.25F, 0.25F}}),
             {{0.8F}, {0.4F}, {0.2F}});
}

TEST_CASE("an infinite texel of no weight stays out of a filtered sample") {
  Gpu gpu;
  constexpr float kInfinity = std::numeric_limits<float>::infinity();
  const Image image = gpu.image({.format = VK_FORMAT_R32_SFLOAT, .width = 2, .height = 4, .usage = kPlainUsage},
                                std::vector<float>{1, 3, kInfinity, 5, 8, kInfinity, kInfinity, kInfinity});
  for (const VkSamplerAddressMode mode : {VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE, VK_SAMPLER_ADDRESS_MODE_REPEAT}) {
    const Binding binding = sampled(image, gpu.sampler({.filter = VK_FILTER_LINEAR, .address_mode = mode}));
    // Along a row, down the last column, and at a centre. Only the second needs two rows, and they share a subgroup.
    check_near(
        probe(gpu, binding, "sampler2D", "textureLod(image, p.xy, 0)", {{0.5, 0.125}, {0.75, 0.25}, {0.25, 0.625}}),
        {{2, 0, 0, 1}, {4, 0, 0, 1}, {8, 0, 0, 1}});
    // An infinite texel with all the weight gives infinity and not NaN, with a lane that needs two rows and without.
    for (const float other_y : {0.25F, 0.375F}) {
      check_near(probe(gpu, binding, "sampler2D", "isinf(textureLod(image, p.xy, 0).r), 0, 0, 0",
                       {{0.25, 0.375}, {0.75, other_y}}),
                 {{1}, {0}});
    }
  }
}

TEST_CASE("no coordinate reaches outside the image") {
  constexpr float kInfinity = std::numeric_limits<float>::infinity();
  constexpr float kNan = std::numeric_limits<float>::quiet_NaN();
  const std::vector<Vec4> wild = {
      {kNan, kNan, kNan, kNan}, {kInfinity, -kInfinity, 1e30F, -1e30F}, {-3e9F, 3e9F, -9, kInfinity}, {}};
  const std::vector<Vec4> white(wild.size(), {1, 1, 1, 1});
  Gpu gpu;
  const Image image =
      gpu.image({.width = 5, .height = 5, .levels = 2, .layers = 6, .view_type = VK_IMAGE_VIEW_TYPE_CUBE});
  gpu.write(image, std::vector<Rgba8>(150, kWhite));
  gpu.write(image, std::vector<Rgba8>(24, kWhite), {1});
  const VkImageView layers = gpu.view(image, VK_IMAGE_VIEW_TYPE_2D_ARRAY, image.range());
  for (const VkSamplerAddressMode mode : kAddressModes) {
    CAPTURE(mode);
    const VkSampler sampler = gpu.sampler({.filter = VK_FILTER_LINEAR,
                                           .mipmap_mode = VK_SAMPLER_MIPMAP_MODE_LINEAR,
                                           .address_mode = mode,
                                           .max_anisotropy = 4,
                                           .border_color = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE});
    check_near(probe(gpu, sampled(layers, sampler), "sampler2DArray", "textureGrad(image, p.xyz, p.zw, p.wx)", wild),
               white);
    check_near(probe(gpu, sampled(image, sampler), "samplerCube", "textureLod(image, p.xyz, p.w)", wild), white);
  }
}

TEST_CASE("anisotropy applies although only the magnifying filter is linear") {
  Gpu gpu;
  const VkSampler sampler = gpu.create(vkCreateSampler, vkDestroySampler,
                                       {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                                        .magFilter = VK_FILTER_LINEAR,
                                        .anisotropyEnable = VK_TRUE,
                                        .maxAnisotropy = 2,
                                        .maxLod = 1});
  const Image stripes = gpu.image<Rgba8>({.width = 2}, {kClear, kWhite});
  check_near(
      probe(gpu, sampled(stripes, sampler), "sampler2D", "textureGrad(image, vec2(0.5), p.xy, p.zw)", {{1, 0, 0, 1}}),
      {{0.5F, 0.5F, 0.5F, 0.5F}}, 0.01F);
}

}  // namespace scoria::test
