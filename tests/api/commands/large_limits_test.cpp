// Limits of which Vulkan asks far less.

#include <algorithm>
#include <numeric>

#include "api/harness.h"

namespace scoria::test {
namespace {

using Words = std::vector<uint32_t>;

// A set of one binding.
DescriptorSet allocate_set(Gpu& gpu, VkDescriptorType type, uint32_t count) {
  const VkDescriptorSetLayoutBinding binding{0, type, count, VK_SHADER_STAGE_ALL};
  DescriptorSet set;
  set.layout = gpu.create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                          {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr, 0, 1, &binding});
  const VkDescriptorPoolInlineUniformBlockCreateInfo blocks{
      VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_INLINE_UNIFORM_BLOCK_CREATE_INFO, nullptr, 1};
  const VkDescriptorPoolSize size{type, count};
  const VkDescriptorPool pool = gpu.create(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                                           {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, &blocks, 0, 1, 1, &size});
  const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 1, &set.layout};
  VK_CHECK(vkAllocateDescriptorSets(gpu, &info, &set.handle));
  return set;
}

}  // namespace

TEST_CASE("a pipeline has 100,000 dynamic buffers and an inline block of a million bytes") {
  constexpr uint32_t kBuffers = 100'000;
  constexpr uint32_t kBlockBytes = 1'000'000;
  Gpu gpu({.validate = false});  // the layer is slow with so many
  CHECK(gpu.properties().limits.maxDescriptorSetStorageBuffersDynamic >= kBuffers);
  Words numbers(kBlockBytes / sizeof(uint32_t));
  std::iota(numbers.begin(), numbers.end(), 0);
  const Buffer words = gpu.buffer(numbers);
  const DescriptorSet buffers = allocate_set(gpu, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC, kBuffers);
  const DescriptorSet block = allocate_set(gpu, VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK, kBlockBytes);
  const std::vector<VkDescriptorBufferInfo> ranges(kBuffers, {words, 0, sizeof(uint32_t)});
  const VkWriteDescriptorSetInlineUniformBlock bytes{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_INLINE_UNIFORM_BLOCK,
                                                     nullptr, kBlockBytes, numbers.data()};
  const VkWriteDescriptorSet writes[] = {{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, buffers.handle, 0, 0,
                                          kBuffers, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC, nullptr, ranges.data()},
                                         {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, &bytes, block.handle, 0, 0,
                                          kBlockBytes, VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK}};
  vkUpdateDescriptorSets(gpu, 2, writes, 0, nullptr);
  const Pipeline pipeline = gpu.compute_pipeline({.shader = compute_shader(R"(
      layout(set = 0, binding = 0) buffer Word { uint value; } words[100000];
      layout(set = 1, binding = 0) uniform Block { layout(offset = 999996) uint last; };
      void main() { words[0].value = words[99999].value + last; })"),
                                                  .layout = gpu.pipeline_layout({buffers.layout, block.layout})});
  Words offsets_bytes(kBuffers);
  offsets_bytes.back() = 4096;
  gpu.run([&](Commands commands) {
    const VkDescriptorSet sets[] = {buffers.handle, block.handle};
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline.layout, 0, 2, sets, kBuffers,
                            offsets_bytes.data());
    vkCmdDispatch(commands, 1, 1, 1);
  });
  CHECK(words.span<uint32_t>()[0] == 1024 + 249'999);
}

TEST_CASE("a 3D image is 4096 texels deep") {
  Gpu gpu;
  Words numbers(4096);
  std::iota(numbers.begin(), numbers.end(), 0);
  const Image image = gpu.image({.format = VK_FORMAT_R32_UINT, .depth = 4096, .levels = 13}, numbers);
  gpu.write(image, Words{77}, {.level = 12});
  const Buffer results = gpu.buffer(Words(2));
  gpu.compute(R"(
    layout(binding = 0) uniform usampler3D volume;
    layout(binding = 1) buffer Results { uvec2 results; };
    void main() { results = uvec2(textureLod(volume, vec3(4094.5 / 4096), 0).r, textureLod(volume, vec3(0), 12).r); })",
              {sampled(image, gpu.sampler()), results});
  CHECK(results.read<uint32_t>() == Words{4094, 77});
}

TEST_CASE("a 3D image is as wide as a 2D one") {
  Gpu gpu;
  Words numbers(16384 * 2);
  std::iota(numbers.begin(), numbers.end(), 0);
  const Image image = gpu.image({.format = VK_FORMAT_R32_UINT, .width = 16384, .depth = 2}, numbers);
  const Buffer result = gpu.buffer(Words(1));
  gpu.compute(R"(
    layout(binding = 0) uniform usampler3D volume;
    layout(binding = 1) buffer Result { uint result; };
    void main() { result = textureLod(volume, vec3(16382.5 / 16384), 0).r; })",
              {sampled(image, gpu.sampler()), result});
  CHECK(result.read<uint32_t>() == Words{16384 + 16382});
}

TEST_CASE("a geometry shader emits 1024 vertices") {
  Gpu gpu;
  Spirv geometry = geometry_shader(R"(
    layout(points) in;
    layout(line_strip, max_vertices = 251) out;
    out gl_PerVertex { vec4 gl_Position; };
    void main() {
      for (int x = 0; x < 1024; ++x) {
        gl_Position = vec4(x / 512.0 - 1, gl_PrimitiveIDIn - 0.5, 0, 1);
        EmitVertex();
      }
    })");
  // glslang refuses more than 256. No id of this module is as high as the stand-in.
  std::ranges::replace(geometry, 251U, 1024U);
  const Pipeline pipeline = gpu.graphics_pipeline({.vertex = vertex_shader("void main() { gl_PointSize = 1; }"),
                                                   .geometry = geometry,
                                                   .fragment = color_shader("vec4(1)"),
                                                   .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST});
  CHECK(gpu.render(1024, 2, [&](Commands commands) { commands.draw(pipeline, 2); }).count(kWhite) == 2 * 1023);
}

TEST_CASE("inputs are interpolated two pixels away, and a quad may sample several images") {
  Gpu gpu;
  // Each has four texels to a pixel, so the third level is sampled.
  const auto mipmapped = [&](Rgba8 third_level) {
    const Image image = gpu.image({.width = 16, .height = 16, .levels = 4});
    gpu.run([&](Commands commands) {
      const VkClearColorValue zero{};
      const VkImageSubresourceRange range = image.range();
      vkCmdClearColorImage(commands, image, VK_IMAGE_LAYOUT_GENERAL, &zero, 1, &range);
    });
    gpu.write(image, std::vector(16, third_level), {.level = 2});
    return VkDescriptorImageInfo{gpu.sampler(), image.view, VK_IMAGE_LAYOUT_GENERAL};
  };
  const DescriptorSet set = allocate_set(gpu, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 2);
  const VkDescriptorImageInfo images[] = {mipmapped(kRed), mipmapped(kGreen)};
  const VkWriteDescriptorSet write{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,    nullptr, set.handle, 0, 0, 2,
                                   VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, images};
  vkUpdateDescriptorSets(gpu, 1, &write, 0, nullptr);
  const Pipeline pipeline = gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(),
                                                   .fragment = fragment_shader(R"(
      layout(binding = 0) uniform sampler2D images[2];
      layout(location = 0) in vec2 position;
      layout(location = 0) out vec4 color;
      void main() {
        const vec2 offset = vec2(-2, 2 - 1.0 / 256);
        color = texture(images[nonuniformEXT(int(gl_FragCoord.x + gl_FragCoord.y) % 2)], position);
        color.b = distance(interpolateAtOffset(position, offset) * 4, gl_FragCoord.xy + offset) * 256;
      })"),
                                                   .layout = gpu.pipeline_layout({set.layout})});
  const Pixels<Rgba8> pixels = gpu.render(4, 4, [&](Commands commands) {
    commands.bind(pipeline, set);
    vkCmdDraw(commands, 3, 1, 0, 0);
  });
  CHECK(pixels.mask(kGreen) == "#.#.\n.#.#\n#.#.\n.#.#\n");
  CHECK(pixels.count(kRed) == 8);
}

TEST_CASE("each attachment blends with a second source of its own") {
  Gpu gpu;
  const Pipeline pipeline =
      gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(),
                             .fragment = fragment_shader(R"(
         layout(location = 0, index = 0) out vec4 first;
         layout(location = 0, index = 1) out vec4 first_factor;
         layout(location = 1, index = 0) out vec4 second;
         layout(location = 1, index = 1) out vec4 second_factor;
         void main() { first = second = vec4(1); first_factor = vec4(1, 0, 0, 1); second_factor = vec4(0, 0, 1, 1); })"),
                             .color_formats = {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_UNORM},
                             .adjust = [](GraphicsPipelineState& state) {
                               state.blend_attachments.assign(2, {.blendEnable = VK_TRUE,
                                                                  .srcColorBlendFactor = VK_BLEND_FACTOR_SRC1_COLOR,
                                                                  .srcAlphaBlendFactor = VK_BLEND_FACTOR_SRC1_ALPHA,
                                                                  .colorWriteMask = 0xF});
                             }});
  const Image first = gpu.image({});
  const Image second = gpu.image({});
  gpu.run([&](Commands commands) {
    commands.begin_rendering({.colors = {first, second}});
    commands.draw(pipeline, 3);
    commands.end_rendering();
  });
  CHECK(gpu.pixels(first).at(0, 0) == kRed);
  CHECK(gpu.pixels(second).at(0, 0) == kBlue);
}

}  // namespace scoria::test
