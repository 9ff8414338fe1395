#include <array>

#include "api/harness.h"

namespace scoria::test {

TEST_CASE("private data is kept for each object and slot, and a new slot starts empty") {
  Gpu gpu;
  const VkPrivateDataSlotCreateInfo info{VK_STRUCTURE_TYPE_PRIVATE_DATA_SLOT_CREATE_INFO};
  const auto buffer = reinterpret_cast<uint64_t>(gpu.buffer(4).handle);
  const auto other = reinterpret_cast<uint64_t>(gpu.buffer(4).handle);
  const auto get = [&](uint64_t object, VkPrivateDataSlot slot) {
    uint64_t value = 1;
    vkGetPrivateData(gpu, VK_OBJECT_TYPE_BUFFER, object, slot, &value);
    return value;
  };
  VkPrivateDataSlot slot = VK_NULL_HANDLE;
  VK_CHECK(vkCreatePrivateDataSlot(gpu, &info, nullptr, &slot));
  VK_CHECK(vkSetPrivateData(gpu, VK_OBJECT_TYPE_BUFFER, buffer, slot, 0x123456789));
  CHECK(get(buffer, slot) == 0x123456789);
  CHECK(get(other, slot) == 0);
  vkDestroyPrivateDataSlot(gpu, slot, nullptr);
  CHECK(get(buffer, gpu.create(vkCreatePrivateDataSlot, vkDestroyPrivateDataSlot, info)) == 0);
}

TEST_CASE("the device has the identity and the limits that the documentation promises") {
  Gpu gpu;
  VkPhysicalDeviceMaintenance3Properties promoted{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_3_PROPERTIES};
  VkPhysicalDeviceVulkan11Properties v11{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_PROPERTIES, &promoted};
  VkPhysicalDeviceProperties2 all{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &v11};
  vkGetPhysicalDeviceProperties2(gpu.physical_device(), &all);
  CHECK(std::string(all.properties.deviceName).starts_with("Scoria"));
  CHECK(all.properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU);
  CHECK(all.properties.vendorID == 0x1FFFF);
  const VkPhysicalDeviceLimits& limits = all.properties.limits;
  CHECK(limits.maxStorageBufferRange == 2147483648);
  CHECK(limits.maxImageDimension2D == 16384);
  CHECK(limits.maxBoundDescriptorSets == 8);
  CHECK(limits.maxPushConstantsSize == 256);
  CHECK(limits.maxComputeWorkGroupInvocations == 1024);
  CHECK(limits.maxComputeSharedMemorySize == 65536);
  CHECK(v11.subgroupSize == 16);
  CHECK(promoted.maxMemoryAllocationSize == v11.maxMemoryAllocationSize);
  CHECK(promoted.maxPerSetDescriptors == v11.maxPerSetDescriptors);
}

TEST_CASE("the settings change the device's type and subgroup size") {
  in_child_process({"SCORIA_DEVICE_TYPE=discrete", "SCORIA_SUBGROUP_SIZE=32"}, [] {
    Gpu gpu;
    CHECK(gpu.properties().deviceType == VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU);
    const Buffer size = gpu.buffer(4);
    gpu.compute("layout(binding = 0) buffer Output { uint size; }; void main() { size = gl_SubgroupSize; }", {size});
    CHECK(size.read<uint32_t>()[0] == 32);
  });
}

TEST_CASE("a command that cannot be recorded fails the recording, with its reason, and the buffer never runs") {
  const ProcessResult child = in_child_process({}, [] {
    Gpu gpu({.validate = false});
    const Buffer buffer = gpu.buffer(4);
    const VkCommandBuffer commands = gpu.record([](Commands) {});
    const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    VK_CHECK(vkBeginCommandBuffer(commands, &begin));
    vkCmdFillBuffer(commands, buffer, 0, 4, 1);
    vkCmdDispatch(commands, 1, 1, 1);
    CHECK(vkEndCommandBuffer(commands) < VK_SUCCESS);
    CHECK(gpu.submit(commands) < VK_SUCCESS);
    CHECK(buffer.read<uint32_t>()[0] == 0);
  });
  CHECK(contains(child.errors, "vkCmdDispatch: "));
  CHECK(contains(child.errors, "no compute pipeline"));
}

TEST_CASE("one bad pipeline among several leaves the others, unless an early return is asked for") {
  in_child_process({}, [] {
    Gpu gpu({.validate = false});
    gpu.compute_pipeline({.shader = compute_shader("void main() {}"), .adjust = [&](VkComputePipelineCreateInfo& good) {
                            std::array infos{good, good, good};
                            infos[1].stage.pName = "missing";
                            for (const bool early : {false, true}) {
                              infos[1].flags = early ? VK_PIPELINE_CREATE_EARLY_RETURN_ON_FAILURE_BIT : 0;
                              std::array<VkPipeline, 3> pipelines{};
                              CHECK(vkCreateComputePipelines(gpu, VK_NULL_HANDLE, 3, infos.data(), nullptr,
                                                             pipelines.data()) < VK_SUCCESS);
                              CHECK(pipelines[0] != VK_NULL_HANDLE);
                              CHECK(pipelines[1] == VK_NULL_HANDLE);
                              CHECK((pipelines[2] == VK_NULL_HANDLE) == early);
                              for (const VkPipeline pipeline : pipelines) vkDestroyPipeline(gpu, pipeline, nullptr);
                            }
                          }});
  });
}

}  // namespace scoria::test
