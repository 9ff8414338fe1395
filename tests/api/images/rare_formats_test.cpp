// Formats and uses of them that few GPUs have.

#include <cmath>

#include "api/harness.h"
#include "api/harness/extended_gpu.h"

namespace scoria::test {
namespace {

using Longs = std::vector<uint64_t>;

Binding texel_buffer(Gpu& gpu, const Buffer& buffer, VkFormat format, VkDescriptorType type) {
  return {type, gpu.create(vkCreateBufferView, vkDestroyBufferView,
                           {VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO, nullptr, 0, buffer, format, 0, VK_WHOLE_SIZE})};
}

}  // namespace

TEST_CASE("texels of several 64-bit channels are cleared, copied, read and written whole") {
  ExtendedGpu gpu(
      {{"VK_EXT_shader_image_atomic_int64", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_IMAGE_ATOMIC_INT64_FEATURES_EXT}},
      Validate::No);
  constexpr uint64_t kHigh = uint64_t{1} << 40;
  using Pair = std::array<uint64_t, 2>;
  using Four = std::array<uint64_t, 4>;
  const Image pairs = gpu.image({.format = VK_FORMAT_R64G64_UINT, .width = 2});
  const Image fours =
      gpu.image<Four>({.format = VK_FORMAT_R64G64B64A64_UINT, .width = 2}, {{1, 2, 3, 4}, {5, 6, 7, 8}});
  gpu.run([&](Commands commands) {
    const VkClearColorValue value{.uint32 = {1, 0x100, 2, 0x200}};
    const VkImageSubresourceRange range = pairs.range();
    vkCmdClearColorImage(commands, pairs, VK_IMAGE_LAYOUT_GENERAL, &value, 1, &range);
  });
  const Buffer triples = gpu.buffer(Longs{0, 0, 0, 10 * kHigh, 20 * kHigh, 30 * kHigh});
  const Buffer written = gpu.buffer(Longs(8));
  gpu.compute(
      R"(
    #extension GL_EXT_shader_image_int64 : require
    #extension GL_EXT_shader_image_load_formatted : require
    layout(binding = 0) uniform u64image2D pairs;
    layout(binding = 1) uniform u64image2D fours;
    layout(binding = 2) uniform u64imageBuffer written;
    layout(binding = 3) uniform u64imageBuffer copied;
    void main() {
      const u64vec4 sum = imageLoad(pairs, ivec2(1, 0)) + imageLoad(fours, ivec2(1, 0));
      imageStore(fours, ivec2(0), sum);
      imageStore(pairs, ivec2(0), sum.wzyx);
      imageStore(written, 1, imageLoad(copied, 2).yxzw);
    })",
      {pairs, fours, texel_buffer(gpu, written, VK_FORMAT_R64G64B64A64_UINT, VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER),
       texel_buffer(gpu, triples, VK_FORMAT_R64G64_UINT, VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER)});
  CHECK(gpu.read<Four>(fours) == std::vector<Four>{{kHigh + 6, 2 * kHigh + 8, 7, 9}, {5, 6, 7, 8}});
  CHECK(gpu.read<Pair>(pairs) == std::vector<Pair>{{9, 7}, {kHigh + 1, 2 * kHigh + 2}});
  CHECK(written.read<uint64_t>() == Longs{0, 0, 0, 0, 30 * kHigh, 20 * kHigh, 0, 1});
}

TEST_CASE("a texel of three 64-bit channels is fetched from a buffer") {
  ExtendedGpu gpu(
      {{"VK_EXT_shader_image_atomic_int64", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_IMAGE_ATOMIC_INT64_FEATURES_EXT}},
      Validate::No);
  // GLSL has no such sampler.
  const Spirv shader = assemble(R"(
    OpCapability Shader
    OpCapability Int64
    OpCapability Int64ImageEXT
    OpCapability SampledBuffer
    OpExtension "SPV_EXT_shader_image_int64"
    OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main" %texels %result
    OpExecutionMode %main LocalSize 1 1 1
    OpDecorate %texels DescriptorSet 0
    OpDecorate %texels Binding 0
    OpDecorate %result DescriptorSet 0
    OpDecorate %result Binding 1
    OpDecorate %block Block
    OpMemberDecorate %block 0 Offset 0
    %void = OpTypeVoid
    %function = OpTypeFunction %void
    %int = OpTypeInt 32 1
    %long = OpTypeInt 64 0
    %longs = OpTypeVector %long 4
    %image = OpTypeImage %long Buffer 0 0 0 1 Unknown
    %block = OpTypeStruct %longs
    %image_pointer = OpTypePointer UniformConstant %image
    %block_pointer = OpTypePointer StorageBuffer %block
    %texels = OpVariable %image_pointer UniformConstant
    %result = OpVariable %block_pointer StorageBuffer
    %one = OpConstant %int 1
    %main = OpFunction %void None %function
    %start = OpLabel
    %loaded = OpLoad %image %texels
    %texel = OpImageFetch %longs %loaded %one
    %whole = OpCompositeConstruct %block %texel
    OpStore %result %whole
    OpReturn
    OpFunctionEnd)");
  const Buffer texels = gpu.buffer(Longs{1, 2, 3, 4ULL << 40, 5ULL << 40, 6ULL << 40});
  const Buffer result = gpu.buffer(Longs(4));
  const Pipeline pipeline = gpu.compute_pipeline(
      {.shader = shader,
       .bindings = {texel_buffer(gpu, texels, VK_FORMAT_R64G64B64_UINT, VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER),
                    result}});
  gpu.run([&](Commands commands) { commands.dispatch(pipeline); });
  CHECK(result.read<uint64_t>() == Longs{4ULL << 40, 5ULL << 40, 6ULL << 40, 1});
}

TEST_CASE("an sRGB texel buffer is made linear, but for alpha") {
  Gpu gpu({.validate = false});  // our buffers are fit for storage too, which the format is not
  const Buffer bytes = gpu.buffer<Rgba8>({{188, 10, 255, 51}});
  const Buffer result = gpu.buffer(std::vector<float>(4));
  gpu.compute(R"(
    layout(binding = 0) uniform samplerBuffer texels;
    layout(binding = 1) buffer Result { vec4 result; };
    void main() { result = texelFetch(texels, 0); })",
              {texel_buffer(gpu, bytes, VK_FORMAT_R8G8B8A8_SRGB, VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER), result});
  const double expected[] = {std::pow((188 / 255.0 + 0.055) / 1.055, 2.4), 10 / 255.0 / 12.92, 1, 0.2};
  for (size_t i = 0; i < 4; ++i) CHECK(std::abs(result.span<float>()[i] - expected[i]) < 1e-4);
}

TEST_CASE("attachments of three 32-bit channels are cleared, blended and resolved, in rows and in tiles") {
  // Several tiles wide, and wider than the run in which samples are resolved into rows.
  constexpr uint32_t kWidth = 181;
  constexpr uint32_t kHeight = 7;
  constexpr VkFormat kFormat = VK_FORMAT_R32G32B32_SFLOAT;
  using Rgb = std::array<float, 3>;
  Gpu gpu;
  std::vector<Rgb> expected;
  for (uint32_t i = 0; i < kWidth * kHeight; ++i) {
    const uint32_t row = i / kWidth;
    expected.push_back({static_cast<float>(i % kWidth + 1), static_cast<float>(row + 2), 3.5F});
  }
  for (const VkSampleCountFlagBits samples : {VK_SAMPLE_COUNT_1_BIT, VK_SAMPLE_COUNT_4_BIT}) {
    const Pipeline pipeline = gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(),
                                                     .fragment = color_shader("vec4(floor(gl_FragCoord.xy), 0.5, 1)"),
                                                     .color_formats = {kFormat},
                                                     .samples = samples,
                                                     .blend = Blend::Add});
    for (const VkImageUsageFlags usage : {0, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT}) {
      CAPTURE(samples, usage);
      const Image image =
          gpu.image({.format = kFormat, .width = kWidth, .height = kHeight, .samples = samples, .usage = usage});
      const Image in_pass = gpu.image({.format = kFormat, .width = kWidth, .height = kHeight, .usage = usage});
      const Image by_command = gpu.image({.format = kFormat, .width = kWidth, .height = kHeight});
      const bool resolves = samples != VK_SAMPLE_COUNT_1_BIT;
      gpu.run([&](Commands commands) {
        commands.begin_rendering(
            {.colors = {image}, .resolve = resolves ? in_pass : Image{}, .clear_color = {{1, 2, 3, 4}}});
        commands.draw(pipeline, 3);
        commands.end_rendering();
        commands.barrier();
        const VkImageSubresourceLayers layer{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
        const VkImageResolve region{layer, {}, layer, {}, image.extent()};
        if (resolves)
          vkCmdResolveImage(commands, image, VK_IMAGE_LAYOUT_GENERAL, by_command, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
      });
      for (const Image& result : resolves ? std::vector{in_pass, by_command} : std::vector{image}) {
        CHECK((gpu.read<Rgb>(result) == expected));
      }
    }
  }
}

}  // namespace scoria::test
