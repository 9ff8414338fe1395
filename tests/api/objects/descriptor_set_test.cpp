#include <array>
#include <cstddef>

#include "api/objects/layouts.h"

namespace scoria::test {
namespace {

constexpr VkDescriptorType kStorage = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;

// Bindings 1 and 4 are arrays of two, and the empty binding between them must be stepped over.
struct FourInputs {
  Gpu gpu;
  VkDescriptorSetLayout layout = set_layout(
      gpu, {slot(4, kStorage, 2), slot(0, kStorage), slot(2, kStorage, 0), slot(1, kStorage, 2), slot(3, kStorage, 0)});
  VkDescriptorPool pool = descriptor_pool(gpu, 2, {{kStorage, 10}});
  DescriptorSet set = allocate_set(gpu, pool, layout);
  Buffer output = gpu.buffer(4 * sizeof(uint32_t));

  VkDescriptorBufferInfo holding(uint32_t value) { return whole(gpu.buffer<uint32_t>({value})); }

  std::vector<uint32_t> read() {
    update(gpu, buffer_write(set.handle, 0, 0, {whole(output)}));
    run_once(gpu, set, R"(
      layout(binding = 0) buffer Output { uvec4 seen; };
      layout(binding = 1) buffer First { uint value; } first[2];
      layout(binding = 4) buffer Second { uint value; } second[2];
      void main() { seen = uvec4(first[0].value, first[1].value, second[0].value, second[1].value); })");
    return output.read<uint32_t>();
  }
};

}  // namespace

TEST_CASE_METHOD(FourInputs, "a descriptor write runs on into the following bindings") {
  update(gpu, buffer_write(set.handle, 1, 0, {holding(1)}));
  update(gpu, buffer_write(set.handle, 1, 1, {holding(2), holding(3), holding(4)}));
  CHECK(read() == std::vector<uint32_t>{1, 2, 3, 4});
}

TEST_CASE_METHOD(FourInputs, "a descriptor copy crosses bindings at different points in its two sets") {
  const DescriptorSet source = allocate_set(gpu, pool, layout);
  update(gpu, buffer_write(source.handle, 1, 0, {holding(1), holding(2), holding(3), holding(4)}));
  update(gpu, buffer_write(set.handle, 1, 0, {holding(9)}));
  const VkCopyDescriptorSet copy{
      VK_STRUCTURE_TYPE_COPY_DESCRIPTOR_SET, nullptr, source.handle, 1, 0, set.handle, 1, 1, 3};
  vkUpdateDescriptorSets(gpu, 0, nullptr, 1, &copy);
  CHECK(read() == std::vector<uint32_t>{9, 1, 2, 3});
}

TEST_CASE_METHOD(FourInputs, "an update template follows its offsets and strides") {
  struct Record {
    uint64_t other;
    VkDescriptorBufferInfo buffer;
  };
  const std::array<Record, 4> records{{{0, holding(5)}, {0, holding(6)}, {0, holding(7)}, {0, holding(8)}}};
  const std::array<VkDescriptorUpdateTemplateEntry, 2> entries{{
      {4, 0, 2, kStorage, offsetof(Record, buffer), 2 * sizeof(Record)},
      {1, 0, 2, kStorage, sizeof(Record) + offsetof(Record, buffer), 2 * sizeof(Record)},
  }};
  const auto update_template = gpu.create(vkCreateDescriptorUpdateTemplate, vkDestroyDescriptorUpdateTemplate,
                                          {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO,
                                           .descriptorUpdateEntryCount = 2,
                                           .pDescriptorUpdateEntries = entries.data(),
                                           .descriptorSetLayout = layout});
  vkUpdateDescriptorSetWithTemplate(gpu, set.handle, update_template, records.data());
  CHECK(read() == std::vector<uint32_t>{6, 8, 5, 7});
}

TEST_CASE("dynamic offsets go to bindings in order of number, and each dispatch keeps its own") {
  constexpr VkDescriptorType kDynamic = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
  Gpu gpu;
  const VkDescriptorSetLayout layout = set_layout(gpu, {slot(1, kDynamic), slot(0, kDynamic)});
  const DescriptorSet set = allocate_set(gpu, descriptor_pool(gpu, 1, {{kDynamic, 2}}), layout);
  const Buffer words = gpu.buffer(1024);
  words.span<uint32_t>()[64] = 20;
  words.span<uint32_t>()[128] = 30;
  update(gpu, buffer_write(set.handle, 0, 0, {{words, 0, 4}, {words, 0, 4}}, kDynamic));
  const Pipeline pipeline = pipeline_for(gpu, layout, R"(
    layout(binding = 0) buffer From { uint from; };
    layout(binding = 1) buffer To { uint to; };
    void main() { to = from + 1; })");
  gpu.run([&](Commands commands) {
    vkCmdBindPipeline(commands, pipeline.bind_point, pipeline);
    for (const std::array<uint32_t, 2> offsets : {std::array{256U, 0U}, std::array{512U, 768U}}) {
      vkCmdBindDescriptorSets(commands, pipeline.bind_point, pipeline.layout, 0, 1, &set.handle, 2, offsets.data());
      vkCmdDispatch(commands, 1, 1, 1);
    }
  });
  CHECK(words.span<uint32_t>()[0] == 21);
  CHECK(words.span<uint32_t>()[192] == 31);
}

TEST_CASE("an inline uniform block is updated byte by byte") {
  constexpr VkDescriptorType kInline = VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
  Gpu gpu;
  const VkDescriptorPoolInlineUniformBlockCreateInfo blocks{
      VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_INLINE_UNIFORM_BLOCK_CREATE_INFO, nullptr, 1};
  const DescriptorSet set = allocate_set(gpu, descriptor_pool(gpu, 1, {{kInline, 12}, {kStorage, 1}}, 0, &blocks),
                                         set_layout(gpu, {slot(0, kInline, 12), slot(1, kStorage)}));
  const auto write_words = [&](uint32_t offset_bytes, const std::vector<uint32_t>& words) {
    const VkWriteDescriptorSetInlineUniformBlock data{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_INLINE_UNIFORM_BLOCK,
                                                      nullptr, 4 * count_of(words), words.data()};
    update(gpu, {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, &data, set.handle, 0, offset_bytes, data.dataSize, kInline});
  };
  const Buffer output = gpu.buffer(12);
  update(gpu, buffer_write(set.handle, 1, 0, {whole(output)}));
  write_words(0, {1, 2, 3});
  write_words(4, {50});
  run_once(gpu, set, R"(
    layout(binding = 0) uniform Block { uvec3 given; };
    layout(binding = 1) buffer Output { uvec3 seen; };
    void main() { seen = given; })");
  CHECK(output.read<uint32_t>() == std::vector<uint32_t>{1, 50, 3});
}

TEST_CASE("an immutable sampler survives writes and copies, whatever sampler they bring") {
  constexpr VkDescriptorType kCombined = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
  Gpu gpu;
  const VkSampler repeating = gpu.sampler({.address_mode = VK_SAMPLER_ADDRESS_MODE_REPEAT});
  const std::array immutable{repeating, repeating};
  const DescriptorSet set =
      allocate_set(gpu, descriptor_pool(gpu, 1, {{kCombined, 3}, {kStorage, 1}}),
                   set_layout(gpu, {slot(0, kCombined, 2, immutable.data()), slot(1, kCombined), slot(2, kStorage)}));
  const Image image = gpu.image<uint32_t>({.format = VK_FORMAT_R32_UINT, .width = 2}, {10, 20});
  const Buffer output = gpu.buffer(12);
  const VkDescriptorImageInfo clamping{gpu.sampler(), image.view, VK_IMAGE_LAYOUT_GENERAL};
  update(gpu, {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, set.handle, 0, 0, 1, kCombined, &clamping});
  update(gpu, {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, set.handle, 1, 0, 1, kCombined, &clamping});
  update(gpu, buffer_write(set.handle, 2, 0, {whole(output)}));
  const VkCopyDescriptorSet copy{VK_STRUCTURE_TYPE_COPY_DESCRIPTOR_SET, nullptr, set.handle, 1, 0, set.handle, 0, 1, 1};
  vkUpdateDescriptorSets(gpu, 0, nullptr, 1, &copy);
  run_once(gpu, set, R"(
    layout(binding = 0) uniform usampler2D fixed_samplers[2];
    layout(binding = 1) uniform usampler2D written;
    layout(binding = 2) buffer Output { uvec3 seen; };
    void main() {
      vec2 beyond = vec2(1.25, 0.5);
      seen = uvec3(texture(fixed_samplers[0], beyond).r, texture(fixed_samplers[1], beyond).r, texture(written, beyond).r);
    })");
  CHECK(output.read<uint32_t>() == std::vector<uint32_t>{10, 10, 20});
}

TEST_CASE("a variable-count binding may be left partly unwritten, and updated after it is bound") {
  Gpu gpu;
  const std::array<VkDescriptorBindingFlags, 2> flags{0, VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT |
                                                             VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT |
                                                             VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT};
  const VkDescriptorSetLayoutBindingFlagsCreateInfo binding_flags{
      VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO, nullptr, 2, flags.data()};
  const VkDescriptorSetLayout layout =
      set_layout(gpu, {slot(0, kStorage), slot(1, kStorage, 1000)},
                 VK_DESCRIPTOR_SET_LAYOUT_CREATE_UPDATE_AFTER_BIND_POOL_BIT, &binding_flags);
  const uint32_t count = 5;
  const VkDescriptorSetVariableDescriptorCountAllocateInfo variable{
      VK_STRUCTURE_TYPE_DESCRIPTOR_SET_VARIABLE_DESCRIPTOR_COUNT_ALLOCATE_INFO, nullptr, 1, &count};
  const DescriptorSet set =
      allocate_set(gpu, descriptor_pool(gpu, 1, {{kStorage, 6}}, VK_DESCRIPTOR_POOL_CREATE_UPDATE_AFTER_BIND_BIT),
                   layout, &variable);
  const Buffer index = gpu.buffer<uint32_t>({4});
  update(gpu, buffer_write(set.handle, 0, 0, {whole(index)}));
  const Pipeline pipeline = pipeline_for(gpu, layout, R"(
    layout(binding = 0) buffer Index { uint index; };
    layout(binding = 1) buffer Table { uint value; } table[];
    void main() { index = table[index].value; })");
  const VkCommandBuffer recorded = gpu.record([&](Commands commands) {
    commands.bind(pipeline, set);
    vkCmdDispatch(commands, 1, 1, 1);
    commands.barrier();
  });
  update(gpu, buffer_write(set.handle, 1, 4, {whole(gpu.buffer<uint32_t>({77}))}));
  REQUIRE(gpu.submit(recorded) == VK_SUCCESS);
  CHECK(index.read<uint32_t>()[0] == 77);
}

TEST_CASE("a used-up descriptor pool refuses the whole request, and recovers when sets are freed") {
  Gpu gpu;
  const VkDescriptorSetLayout layout = set_layout(gpu, {slot(0, kStorage, 2)});
  const VkDescriptorPool pool =
      descriptor_pool(gpu, 8, {{kStorage, 5}}, VK_DESCRIPTOR_POOL_CREATE_FREE_DESCRIPTOR_SET_BIT);
  const std::array layouts{layout, layout, layout};
  std::array<VkDescriptorSet, 3> sets{};
  const auto allocate = [&](uint32_t count) {
    const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, count,
                                           layouts.data()};
    return vkAllocateDescriptorSets(gpu, &info, sets.data());
  };
  CHECK(allocate(3) == VK_ERROR_OUT_OF_POOL_MEMORY);
  CHECK(sets == std::array<VkDescriptorSet, 3>{});
  REQUIRE(allocate(2) == VK_SUCCESS);
  REQUIRE(vkFreeDescriptorSets(gpu, pool, 1, sets.data()) == VK_SUCCESS);
  CHECK(allocate(1) == VK_SUCCESS);
  CHECK(allocate(1) == VK_ERROR_OUT_OF_POOL_MEMORY);
  REQUIRE(vkResetDescriptorPool(gpu, pool, 0) == VK_SUCCESS);
  CHECK(allocate(2) == VK_SUCCESS);
}

TEST_CASE("a mutable descriptor takes the type last written to it") {
  VkPhysicalDeviceMutableDescriptorTypeFeaturesEXT features{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MUTABLE_DESCRIPTOR_TYPE_FEATURES_EXT, nullptr, VK_TRUE};
  Gpu gpu({.extensions = {VK_EXT_MUTABLE_DESCRIPTOR_TYPE_EXTENSION_NAME}, .features = &features});
  const std::array types{kStorage, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE};
  const VkMutableDescriptorTypeListEXT list{2, types.data()};
  const VkMutableDescriptorTypeCreateInfoEXT lists{VK_STRUCTURE_TYPE_MUTABLE_DESCRIPTOR_TYPE_CREATE_INFO_EXT, nullptr,
                                                   1, &list};
  const DescriptorSet set = allocate_set(gpu, descriptor_pool(gpu, 1, {{VK_DESCRIPTOR_TYPE_MUTABLE_EXT, 2}}),
                                         set_layout(gpu, {slot(0, VK_DESCRIPTOR_TYPE_MUTABLE_EXT, 2)}, 0, &lists));
  const Buffer output = gpu.buffer(4);
  const VkDescriptorImageInfo image{VK_NULL_HANDLE, gpu.image<uint32_t>({.format = VK_FORMAT_R32_UINT}, {42}).view,
                                    VK_IMAGE_LAYOUT_GENERAL};
  update(gpu, buffer_write(set.handle, 0, 0, {whole(output), whole(output)}));
  update(gpu, {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, set.handle, 0, 0, 1, types[1], &image});
  run_once(gpu, set, R"(
    layout(binding = 0, r32ui) uniform uimage2D images[2];
    layout(binding = 0) buffer Output { uint seen; } buffers[2];
    void main() { buffers[1].seen = imageLoad(images[0], ivec2(0)).r; })");
  CHECK(output.read<uint32_t>()[0] == 42);
}

}  // namespace scoria::test
