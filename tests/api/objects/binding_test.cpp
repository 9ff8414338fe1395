// Ways of giving a shader its resources without allocating a set.

#include <array>
#include <cstddef>

#include "api/objects/layouts.h"

namespace scoria::test {
namespace {

constexpr VkDescriptorType kStorage = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;

constexpr const char* kDoubler = R"(
  layout(binding = 0) buffer From { uint from; };
  layout(binding = 1) buffer To { uint to; };
  void main() { to = 2 * from; })";

}  // namespace

TEST_CASE("each dispatch sees the push constants as they were when it was recorded") {
  Gpu gpu;
  const Buffer output = gpu.buffer(3 * sizeof(uint32_t));
  const Pipeline pipeline = gpu.compute_pipeline({.shader = compute_shader(R"(
    layout(push_constant) uniform Constants { uint index; uint value; };
    layout(binding = 0) buffer Output { uint seen[]; };
    void main() { seen[index] = value; })"),
                                                  .bindings = {output}});
  gpu.run([&](Commands commands) {
    commands.push(pipeline, std::array{0U, 7U});
    commands.dispatch(pipeline);
    commands.push(pipeline, 1U);
    commands.dispatch(pipeline);
    commands.push(pipeline, std::array{2U, 9U});
    commands.dispatch(pipeline);
  });
  CHECK(output.read<uint32_t>() == std::vector<uint32_t>{7, 7, 9});
}

TEST_CASE("pushing one descriptor keeps the others, and leaves earlier dispatches alone") {
  Gpu gpu({.extensions = {VK_KHR_PUSH_DESCRIPTOR_EXTENSION_NAME}});
  const Pipeline pipeline = pipeline_for(
      gpu,
      set_layout(gpu, {slot(0, kStorage), slot(1, kStorage)}, VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR),
      kDoubler);
  const Buffer input = gpu.buffer<uint32_t>({21});
  const Buffer first = gpu.buffer(4);
  const Buffer second = gpu.buffer(4);
  gpu.run([&](Commands commands) {
    const auto push = [&](const VkWriteDescriptorSet& write) {
      VK_FUNCTION(gpu, vkCmdPushDescriptorSetKHR)(commands, pipeline.bind_point, pipeline.layout, 0, 1, &write);
    };
    vkCmdBindPipeline(commands, pipeline.bind_point, pipeline);
    push(buffer_write(VK_NULL_HANDLE, 0, 0, {whole(input), whole(first)}));
    vkCmdDispatch(commands, 1, 1, 1);
    push(buffer_write(VK_NULL_HANDLE, 1, 0, {whole(second)}));
    vkCmdDispatch(commands, 1, 1, 1);
  });
  CHECK(first.read<uint32_t>()[0] == 42);
  CHECK(second.read<uint32_t>()[0] == 42);
}

TEST_CASE("a descriptor buffer is read when the command runs, at the offset that was set") {
  VkPhysicalDeviceDescriptorBufferFeaturesEXT features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_FEATURES_EXT,
                                                       nullptr, VK_TRUE};
  Gpu gpu({.extensions = {VK_EXT_DESCRIPTOR_BUFFER_EXTENSION_NAME}, .features = &features});
  VkPhysicalDeviceDescriptorBufferPropertiesEXT sizes{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_PROPERTIES_EXT};
  VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &sizes};
  vkGetPhysicalDeviceProperties2(gpu.physical_device(), &properties);

  const VkDescriptorSetLayout layout = set_layout(gpu, {slot(0, kStorage), slot(1, kStorage)},
                                                  VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT);
  const Pipeline pipeline = pipeline_for(gpu, layout, kDoubler, VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT);
  const Buffer descriptors = gpu.buffer(1024, VK_BUFFER_USAGE_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT);
  const VkDeviceSize set_offset = 256;
  const VkCommandBuffer recorded = gpu.record([&](Commands commands) {
    const VkDescriptorBufferBindingInfoEXT binding{VK_STRUCTURE_TYPE_DESCRIPTOR_BUFFER_BINDING_INFO_EXT, nullptr,
                                                   descriptors.address,
                                                   VK_BUFFER_USAGE_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT};
    const uint32_t index = 0;
    vkCmdBindPipeline(commands, pipeline.bind_point, pipeline);
    VK_FUNCTION(gpu, vkCmdBindDescriptorBuffersEXT)(commands, 1, &binding);
    VK_FUNCTION(gpu, vkCmdSetDescriptorBufferOffsetsEXT)(commands, pipeline.bind_point, pipeline.layout, 0, 1, &index,
                                                         &set_offset);
    vkCmdDispatch(commands, 1, 1, 1);
    commands.barrier();
  });

  const std::array buffers{gpu.buffer<uint32_t>({8}), gpu.buffer(4)};
  for (uint32_t binding = 0; binding < 2; ++binding) {
    VkDeviceSize offset = 0;
    VK_FUNCTION(gpu, vkGetDescriptorSetLayoutBindingOffsetEXT)(gpu, layout, binding, &offset);
    const VkDescriptorAddressInfoEXT range{VK_STRUCTURE_TYPE_DESCRIPTOR_ADDRESS_INFO_EXT, nullptr,
                                           buffers[binding].address, 4};
    const VkDescriptorGetInfoEXT info{
        VK_STRUCTURE_TYPE_DESCRIPTOR_GET_INFO_EXT, nullptr, kStorage, {.pStorageBuffer = &range}};
    VK_FUNCTION(gpu, vkGetDescriptorEXT)(gpu, &info, sizes.storageBufferDescriptorSize,
                                         &descriptors.span<std::byte>()[set_offset + offset]);
  }
  REQUIRE(gpu.submit(recorded) == VK_SUCCESS);
  CHECK(buffers[1].read<uint32_t>()[0] == 16);
}

}  // namespace scoria::test
