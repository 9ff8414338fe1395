// vkCmdUpdateBuffer, and the extensible forms of the copy commands. tests/api/images/ covers formats and layouts.

#include <array>

#include "api/harness.h"

namespace scoria::test {
namespace {

using Words = std::vector<uint32_t>;

constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;
constexpr VkImageSubresourceLayers kColor{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
constexpr ImageInfo kThreeByTwo{.format = VK_FORMAT_R32_UINT, .width = 3, .height = 2};

}  // namespace

TEST_CASE("vkCmdUpdateBuffer writes the data as it was when the command was recorded") {
  Gpu gpu;
  const Buffer target = gpu.buffer<uint32_t>({1, 2, 3, 4, 5, 6});
  gpu.run([&](Commands commands) {
    std::array<uint32_t, 2> data{70, 80};
    vkCmdUpdateBuffer(commands, target, 4, 8, data.data());
    data = {90, 99};
    vkCmdUpdateBuffer(commands, target, 16, 4, data.data());
    data = {};
  });
  CHECK(target.read<uint32_t>() == Words{1, 70, 80, 4, 90, 6});
}

TEST_CASE("vkCmdCopyBuffer2 copies each of its regions") {
  Gpu gpu;
  const Buffer source = gpu.buffer<uint8_t>({1, 2, 3, 4, 5});
  const Buffer target = gpu.buffer(6);
  const std::array<VkBufferCopy2, 2> regions{
      {{VK_STRUCTURE_TYPE_BUFFER_COPY_2, nullptr, 3, 0, 2}, {VK_STRUCTURE_TYPE_BUFFER_COPY_2, nullptr, 0, 3, 3}}};
  const VkCopyBufferInfo2 info{VK_STRUCTURE_TYPE_COPY_BUFFER_INFO_2, nullptr, source, target, 2, regions.data()};
  gpu.run([&](Commands commands) { vkCmdCopyBuffer2(commands, &info); });
  CHECK(target.read<uint8_t>() == std::vector<uint8_t>{4, 5, 0, 1, 2, 3});
}

TEST_CASE("the extensible copies between a buffer and an image follow the offsets and the row length") {
  Gpu gpu;
  const Image image = gpu.image(kThreeByTwo, Words(6));
  const Buffer source = gpu.buffer<uint32_t>({1, 2, 3, 4, 5, 6, 7});
  const Buffer target = gpu.buffer(7 * sizeof(uint32_t));
  gpu.run([&](Commands commands) {
    const VkBufferImageCopy2 in{VK_STRUCTURE_TYPE_BUFFER_IMAGE_COPY_2, nullptr, 4, 4, 0, kColor, {1, 0, 0}, {2, 2, 1}};
    const VkCopyBufferToImageInfo2 upload{
        VK_STRUCTURE_TYPE_COPY_BUFFER_TO_IMAGE_INFO_2, nullptr, source, image, kGeneral, 1, &in};
    vkCmdCopyBufferToImage2(commands, &upload);
    commands.barrier();
    const VkBufferImageCopy2 out{VK_STRUCTURE_TYPE_BUFFER_IMAGE_COPY_2, nullptr, 8, 3, 0, kColor, {2, 0, 0}, {1, 2, 1}};
    const VkCopyImageToBufferInfo2 download{
        VK_STRUCTURE_TYPE_COPY_IMAGE_TO_BUFFER_INFO_2, nullptr, image, kGeneral, target, 1, &out};
    vkCmdCopyImageToBuffer2(commands, &download);
  });
  CHECK(gpu.read<uint32_t>(image) == Words{0, 2, 3, 0, 6, 7});
  CHECK(target.read<uint32_t>() == Words{0, 0, 3, 0, 0, 7, 0});
}

TEST_CASE("vkCmdCopyImage2 moves a rectangle, and vkCmdBlitImage2 flips and scales one") {
  Gpu gpu;
  const Image source = gpu.image(kThreeByTwo, Words{1, 2, 3, 4, 5, 6});
  const Image copied = gpu.image(kThreeByTwo, Words(6));
  const Image flipped = gpu.image(kThreeByTwo, Words(6));
  const Image ramp = gpu.image<uint8_t>({.format = VK_FORMAT_R8_UNORM, .width = 2}, {0, 200});
  const Image stretched = gpu.image({.format = VK_FORMAT_R8_UNORM, .width = 4});
  gpu.run([&](Commands commands) {
    const VkImageCopy2 region{VK_STRUCTURE_TYPE_IMAGE_COPY_2, nullptr, kColor, {1, 1, 0}, kColor, {}, {2, 1, 1}};
    const VkCopyImageInfo2 copy{
        VK_STRUCTURE_TYPE_COPY_IMAGE_INFO_2, nullptr, source, kGeneral, copied, kGeneral, 1, &region};
    vkCmdCopyImage2(commands, &copy);

    const auto blit = [&](VkImage from, VkImage to, const VkImageBlit2& corners, VkFilter filter) {
      const VkBlitImageInfo2 info{
          VK_STRUCTURE_TYPE_BLIT_IMAGE_INFO_2, nullptr, from, kGeneral, to, kGeneral, 1, &corners, filter};
      vkCmdBlitImage2(commands, &info);
    };
    constexpr VkStructureType kBlit = VK_STRUCTURE_TYPE_IMAGE_BLIT_2;
    blit(source, flipped, {kBlit, nullptr, kColor, {{3, 0, 0}, {0, 1, 1}}, kColor, {{}, {3, 2, 1}}}, VK_FILTER_NEAREST);
    blit(ramp, stretched, {kBlit, nullptr, kColor, {{}, {2, 1, 1}}, kColor, {{}, {4, 1, 1}}}, VK_FILTER_LINEAR);
  });
  CHECK(gpu.read<uint32_t>(copied) == Words{5, 6, 0, 0, 0, 0});
  CHECK(gpu.read<uint32_t>(flipped) == Words{3, 2, 1, 3, 2, 1});
  CHECK(gpu.read<uint8_t>(stretched) == std::vector<uint8_t>{0, 50, 150, 200});
}

TEST_CASE("vkCmdResolveImage2 averages the samples of its region") {
  Gpu gpu;
  const Image samples = gpu.image({.width = 2, .samples = VK_SAMPLE_COUNT_4_BIT});
  const Image resolved = gpu.image({.width = 3}, std::vector(3, kBlue));
  const Pipeline pipeline =
      gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(),
                             .fragment = color_shader("vec4(gl_SampleID * 40 + floor(gl_FragCoord.x) * 100) / 255"),
                             .samples = VK_SAMPLE_COUNT_4_BIT});
  gpu.run([&](Commands commands) {
    commands.begin_rendering({.colors = {samples}});
    commands.draw(pipeline, 3);
    commands.end_rendering();
    commands.barrier();
    const VkImageResolve2 region{
        VK_STRUCTURE_TYPE_IMAGE_RESOLVE_2, nullptr, kColor, {1, 0, 0}, kColor, {2, 0, 0}, {1, 1, 1}};
    const VkResolveImageInfo2 info{
        VK_STRUCTURE_TYPE_RESOLVE_IMAGE_INFO_2, nullptr, samples, kGeneral, resolved, kGeneral, 1, &region};
    vkCmdResolveImage2(commands, &info);
  });
  CHECK(gpu.read<Rgba8>(resolved) == std::vector<Rgba8>{kBlue, kBlue, {160, 160, 160, 160}});
}

TEST_CASE("one region copies both depth and stencil") {
  Gpu gpu;
  const ImageInfo info{.format = VK_FORMAT_D32_SFLOAT_S8_UINT, .width = 2};
  const Image source = gpu.image<float>(info, {0.25F, 0.75F});
  const Image target = gpu.image(info);
  gpu.write<uint8_t>(source, {3, 4}, {.aspect = VK_IMAGE_ASPECT_STENCIL_BIT});
  const VkImageSubresourceLayers both{source.aspects, 0, 0, 1};
  const VkImageCopy region{both, {}, both, {}, source.extent()};
  gpu.run([&](Commands commands) { vkCmdCopyImage(commands, source, kGeneral, target, kGeneral, 1, &region); });
  CHECK(gpu.read<float>(target) == std::vector{0.25F, 0.75F});
  CHECK(gpu.read<uint8_t>(target, {.aspect = VK_IMAGE_ASPECT_STENCIL_BIT}) == std::vector<uint8_t>{3, 4});
}

}  // namespace scoria::test
