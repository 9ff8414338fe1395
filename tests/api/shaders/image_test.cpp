// Image instructions whose translation has a path of its own. tests/api/images/ tests the sampling itself.

#include <array>
#include <numeric>

#include "api/harness.h"

namespace scoria::test {

TEST_CASE("image atomics reach the texel that each lane names") {
  Gpu gpu;
  const Image image = gpu.image({.format = VK_FORMAT_R32_UINT, .width = 3, .height = 2}, std::vector<uint32_t>(6, 100));
  gpu.compute(R"(
    layout(local_size_x = 12) in;
    layout(binding = 0, r32ui) uniform uimage2D image;
    void main() {
      uint lane = gl_LocalInvocationIndex;
      imageAtomicAdd(image, ivec2(lane % 3, 0), lane);
      imageAtomicMax(image, ivec2(lane % 2, 1), 95 + lane);
    })",
              {image});
  CHECK(gpu.read<uint32_t>(image) == std::vector<uint32_t>{118, 122, 126, 105, 106, 100});
}

TEST_CASE("a gather takes four offsets, and a projective sample divides its coordinates") {
  Gpu gpu;
  std::vector<float> texels(16);
  std::iota(texels.begin(), texels.end(), 0);
  const Image image = gpu.image({.format = VK_FORMAT_R32_SFLOAT, .width = 4, .height = 4}, texels);
  const Buffer results = gpu.buffer(5 * sizeof(float));
  gpu.compute(R"(
    layout(binding = 0) uniform sampler2D image;
    layout(binding = 1) buffer Results { vec4 gathered; float projected; };
    void main() {
      const ivec2 offsets[4] = {ivec2(0, 0), ivec2(2, 0), ivec2(-1, 1), ivec2(1, -1)};
      gathered = textureGatherOffsets(image, vec2(0.5), offsets);
      projected = textureProjLod(image, vec3(2.5, 3.5, 4), 0).x;
    })",
              {sampled(image, gpu.sampler()), results});
  // Each offset gives the texel i0, j0 of its own footprint, which without an offset is (1, 1).
  CHECK(results.read<float>() == std::vector<float>{5, 7, 8, 2, 14});
}

TEST_CASE("each lane picks its own descriptor from an array of images of different formats") {
  Gpu gpu;
  const Image first = gpu.image({.format = VK_FORMAT_R32_SFLOAT}, std::vector<float>{7});
  const Image second = gpu.image({.format = VK_FORMAT_R8_UNORM, .width = 2}, std::vector<uint8_t>{255, 255});
  const Image third = gpu.image({.format = VK_FORMAT_R32_SFLOAT, .width = 3}, std::vector<float>{9, 9, 9});
  const Buffer results = gpu.buffer(5 * sizeof(float));

  const std::array<VkDescriptorSetLayoutBinding, 3> bindings{
      {{0, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, 3, VK_SHADER_STAGE_ALL},
       {1, VK_DESCRIPTOR_TYPE_SAMPLER, 1, VK_SHADER_STAGE_ALL},
       {2, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_ALL}}};
  std::array<VkDescriptorPoolSize, 3> sizes{};
  for (size_t index = 0; index < sizes.size(); ++index)
    sizes[index] = {bindings[index].descriptorType, bindings[index].descriptorCount};
  DescriptorSet set;
  set.layout = gpu.create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                          {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr, 0, 3, bindings.data()});
  VkDescriptorPool pool = gpu.create(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                                     {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 1, 3, sizes.data()});
  const VkDescriptorSetAllocateInfo allocation{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 1,
                                               &set.layout};
  REQUIRE(vkAllocateDescriptorSets(gpu, &allocation, &set.handle) == VK_SUCCESS);
  const std::array images{Binding(first).image, Binding(second).image, Binding(third).image};
  const VkDescriptorImageInfo sampler{gpu.sampler()};
  const VkDescriptorBufferInfo buffer = Binding(results).buffer;
  for (const VkDescriptorSetLayoutBinding& binding : bindings) {
    const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                     .dstSet = set.handle,
                                     .dstBinding = binding.binding,
                                     .descriptorCount = binding.descriptorCount,
                                     .descriptorType = binding.descriptorType,
                                     .pImageInfo = binding.binding == 0 ? images.data() : &sampler,
                                     .pBufferInfo = &buffer};
    vkUpdateDescriptorSets(gpu, 1, &write, 0, nullptr);
  }

  const Pipeline pipeline = gpu.compute_pipeline({.shader = compute_shader(R"(
    layout(local_size_x = 5) in;
    layout(binding = 0) uniform texture2D images[3];
    layout(binding = 1) uniform sampler nearest;
    layout(binding = 2) buffer Results { float results[]; };
    void main() {
      uint lane = gl_LocalInvocationIndex;
      results[lane] = textureLod(nonuniformEXT(sampler2D(images[lane % 3], nearest)), vec2(0.5), 0).x +
                      100 * textureSize(images[nonuniformEXT(lane % 3)], 0).x;
    })"),
                                                  .layout = gpu.pipeline_layout({set.layout})});
  gpu.run([&](Commands commands) {
    commands.bind(pipeline, set);
    vkCmdDispatch(commands, 1, 1, 1);
  });
  CHECK(results.read<float>() == std::vector<float>{107, 201, 309, 107, 201});
}

}  // namespace scoria::test
