#include <algorithm>
#include <numeric>

#include "api/images/probe.h"
#include "vulkan_additions.h"

namespace scoria::test {
namespace {

constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;
constexpr VkImageSubresourceLayers kColor = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};

void blit(Gpu& gpu, const Image& source, const Image& target, const VkImageBlit& region, VkFilter filter) {
  gpu.run([&](Commands commands) { vkCmdBlitImage(commands, source, kGeneral, target, kGeneral, 1, &region, filter); });
}

std::vector<uint32_t> counting(size_t count) {
  std::vector<uint32_t> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

}  // namespace

TEST_CASE("what a buffer holds above a 24-bit depth does not enter the image") {
  Gpu gpu;
  const Image image = gpu.image({VK_FORMAT_X8_D24_UNORM_PACK32, 3, 1});
  gpu.write(image, std::vector<uint32_t>{0xD5000001, 0x7AFFFFFF, 0x00123456});
  CHECK(gpu.read<uint32_t>(image) == std::vector<uint32_t>{1, 0xFFFFFF, 0x123456});
}

TEST_CASE("buffer copies and fills of any size and alignment touch only their range") {
  Gpu gpu;
  for (const uint32_t words : {3U, 70001U, (4U << 20) + 9}) {
    const Buffer source = gpu.buffer(counting(words));
    const Buffer target = gpu.buffer((words + 2) * sizeof(uint32_t));
    const VkBufferCopy region = {0, 4, source.size_bytes};
    gpu.run([&](Commands commands) {
      vkCmdCopyBuffer(commands, source, target, 1, &region);
      commands.barrier();
      vkCmdFillBuffer(commands, source, 8, VK_WHOLE_SIZE, 0x01020304);
    });
    const auto copied = target.span<uint32_t>();
    CHECK((copied.front() == 0 && copied.back() == 0 && std::ranges::equal(copied.subspan(1, words), counting(words))));
    CHECK(source.span<uint32_t>()[1] == 1);
    CHECK(std::ranges::count(source.span<uint32_t>(), 0x01020304U) == words - 2);
  }
}

TEST_CASE("a large upload with a row length lands where its region says") {
  constexpr uint32_t kWidth = 301;
  constexpr uint32_t kHeight = 450;
  Gpu gpu;
  const Buffer source = gpu.buffer(counting(400 * 1000 + 2));
  for (const VkImageUsageFlags usage : kBothLayouts) {
    std::vector<uint32_t> expected(size_t{kWidth} * kHeight * 2, 7);
    const Image image = gpu.image(
        {.format = VK_FORMAT_R32_UINT, .width = kWidth, .height = kHeight, .layers = 2, .usage = usage}, expected);
    const VkBufferImageCopy region = {8, 400, 500, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 2}, {3, 5, 0}, {297, 443, 1}};
    gpu.run([&](Commands commands) { vkCmdCopyBufferToImage(commands, source, image, kGeneral, 1, &region); });
    for (uint32_t i = 0; i < 297 * 443 * 2; ++i) {
      const uint32_t x = i % 297;
      const uint32_t y = i / 297 % 443;
      const uint32_t layer = i / 297 / 443;
      expected[(layer * kHeight + y + 5) * kWidth + x + 3] = 2 + (layer * 500 + y) * 400 + x;
    }
    CHECK((gpu.read<uint32_t>(image) == expected));
  }
}

TEST_CASE("depth slices copy to array layers") {
  Gpu gpu;
  const Image volume = gpu.image({.format = VK_FORMAT_R32_UINT, .width = 2, .height = 1, .depth = 4}, counting(8));
  const Image array = gpu.image({.format = VK_FORMAT_R32_UINT, .layers = 3}, std::vector<uint32_t>(3));
  const VkImageCopy region = {kColor, {1, 0, 2}, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 2}, {}, {1, 1, 2}};
  gpu.run([&](Commands commands) { vkCmdCopyImage(commands, volume, kGeneral, array, kGeneral, 1, &region); });
  CHECK(gpu.read<uint32_t>(array) == std::vector<uint32_t>{0, 5, 7});
}

TEST_CASE("clearing one aspect leaves the other") {
  Gpu gpu;
  const Image image = gpu.image({.format = VK_FORMAT_D32_SFLOAT_S8_UINT, .width = 5, .height = 3});
  const auto clear = [&](VkImageAspectFlags aspects, VkClearDepthStencilValue value) {
    const VkImageSubresourceRange range = {aspects, 0, VK_REMAINING_MIP_LEVELS, 0, VK_REMAINING_ARRAY_LAYERS};
    gpu.run([&](Commands commands) { vkCmdClearDepthStencilImage(commands, image, kGeneral, &value, 1, &range); });
  };
  clear(image.aspects, {0.25F, 3});
  clear(VK_IMAGE_ASPECT_STENCIL_BIT, {1, 200});
  CHECK(gpu.pixels<float>(image, {0, VK_IMAGE_ASPECT_DEPTH_BIT}).count(0.25F) == 15);
  CHECK(gpu.pixels<uint8_t>(image, {0, VK_IMAGE_ASPECT_STENCIL_BIT}).count(200) == 15);
}

TEST_CASE("a generated mip level is the mean of the quads above it") {
  Gpu gpu;
  const std::vector<Rgba8> texels = random_texels(38 * 22);
  std::vector<Vec4> floats(texels.size());
  std::ranges::transform(texels, floats.begin(), to_vec4);
  std::vector<Vec4> expected(19 * 11);
  for (size_t i = 0; i < floats.size() * 4; ++i)
    expected[i / 4 / 76 * 19 + i / 4 % 38 / 2][i % 4] += floats[i / 4][i % 4] / 4;

  for (const VkImageUsageFlags usage : kBothLayouts) {
    const Image narrow = gpu.image({.width = 38, .height = 22, .levels = 2, .usage = usage}, texels);
    const Image wide = gpu.image(
        {.format = VK_FORMAT_R32G32B32A32_SFLOAT, .width = 38, .height = 22, .levels = 2, .usage = usage}, floats);
    gpu.run([&](Commands commands) {
      commands.generate_mipmaps(narrow);
      commands.generate_mipmaps(wide);
    });
    check_near(gpu.read<Vec4>(wide, {1}), expected);
    std::vector<Vec4> actual(expected.size());
    std::ranges::transform(gpu.read<Rgba8>(narrow, {1}), actual.begin(), to_vec4);
    check_near(actual, expected, 0.501F / 255);
  }
}

TEST_CASE("blits mirror, scale, filter and convert") {
  Gpu gpu;
  for (const VkImageUsageFlags usage : kBothLayouts) {
    const Image source = gpu.image<uint8_t>({.format = VK_FORMAT_R8_UNORM, .width = 2, .usage = usage}, {0, 255});
    const Image target =
        gpu.image({.format = VK_FORMAT_R32_SFLOAT, .width = 6, .usage = usage}, std::vector<float>(6, 9));
    const VkImageBlit mirrored = {kColor, {{0, 0, 0}, {2, 1, 1}}, kColor, {{5, 0, 0}, {1, 1, 1}}};
    blit(gpu, source, target, mirrored, VK_FILTER_NEAREST);
    CHECK(gpu.read<float>(target) == std::vector<float>{9, 1, 1, 0, 0, 9});
    blit(gpu, source, target, mirrored, VK_FILTER_LINEAR);
    CHECK_THAT(gpu.read<float>(target), Catch::Matchers::Approx(std::vector<float>{9, 1, 0.75F, 0.25F, 0, 9}));
  }
  const Image wide = gpu.image<int32_t>({.format = VK_FORMAT_R32_SINT, .width = 3}, {-1000, 5, 1000});
  const Image narrow = gpu.image({.format = VK_FORMAT_R8_SINT, .width = 3});
  blit(gpu, wide, narrow, {kColor, {{0, 0, 0}, {3, 1, 1}}, kColor, {{0, 0, 0}, {3, 1, 1}}}, VK_FILTER_NEAREST);
  CHECK(gpu.read<int8_t>(narrow) == std::vector<int8_t>{-128, 5, 127});
}

TEST_CASE("a resolve averages the samples of its region, in linear light") {
  Gpu gpu;
  // One sample in four is lit. Linear 0.25 is 64 in UNORM and 137 in sRGB.
  for (const auto& [format, grey] :
       {std::pair(VK_FORMAT_R8G8B8A8_UNORM, 64), std::pair(VK_FORMAT_R8G8B8A8_SRGB, 137)}) {
    const Image source = gpu.image({.format = format, .width = 13, .height = 10, .samples = VK_SAMPLE_COUNT_4_BIT});
    const Pipeline pipeline = gpu.graphics_pipeline({
        .vertex = fullscreen_vertex_shader(),
        .fragment = fragment_shader(R"(
          layout(location = 0) out vec4 color;
          void main() { color = vec4(1, 0, 0, gl_FragCoord.x < 5); gl_SampleMask[0] = 4; })"),
        .color_formats = {format},
        .samples = VK_SAMPLE_COUNT_4_BIT,
    });
    const Recorder draw = [&](Commands commands) {
      commands.begin_rendering({.colors = {source}});
      commands.draw(pipeline, 3);
      commands.end_rendering();
    };
    gpu.run(draw);
    for (const VkImageUsageFlags usage : kBothLayouts) {
      const Image target =
          gpu.image({.format = format, .width = 12, .height = 9, .usage = usage}, std::vector<Rgba8>(108, kBlue));
      const VkImageResolve region = {kColor, {3, 1, 0}, kColor, {1, 2, 0}, {10, 7, 1}};
      gpu.run([&](Commands commands) { vkCmdResolveImage(commands, source, kGeneral, target, kGeneral, 1, &region); });
      const Pixels<Rgba8> pixels = gpu.pixels(target);
      const auto red = static_cast<uint8_t>(grey);
      CHECK(pixels.at(2, 2) == Rgba8{red, 0, 0, 64});
      CHECK(pixels.count({red, 0, 0, 64}) == 14);
      CHECK(pixels.count({red, 0, 0, 0}) == 56);
      CHECK(pixels.count(kBlue) == 38);
    }
  }
}

TEST_CASE("a region outside its image or buffer fails the recording") {
  Gpu gpu({.validate = false});
  const Image image = gpu.image({.width = 4, .height = 4});
  const Buffer buffer = gpu.buffer(64);
  const VkBufferImageCopy regions[] = {
      {0, 0, 0, kColor, {1, 0, 0}, {4, 4, 1}},
      {0, 0, 0, kColor, {0, -1, 0}, {1, 1, 1}},
      {4, 0, 0, kColor, {}, {4, 4, 1}},
      {0, 5, 0, kColor, {}, {4, 4, 1}},
      {0, 0, 0, {VK_IMAGE_ASPECT_COLOR_BIT, 1, 0, 1}, {}, {1, 1, 1}},
      {0, 0, 0, {VK_IMAGE_ASPECT_PLANE_2_BIT, 0, 0, 1}, {}, {1, 1, 1}},
  };
  for (const VkBufferImageCopy& region : regions) {
    CHECK_THROWS_AS(
        gpu.record([&](Commands commands) { vkCmdCopyBufferToImage(commands, buffer, image, kGeneral, 1, &region); }),
        VulkanError);
  }
}

TEST_CASE("a 64-bit image is cleared to the first two words of the value") {
  Gpu gpu;
  const Image image = gpu.image({.format = VK_FORMAT_R64_UINT, .usage = kPlainUsage});
  gpu.run([&](Commands commands) {
    const VkClearColorValue value{.uint32 = {5, 7}};
    const VkImageSubresourceRange range = image.range();
    vkCmdClearColorImage(commands, image, kGeneral, &value, 1, &range);
  });
  CHECK(gpu.read<uint64_t>(image).at(0) == 0x0000000700000005);
}

TEST_CASE("a zero-initialised BC1 image is opaque black") {
  Gpu gpu({.extensions = {"VK_EXT_zero_initialize_device_memory"}, .validate = false});
  const Image image =
      gpu.image({.format = VK_FORMAT_BC1_RGBA_UNORM_BLOCK, .width = 8, .height = 8, .usage = kPlainUsage});
  gpu.run([&](Commands commands) {
    commands.transition(image, image.range(), VK_IMAGE_LAYOUT_ZERO_INITIALIZED_EXT, kGeneral);
  });
  check_near(probe(gpu, sampled(image, gpu.sampler()), "sampler2D", "texelFetch(image, ivec2(p), 0)", {{7, 7}}),
             {{0, 0, 0, 1}});
}

TEST_CASE("the host copies into a tiled image, in the layouts of extensions too") {
  Gpu gpu({.extensions = {"VK_EXT_host_image_copy"}, .validate = false});
  std::vector<VkImageLayout> layouts(64);
  VkPhysicalDeviceHostImageCopyProperties copying{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_HOST_IMAGE_COPY_PROPERTIES,
                                                  .copyDstLayoutCount = count_of(layouts),
                                                  .pCopyDstLayouts = layouts.data()};
  VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &copying};
  vkGetPhysicalDeviceProperties2(gpu.physical_device(), &properties);
  for (const VkImageLayout layout : {VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_RENDERING_LOCAL_READ}) {
    CHECK(std::ranges::count(layouts, layout) == 1);
  }

  const Image image = gpu.image({.format = VK_FORMAT_R32_UINT,
                                 .width = 5,
                                 .height = 2,
                                 .usage = VK_IMAGE_USAGE_HOST_TRANSFER_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT});
  const std::vector<uint32_t> texels = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9};
  const VkMemoryToImageCopy region{.sType = VK_STRUCTURE_TYPE_MEMORY_TO_IMAGE_COPY,
                                   .pHostPointer = texels.data(),
                                   .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                   .imageExtent = image.extent()};
  const VkCopyMemoryToImageInfo copy{
      VK_STRUCTURE_TYPE_COPY_MEMORY_TO_IMAGE_INFO, nullptr, 0, image, VK_IMAGE_LAYOUT_GENERAL, 1, &region};
  VK_CHECK(VK_FUNCTION(gpu, vkCopyMemoryToImageEXT)(gpu, &copy));
  CHECK(gpu.read<uint32_t>(image) == texels);
}

}  // namespace scoria::test
