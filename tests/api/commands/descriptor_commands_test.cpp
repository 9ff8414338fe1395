// The forms of binding that Vulkan 1.4 and VK_EXT_descriptor_buffer add. tests/api/objects/ covers sets themselves.

#include <array>
#include <cstddef>

#include "api/harness/extended_gpu.h"
#include "api/objects/layouts.h"

namespace scoria::test {
namespace {

using Words = std::vector<uint32_t>;

constexpr VkDescriptorType kStorage = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
constexpr VkShaderStageFlags kBothBindPoints = VK_SHADER_STAGE_COMPUTE_BIT | VK_SHADER_STAGE_FRAGMENT_BIT;

const Extension kMaintenance6{"VK_KHR_maintenance6", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_6_FEATURES_KHR};
const Extension kDescriptorBuffer{"VK_EXT_descriptor_buffer",
                                  VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_FEATURES_EXT};

// A dispatch stores the push constant in word 0 of the buffer in set 1, and a draw stores it in word 1.
struct BothBindPoints {
  explicit BothBindPoints(VkDescriptorType type, VkDescriptorSetLayoutCreateFlags flags = 0)
      : buffer_layout(set_layout(gpu, {slot(0, type)}, flags)) {}

  static std::string store_at(const char* word) {
    return std::string(R"(
      layout(push_constant) uniform Constants { layout(offset = 8) uint value; };
      layout(set = 1, binding = 0) buffer Output { uint words[2]; };
      void main() { words[)") +
           word + "] = value; }";
  }

  void dispatch_and_draw(Commands commands, uint32_t value) {
    const VkPushConstantsInfoKHR constants{
        VK_STRUCTURE_TYPE_PUSH_CONSTANTS_INFO_KHR, nullptr, layout, VK_SHADER_STAGE_ALL, 8, 4, &value};
    VK_FUNCTION(gpu, vkCmdPushConstants2KHR)(commands, &constants);
    commands.dispatch(compute);
    commands.begin_rendering({.colors = {target}});
    commands.draw(graphics, 3);
    commands.end_rendering();
    commands.barrier();
  }

  ExtendedGpu gpu{{kMaintenance6, {"VK_KHR_push_descriptor"}}, Validate::No};
  Image target = gpu.image({});
  VkDescriptorSetLayout buffer_layout;
  VkPipelineLayout layout = gpu.pipeline_layout({set_layout(gpu, {}), buffer_layout});
  Pipeline compute = gpu.compute_pipeline({.shader = compute_shader(store_at("0")), .layout = layout});
  Pipeline graphics = gpu.graphics_pipeline(
      {.vertex = fullscreen_vertex_shader(), .fragment = fragment_shader(store_at("1")), .layout = layout});
};

}  // namespace

TEST_CASE("vkCmdBindDescriptorSets2 binds for the bind points of its stages, and no others") {
  constexpr VkDescriptorType kDynamic = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
  BothBindPoints both(kDynamic);
  ExtendedGpu& gpu = both.gpu;
  const Buffer output = gpu.buffer(1024);
  const DescriptorSet set = allocate_set(gpu, descriptor_pool(gpu, 1, {{kDynamic, 1}}), both.buffer_layout);
  update(gpu, buffer_write(set.handle, 0, 0, {{output, 0, 8}}, kDynamic));
  gpu.run([&](Commands commands) {
    const auto bind = [&](VkShaderStageFlags stages, uint32_t offset) {
      const VkBindDescriptorSetsInfoKHR info{
          VK_STRUCTURE_TYPE_BIND_DESCRIPTOR_SETS_INFO_KHR, nullptr, stages, both.layout, 1, 1, &set.handle, 1, &offset};
      VK_FUNCTION(gpu, vkCmdBindDescriptorSets2KHR)(commands, &info);
    };
    bind(kBothBindPoints, 0);
    both.dispatch_and_draw(commands, 1);
    bind(kBothBindPoints, 256);
    bind(VK_SHADER_STAGE_FRAGMENT_BIT, 512);
    both.dispatch_and_draw(commands, 2);
  });
  const Words words = output.read<uint32_t>();
  CHECK(Words{words[0], words[1], words[64], words[65], words[128], words[129]} == Words{1, 1, 2, 0, 0, 2});
}

TEST_CASE("descriptors are pushed for the given stages, or for the bind point of their template") {
  BothBindPoints both(kStorage, VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR);
  ExtendedGpu& gpu = both.gpu;
  const std::array outputs{gpu.buffer(8), gpu.buffer(8), gpu.buffer(8), gpu.buffer(8)};
  const std::array infos{whole(outputs[1]), whole(outputs[2]), whole(outputs[3])};
  // It reads the second of the structures that it is given.
  const auto template_for = [&](VkPipelineBindPoint bind_point) {
    const VkDescriptorUpdateTemplateEntry entry{0, 0, 1, kStorage, sizeof infos[0], sizeof infos[0]};
    return gpu.create(vkCreateDescriptorUpdateTemplate, vkDestroyDescriptorUpdateTemplate,
                      {VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO,
                       nullptr,
                       0,
                       1,
                       &entry,
                       VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS_KHR,
                       {},
                       bind_point,
                       both.layout,
                       1});
  };
  gpu.run([&](Commands commands) {
    const auto push = [&](const Buffer& buffer) {
      const std::vector buffers{whole(buffer)};
      const VkWriteDescriptorSet write = buffer_write(VK_NULL_HANDLE, 0, 0, buffers);
      const VkPushDescriptorSetInfoKHR info{
          VK_STRUCTURE_TYPE_PUSH_DESCRIPTOR_SET_INFO_KHR, nullptr, kBothBindPoints, both.layout, 1, 1, &write};
      VK_FUNCTION(gpu, vkCmdPushDescriptorSet2KHR)(commands, &info);
    };
    push(outputs[0]);
    both.dispatch_and_draw(commands, 1);
    push(outputs[1]);
    const auto push_with_template = VK_FUNCTION(gpu, vkCmdPushDescriptorSetWithTemplateKHR);
    push_with_template(commands, template_for(VK_PIPELINE_BIND_POINT_COMPUTE), both.layout, 1, infos.data());
    both.dispatch_and_draw(commands, 2);
    const VkPushDescriptorSetWithTemplateInfoKHR info{VK_STRUCTURE_TYPE_PUSH_DESCRIPTOR_SET_WITH_TEMPLATE_INFO_KHR,
                                                      nullptr,
                                                      template_for(VK_PIPELINE_BIND_POINT_GRAPHICS),
                                                      both.layout,
                                                      1,
                                                      &infos[1]};
    VK_FUNCTION(gpu, vkCmdPushDescriptorSetWithTemplate2KHR)(commands, &info);
    both.dispatch_and_draw(commands, 3);
  });
  CHECK(outputs[0].read<uint32_t>() == Words{1, 1});
  CHECK(outputs[1].read<uint32_t>() == Words{0, 2});
  CHECK(outputs[2].read<uint32_t>() == Words{3, 0});
  CHECK(outputs[3].read<uint32_t>() == Words{0, 3});
}

TEST_CASE("sets of images and buffers lie side by side in a descriptor buffer, and samplers are embedded") {
  ExtendedGpu gpu({kDescriptorBuffer, kMaintenance6}, Validate::No);
  const auto sizes = gpu.extension_properties<VkPhysicalDeviceDescriptorBufferPropertiesEXT>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_PROPERTIES_EXT);
  constexpr VkDescriptorSetLayoutCreateFlags kInBuffer = VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT;
  const VkDescriptorSetLayout resources =
      set_layout(gpu,
                 {slot(0, kStorage), slot(1, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE),
                  slot(2, VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER), slot(3, VK_DESCRIPTOR_TYPE_SAMPLER)},
                 kInBuffer);
  const auto embedding = [&](VkSamplerAddressMode mode) {
    const VkSampler sampler = gpu.sampler({.address_mode = mode});
    return set_layout(gpu, {slot(0, VK_DESCRIPTOR_TYPE_SAMPLER, 1, &sampler)},
                      kInBuffer | VK_DESCRIPTOR_SET_LAYOUT_CREATE_EMBEDDED_IMMUTABLE_SAMPLERS_BIT_EXT);
  };
  const VkPipelineLayout layout = gpu.pipeline_layout(
      {resources, embedding(VK_SAMPLER_ADDRESS_MODE_REPEAT), embedding(VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT)});
  const Pipeline pipeline = gpu.compute_pipeline({.shader = compute_shader(R"(
    layout(binding = 0) buffer Output { uvec4 seen; };
    layout(binding = 1) uniform utexture2D image;
    layout(binding = 2) uniform usamplerBuffer texels;
    layout(binding = 3) uniform sampler clamping;
    layout(set = 1, binding = 0) uniform sampler repeating;
    layout(set = 2, binding = 0) uniform sampler mirroring;
    #define BEYOND(with) textureLod(usampler2D(image, with), vec2(5.5 / 4, 0.5), 0).r
    void main() { seen = uvec4(BEYOND(clamping), BEYOND(repeating), BEYOND(mirroring), texelFetch(texels, 1).r); })"),
                                                  .layout = layout,
                                                  .flags = VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT});

  VkDeviceSize set_bytes = 0;
  VK_FUNCTION(gpu, vkGetDescriptorSetLayoutSizeEXT)(gpu, resources, &set_bytes);
  const VkDeviceSize alignment = sizes.descriptorBufferOffsetAlignment;
  set_bytes = (set_bytes + alignment - 1) / alignment * alignment;
  constexpr VkBufferUsageFlags kUsage =
      VK_BUFFER_USAGE_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT | VK_BUFFER_USAGE_SAMPLER_DESCRIPTOR_BUFFER_BIT_EXT;
  const Buffer descriptors = gpu.buffer(2 * set_bytes, kUsage);
  const Buffer output = gpu.buffer(512);
  const Buffer texels = gpu.buffer(512);
  const VkSampler clamping = gpu.sampler();
  for (uint32_t set = 0; set < 2; ++set) {
    const auto write = [&](uint32_t binding, VkDescriptorType type, VkDescriptorDataEXT data, size_t size_bytes) {
      VkDeviceSize offset = 0;
      VK_FUNCTION(gpu, vkGetDescriptorSetLayoutBindingOffsetEXT)(gpu, resources, binding, &offset);
      REQUIRE(offset + size_bytes <= set_bytes);
      const VkDescriptorGetInfoEXT info{VK_STRUCTURE_TYPE_DESCRIPTOR_GET_INFO_EXT, nullptr, type, data};
      VK_FUNCTION(gpu, vkGetDescriptorEXT)(gpu, &info, size_bytes, &descriptors.span<char>()[set * set_bytes + offset]);
    };
    const uint32_t base = 100 * set;
    const Image image =
        gpu.image({.format = VK_FORMAT_R32_UINT, .width = 4}, Words{base + 10, base + 11, base + 12, base + 13});
    texels.span<uint32_t>()[64 * set + 1] = base + 50;
    const VkDescriptorImageInfo view{VK_NULL_HANDLE, image.view, VK_IMAGE_LAYOUT_GENERAL};
    constexpr VkStructureType kAddress = VK_STRUCTURE_TYPE_DESCRIPTOR_ADDRESS_INFO_EXT;
    const VkDescriptorAddressInfoEXT output_range{kAddress, nullptr, output.address + 256 * set, 16};
    const VkDescriptorAddressInfoEXT texel_range{kAddress, nullptr, texels.address + 256 * set, 8, VK_FORMAT_R32_UINT};
    write(0, kStorage, {.pStorageBuffer = &output_range}, sizes.storageBufferDescriptorSize);
    write(1, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, {.pSampledImage = &view}, sizes.sampledImageDescriptorSize);
    write(2, VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, {.pUniformTexelBuffer = &texel_range},
          sizes.uniformTexelBufferDescriptorSize);
    write(3, VK_DESCRIPTOR_TYPE_SAMPLER, {.pSampler = &clamping}, sizes.samplerDescriptorSize);
  }

  gpu.run([&](Commands commands) {
    const VkDescriptorBufferBindingInfoEXT binding{VK_STRUCTURE_TYPE_DESCRIPTOR_BUFFER_BINDING_INFO_EXT, nullptr,
                                                   descriptors.address, kUsage};
    const VkBindDescriptorBufferEmbeddedSamplersInfoEXT embedded{
        VK_STRUCTURE_TYPE_BIND_DESCRIPTOR_BUFFER_EMBEDDED_SAMPLERS_INFO_EXT, nullptr, VK_SHADER_STAGE_COMPUTE_BIT,
        layout, 2};
    VK_FUNCTION(gpu, vkCmdBindDescriptorBuffersEXT)(commands, 1, &binding);
    VK_FUNCTION(gpu, vkCmdBindDescriptorBufferEmbeddedSamplersEXT)(commands, pipeline.bind_point, layout, 1);
    VK_FUNCTION(gpu, vkCmdBindDescriptorBufferEmbeddedSamplers2EXT)(commands, &embedded);
    for (const VkDeviceSize offset : {VkDeviceSize{0}, set_bytes}) {
      const uint32_t index = 0;
      const VkSetDescriptorBufferOffsetsInfoEXT offsets{VK_STRUCTURE_TYPE_SET_DESCRIPTOR_BUFFER_OFFSETS_INFO_EXT,
                                                        nullptr,
                                                        VK_SHADER_STAGE_COMPUTE_BIT,
                                                        layout,
                                                        0,
                                                        1,
                                                        &index,
                                                        &offset};
      VK_FUNCTION(gpu, vkCmdSetDescriptorBufferOffsets2EXT)(commands, &offsets);
      commands.dispatch(pipeline);
    }
  });
  // Texel 5 of four is texel 3 when clamped, 1 when repeated, and 2 when mirrored.
  const Words words = output.read<uint32_t>();
  CHECK(Words(&words[0], &words[4]) == Words{13, 11, 12, 50});
  CHECK(Words(&words[64], &words[68]) == Words{113, 111, 112, 150});
}

TEST_CASE("a set layout that is reported as supported can be made, with the largest variable count too") {
  Gpu gpu({.validate = false});
  const std::array<VkDescriptorBindingFlags, 2> flags{0, VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT};
  const VkDescriptorSetLayoutBindingFlagsCreateInfo variable{
      VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO, nullptr, 2, flags.data()};
  VkDescriptorSetVariableDescriptorCountLayoutSupport most{
      VK_STRUCTURE_TYPE_DESCRIPTOR_SET_VARIABLE_DESCRIPTOR_COUNT_LAYOUT_SUPPORT};
  const auto is_supported = [&](const VkDescriptorSetLayoutBinding& last, const void* next) {
    const std::array bindings{slot(0, kStorage, 3), last};
    const VkDescriptorSetLayoutCreateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, next, 0, 2,
                                               bindings.data()};
    VkDescriptorSetLayoutSupport support{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_SUPPORT, &most};
    vkGetDescriptorSetLayoutSupport(gpu, &info, &support);
    if (support.supported) gpu.create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout, info);
    return support.supported == VK_TRUE;
  };
  // Every device must support sets of 1024 descriptors.
  CHECK(is_supported(slot(1, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 1021), nullptr));
  CHECK(most.maxVariableDescriptorCount == 0);
  CHECK_FALSE(is_supported(slot(1, kStorage, UINT32_MAX), nullptr));
  for (const VkDescriptorType type : {VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK}) {
    CHECK(is_supported(slot(1, type, 0), &variable));
    const uint32_t count = most.maxVariableDescriptorCount;
    CHECK(count >= (type == VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE ? 1021 : 256));
    CHECK(is_supported(slot(1, type, count), &variable));
  }
}

}  // namespace scoria::test
