#include <cmath>

#include "api/images/probe.h"

namespace scoria::test {
namespace {

// The direction of the point (s, t), each from -1 to 1, on a face.
Vec4 cube_direction(uint32_t face, float s, float t) {
  const Vec4 directions[] = {{1, -t, -s}, {-1, -t, s}, {s, 1, t}, {s, -1, -t}, {s, -t, 1}, {-s, -t, -1}};
  return directions[face];
}

VkImageView make_view(Gpu& gpu, const Image& image, VkFormat format, VkComponentMapping components,
                      const void* next = nullptr) {
  return gpu.create(vkCreateImageView, vkDestroyImageView,
                    {VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO, next, 0, image, VK_IMAGE_VIEW_TYPE_2D, format,
                     components, image.range()});
}

}  // namespace

TEST_CASE("filtering across a cube's edges takes the texels of the next face") {
  // Each texel holds its own position, so a sample on an edge is the middle of the two positions beside it.
  constexpr uint32_t kSize = 4;
  const auto centre = [](uint32_t index) { return (static_cast<float>(index) + 0.5F) * 2 / kSize - 1; };
  std::vector<Vec4> texels(6 * kSize * kSize);
  for (uint32_t i = 0; i < texels.size(); ++i) {
    texels[i] = cube_direction(i / kSize / kSize, centre(i % kSize), centre(i / kSize % kSize));
  }
  std::vector<Vec4> points = texels;
  std::vector<Vec4> expected = texels;
  for (uint32_t i = 0; i < 6 * 4 * kSize; ++i) {
    const float edge = i % 2 == 0 ? -1 : 1;
    const float along = centre(i / 4 % kSize);
    Vec4 point = i % 4 < 2 ? cube_direction(i / 4 / kSize, edge, along) : cube_direction(i / 4 / kSize, along, edge);
    points.push_back(point);
    for (float& value : point) value *= std::abs(value) == 1 ? 0.875F : 1;
    expected.push_back(point);
  }
  Gpu gpu;
  for (const VkImageUsageFlags usage : kBothLayouts) {
    const Image cube = gpu.image({.format = VK_FORMAT_R32G32B32A32_SFLOAT,
                                  .width = kSize,
                                  .height = kSize,
                                  .layers = 6,
                                  .view_type = VK_IMAGE_VIEW_TYPE_CUBE,
                                  .usage = usage},
                                 texels);
    check_near(probe(gpu, sampled(cube, gpu.sampler({.filter = VK_FILTER_LINEAR})), "samplerCube",
                     "textureLod(image, p.xyz * 3, 0)", points),
               expected);
  }
}

TEST_CASE("away from a cube's edges, filtering stays on the face") {
  constexpr uint32_t kSize = 4;
  const std::vector<Rgba8> texels = random_texels(6 * kSize * kSize);
  std::vector<Vec4> points;
  std::vector<Vec4> expected(6);
  for (uint32_t face = 0; face < 6; ++face) {
    // A quarter of the way from column 1 to column 2, and halfway from row 0 to row 1.
    points.push_back(cube_direction(face, -0.125F, -0.5F));
    for (uint32_t tap = 0; tap < 4; ++tap) {
      const Vec4 texel = to_vec4(texels[(face * kSize + tap / 2) * kSize + 1 + tap % 2]);
      for (size_t c = 0; c < 4; ++c) expected[face][c] += texel[c] * (tap % 2 == 0 ? 0.375F : 0.125F);
    }
  }
  Gpu gpu;
  const Image cube =
      gpu.image({.width = kSize, .height = kSize, .layers = 6, .view_type = VK_IMAGE_VIEW_TYPE_CUBE}, texels);
  check_near(probe(gpu, sampled(cube, gpu.sampler({.filter = VK_FILTER_LINEAR})), "samplerCube",
                   "textureLod(image, p.xyz, 0)", points),
             expected);
}

TEST_CASE("a view starts at its own level and layer, and fetches outside it give zero") {
  Gpu gpu({.robust = true});
  for (const VkImageUsageFlags usage : kBothLayouts) {
    const Image image = gpu.image({.width = 20, .height = 12, .levels = 4, .layers = 4, .usage = usage});
    const std::vector<Rgba8> level_2 = random_texels(5 * 3 * 4);
    gpu.write(image, level_2, {2});
    const Binding view =
        sampled(gpu.view(image, VK_IMAGE_VIEW_TYPE_2D_ARRAY, {VK_IMAGE_ASPECT_COLOR_BIT, 1, 2, 1, 2}), gpu.sampler());
    check_near(probe(gpu, view, "sampler2DArray", "texelFetch(image, ivec3(p.xyz), int(p.w))",
                     {{0, 0, 0, 1}, {4, 2, 1, 1}, {5, 0, 0, 1}, {0, -1, 0, 1}, {0, 0, 2, 1}, {0, 0, 0, 2}}),
               {to_vec4(level_2[15]), to_vec4(level_2[44]), {}, {}, {}, {}});
    check_near(
        probe(gpu, view, "sampler2DArray", "textureSize(image, int(p.x)), textureQueryLevels(image)", {{0}, {1}}),
        {{10, 6, 2, 2}, {5, 3, 2, 2}});
  }
}

TEST_CASE("a view reinterprets and swizzles its image") {
  Gpu gpu;
  const Image image =
      gpu.image<Rgba8>({.usage = kPlainUsage, .flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT}, {{1, 2, 0xFF, 0xFF}});
  const VkImageView view =
      make_view(gpu, image, VK_FORMAT_R16G16_SINT,
                {VK_COMPONENT_SWIZZLE_G, VK_COMPONENT_SWIZZLE_ONE, VK_COMPONENT_SWIZZLE_R, VK_COMPONENT_SWIZZLE_B});
  check_near(probe(gpu, sampled(view, gpu.sampler()), "isampler2D", "textureLod(image, p.xy, 0)", {{}}),
             {{-1, 1, 513, 0}});
}

TEST_CASE("storage images take writes and atomics inside their bounds only") {
  Gpu gpu({.robust = true});
  for (const VkImageUsageFlags usage : kBothLayouts) {
    const Image image =
        gpu.image({.format = VK_FORMAT_R32_UINT, .width = 9, .height = 6, .usage = usage | VK_IMAGE_USAGE_STORAGE_BIT},
                  std::vector<uint32_t>(54));
    gpu.compute(R"(
      layout(binding = 0, r32ui) uniform uimage2D image;
      layout(local_size_x = 16, local_size_y = 8) in;
      void main() {
        ivec2 p = ivec2(gl_GlobalInvocationID.xy) - 1;
        imageStore(image, p, uvec4(p.y * 9 + p.x));
        imageAtomicAdd(image, p, 100);
        imageStore(image, p, imageLoad(image, p) * 2);
      })",
                {image});
    std::vector<uint32_t> expected(54);
    for (uint32_t i = 0; i < expected.size(); ++i) expected[i] = (i + 100) * 2;
    CHECK(gpu.read<uint32_t>(image) == expected);
  }
}

TEST_CASE("the rows of a workgroup read their own texels, whether or not those are adjacent") {
  constexpr uint32_t kWidth = 40;
  constexpr uint32_t kHeight = 8;
  Gpu gpu;
  std::vector<uint32_t> texels(kWidth * kHeight);
  for (uint32_t index = 0; index < texels.size(); ++index) texels[index] = index + 1;
  const Image image = gpu.image({.format = VK_FORMAT_R32_UINT, .width = kWidth, .height = kHeight}, texels);
  const Buffer results = gpu.buffer(texels.size() * sizeof(uint32_t));
  // Clamping breaks the first run of each row, the image's edge the last, and the branch some of the sixth row's.
  gpu.compute(R"(
    layout(local_size_x = 8, local_size_y = 8) in;
    layout(binding = 0, r32ui) uniform readonly uimage2D image;
    layout(binding = 1) buffer Results { uint results[]; };
    void main() {
      ivec2 own = ivec2(gl_GlobalInvocationID.xy);
      if (own.y != 5 || own.x % 11 != 0) results[own.y * 40 + own.x] = imageLoad(image, ivec2(max(own.x + 3, 5), own.y)).r;
    })",
              {image, results}, kWidth / 8);
  std::vector<uint32_t> expected(texels.size());
  for (uint32_t index = 0; index < texels.size(); ++index) {
    const uint32_t x = std::max(index % kWidth + 3, 5U);
    const uint32_t y = index / kWidth;
    if (x < kWidth && (y != 5 || index % kWidth % 11 != 0)) expected[index] = y * kWidth + x + 1;
  }
  CHECK(results.read<uint32_t>() == expected);
}

TEST_CASE("a texel buffer converts the texels of its range") {
  Gpu gpu({.robust = true});
  std::vector<int16_t> numbers(128, 99);
  numbers[64] = -7;
  numbers[67] = 300;
  const VkBufferView view = gpu.create(
      vkCreateBufferView, vkDestroyBufferView,
      {VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO, nullptr, 0, gpu.buffer(numbers), VK_FORMAT_R16G16_SINT, 128, 8});
  check_near(probe(gpu, {VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, view}, "isamplerBuffer",
                   "texelFetch(image, int(p.x)).rgb, textureSize(image)", {{0}, {1}, {2}}),
             {{-7, 99, 0, 2}, {99, 300, 0, 2}, {0, 0, 0, 2}});
}

TEST_CASE("compressed images sample alike whether or not they keep their blocks decoded") {
  // Two BC4 blocks. The first runs from 70 down to 0 in steps of 10; the second is 200, or -56 if signed.
  const std::vector<uint64_t> blocks = {uint64_t{076543210} << 16 | 70, 0xC8C8};
  const std::vector<Vec4> points = {{0.5F, 0.5F}, {2.5F, 0.5F}, {3.5F, 1.5F}, {4, 0.5F}, {5.5F, 2.5F}};
  const std::string red = "textureLod(image, p.xy / vec2(6, 3), 0).r * ";
  Gpu gpu;
  const VkSampler sampler = gpu.sampler({.filter = VK_FILTER_LINEAR});
  for (const VkImageCreateFlags flags : {0U, uint32_t{VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT}}) {
    const Image image =
        gpu.image({.format = VK_FORMAT_BC4_UNORM_BLOCK, .width = 6, .height = 3, .flags = flags}, blocks);
    check_near(probe(gpu, sampled(image, sampler), "sampler2D", red + "255, 0, 0, 0", points),
               {{70}, {60}, {10}, {125}, {200}}, 0.01F);
    if (flags == 0) continue;
    check_near(probe(gpu, sampled(make_view(gpu, image, VK_FORMAT_BC4_SNORM_BLOCK, {}), sampler), "sampler2D",
                     red + "127, 0, 0, 0", points),
               {{70}, {60}, {10}, {-3}, {-56}}, 0.01F);
  }
}

TEST_CASE("ASTC is decoded to 16-bit floats, unless the view is sRGB") {
  // A block of one colour. Red lies between two bytes, and alpha is just below a half.
  const std::vector<uint64_t> block = {0xFFFFFFFFFFFFFDFC, 0x7FF0'0000'FFFF'0080};
  Gpu gpu;
  for (const VkFormat format : {VK_FORMAT_ASTC_4x4_UNORM_BLOCK, VK_FORMAT_ASTC_4x4_SRGB_BLOCK}) {
    const Image image =
        gpu.image({.format = format, .width = 4, .height = 4, .flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT}, block);
    const auto texel_as = [&](VkFormat view_format) {
      return probe(gpu, sampled(make_view(gpu, image, view_format, {}), gpu.sampler()), "sampler2D",
                   "textureLod(image, p.xy, 0)", {{0.5, 0.5}});
    };
    check_near(texel_as(VK_FORMAT_ASTC_4x4_UNORM_BLOCK), {{0x80 / 65536.0F, 1, 0, 0x7FF0 / 65536.0F}});
    check_near(texel_as(VK_FORMAT_ASTC_4x4_SRGB_BLOCK), {{0, 1, 0, 127 / 255.0F}});
  }
}

TEST_CASE("the border of a compressed format without alpha is opaque") {
  Gpu gpu;
  const Image image = gpu.image<uint64_t>({.format = VK_FORMAT_BC1_RGB_UNORM_BLOCK, .width = 4, .height = 4}, {0xF800});
  check_near(probe(gpu, sampled(image, gpu.sampler({.address_mode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER})),
                   "sampler2D", "textureLod(image, p.xy, 0)", {{0.5F, 0.5F}, {2, 2}}),
             {{1, 0, 0, 1}, {0, 0, 0, 1}});
}

TEST_CASE("a 64-bit texel read as 32-bit numbers gives its two halves") {
  Gpu gpu({.validate = false});
  const Image image = gpu.image({.format = VK_FORMAT_R64_UINT}, std::vector<uint64_t>{0x0000000700000005});
  const Buffer out = gpu.buffer(16);
  gpu.compute(R"(
    layout(binding = 0) uniform usampler2D wide;
    layout(binding = 1) buffer Out { uvec4 texel; };
    void main() { texel = texelFetch(wide, ivec2(0), 0); })",
              {sampled(image, gpu.sampler()), out});
  CHECK(out.read<uint32_t>() == std::vector<uint32_t>{5, 7, 0, 1});
}

}  // namespace scoria::test
