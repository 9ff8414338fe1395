// Less usual ways of making and inspecting a pipeline.

#include "api/harness.h"
#include "api/harness/extended_gpu.h"

namespace scoria::test {

TEST_CASE("a stage may bring its code, its subgroup size and its robustness in its chain") {
  ExtendedGpu gpu({{"VK_KHR_maintenance5", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES_KHR},
                   {"VK_EXT_pipeline_robustness", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_ROBUSTNESS_FEATURES_EXT}},
                  Validate::No);
  const auto sizes = gpu.extension_properties<VkPhysicalDeviceSubgroupSizeControlProperties>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SUBGROUP_SIZE_CONTROL_PROPERTIES);
  const Spirv code = compute_shader(R"(
    layout(binding = 0) buffer Words { uint words[]; };
    void main() { words[0] = gl_SubgroupSize; words[1] = words[64]; words[65] = 1; })");
  for (const uint32_t size : {sizes.minSubgroupSize, sizes.maxSubgroupSize}) {
    const Buffer words = gpu.buffer(std::vector<uint32_t>(66, 9));
    VkPipelineRobustnessCreateInfoEXT robust{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_ROBUSTNESS_CREATE_INFO_EXT,
        .storageBuffers = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2_EXT};
    const VkPipelineShaderStageRequiredSubgroupSizeCreateInfo required{
        VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_REQUIRED_SUBGROUP_SIZE_CREATE_INFO, &robust, size};
    const VkShaderModuleCreateInfo module{VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, &required, 0,
                                          code.size() * sizeof code[0], code.data()};
    const Pipeline pipeline = gpu.compute_pipeline(
        {.shader = code,
         .bindings = {{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VkDescriptorBufferInfo{words, 0, 64 * sizeof(uint32_t)}}},
         .adjust = [&](VkComputePipelineCreateInfo& info) {
           info.stage.pNext = &module;
           info.stage.module = VK_NULL_HANDLE;
         }});
    gpu.run([&](Commands commands) { commands.dispatch(pipeline); });
    // Past the descriptor's range, the read gives zero and the write is dropped.
    const std::vector<uint32_t> seen = words.read<uint32_t>();
    CHECK(std::vector{seen[0], seen[1], seen[65]} == std::vector{size, 0U, 9U});
  }
}

TEST_CASE("a graphics pipeline that has not drawn yet has an executable for each stage, in order") {
  ExtendedGpu gpu({{"VK_KHR_pipeline_executable_properties",
                    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_EXECUTABLE_PROPERTIES_FEATURES_KHR}});
  const Pipeline pipeline = gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(),
                                                   .fragment = color_shader("vec4(1)"),
                                                   .flags = VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR});
  const VkPipelineInfoKHR info{VK_STRUCTURE_TYPE_PIPELINE_INFO_KHR, nullptr, pipeline};
  std::vector<VkPipelineExecutablePropertiesKHR> executables(3, {VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_PROPERTIES_KHR});
  uint32_t count = count_of(executables);
  VK_CHECK(VK_FUNCTION(gpu, vkGetPipelineExecutablePropertiesKHR)(gpu, &info, &count, executables.data()));
  REQUIRE(count == 2);
  CHECK(executables[0].stages == VK_SHADER_STAGE_VERTEX_BIT);
  CHECK(executables[1].stages == VK_SHADER_STAGE_FRAGMENT_BIT);

  const VkPipelineExecutableInfoKHR vertex{VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INFO_KHR, nullptr, pipeline, 0};
  VkPipelineExecutableStatisticKHR first{VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_STATISTIC_KHR};
  count = 1;
  CHECK(VK_FUNCTION(gpu, vkGetPipelineExecutableStatisticsKHR)(gpu, &vertex, &count, &first) == VK_INCOMPLETE);
  CHECK(std::string(first.name) == "instructions");
  CHECK(first.value.u64 > 0);
}

}  // namespace scoria::test
