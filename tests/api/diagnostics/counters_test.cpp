#include <map>
#include <numeric>

#include "api/harness.h"

namespace scoria::test {
namespace {

// Three triangles that each cover the viewport: one in front, one behind it, and one that faces away.
class ThreeTriangles {
 protected:
  void draw(Commands commands) {
    commands.begin_rendering({.colors = {color}, .depth = depth});
    for (const auto& placement : {std::array{0.25F, 1.0F}, std::array{0.75F, 1.0F}, std::array{0.0F, -1.0F}}) {
      commands.push(triangle, placement);
      commands.draw(triangle, 3);
    }
    commands.end_rendering();
    commands.dispatch(compute, 5);
  }

  static constexpr uint64_t kPixels = 32 * 16;
  VkPhysicalDevicePerformanceQueryFeaturesKHR features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PERFORMANCE_QUERY_FEATURES_KHR,
                                                       nullptr, VK_TRUE};
  Gpu gpu{{.extensions = {VK_KHR_PERFORMANCE_QUERY_EXTENSION_NAME}, .features = &features}};
  Image color = gpu.image({.width = 32, .height = 16});
  Image depth = gpu.image({.format = VK_FORMAT_D32_SFLOAT, .width = 32, .height = 16});
  Pipeline triangle = gpu.graphics_pipeline({.vertex = vertex_shader(R"(
    layout(push_constant) uniform Placement { float depth; float mirror; };
    void main() {
      gl_Position = vec4(mirror * (gl_VertexIndex / 2 * 4 - 1), (gl_VertexIndex & 1) * 4 - 1, depth, 1);
    })"),
                                             .fragment = color_shader("vec4(1)"),
                                             .cull_mode = VK_CULL_MODE_BACK_BIT,
                                             .depth_format = VK_FORMAT_D32_SFLOAT});
  Pipeline compute = gpu.compute_pipeline({.shader = compute_shader("layout(local_size_x = 24) in; void main() {}")});
};

}  // namespace

TEST_CASE_METHOD(ThreeTriangles, "pipeline statistics and occlusion queries are exact") {
  const VkQueryPool statistics = gpu.query_pool(VK_QUERY_TYPE_PIPELINE_STATISTICS, 1,
                                                VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_VERTICES_BIT |
                                                    VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_PRIMITIVES_BIT |
                                                    VK_QUERY_PIPELINE_STATISTIC_VERTEX_SHADER_INVOCATIONS_BIT |
                                                    VK_QUERY_PIPELINE_STATISTIC_CLIPPING_INVOCATIONS_BIT |
                                                    VK_QUERY_PIPELINE_STATISTIC_FRAGMENT_SHADER_INVOCATIONS_BIT |
                                                    VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT);
  const VkQueryPool occlusion = gpu.query_pool(VK_QUERY_TYPE_OCCLUSION, 1);
  gpu.run([&](Commands commands) {
    vkCmdBeginQuery(commands, statistics, 0, 0);
    vkCmdBeginQuery(commands, occlusion, 0, VK_QUERY_CONTROL_PRECISE_BIT);
    draw(commands);
    vkCmdEndQuery(commands, occlusion, 0);
    vkCmdEndQuery(commands, statistics, 0);
  });
  CHECK(gpu.query_results(statistics, 1, 6) == std::vector<uint64_t>{9, 3, 9, 3, kPixels, 5 * 24});
  CHECK(gpu.query_results(occlusion, 1).at(0) == kPixels);
}

TEST_CASE_METHOD(ThreeTriangles, "performance counters tell what was culled, rejected and wasted") {
  const auto list =
      VK_INSTANCE_FUNCTION(gpu.instance(), vkEnumeratePhysicalDeviceQueueFamilyPerformanceQueryCountersKHR);
  uint32_t count = 0;
  VK_CHECK(list(gpu.physical_device(), 0, &count, nullptr, nullptr));
  std::vector<VkPerformanceCounterKHR> counters(count, {VK_STRUCTURE_TYPE_PERFORMANCE_COUNTER_KHR});
  std::vector<VkPerformanceCounterDescriptionKHR> names(count, {VK_STRUCTURE_TYPE_PERFORMANCE_COUNTER_DESCRIPTION_KHR});
  VK_CHECK(list(gpu.physical_device(), 0, &count, counters.data(), names.data()));
  std::vector<uint32_t> indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  const VkQueryPoolPerformanceCreateInfoKHR all{VK_STRUCTURE_TYPE_QUERY_POOL_PERFORMANCE_CREATE_INFO_KHR, nullptr, 0,
                                                count, indices.data()};
  uint32_t passes = 0;
  VK_INSTANCE_FUNCTION(gpu.instance(), vkGetPhysicalDeviceQueueFamilyPerformanceQueryPassesKHR)(gpu.physical_device(),
                                                                                                &all, &passes);
  REQUIRE(passes == 1);
  const VkQueryPool pool =
      gpu.create(vkCreateQueryPool, vkDestroyQueryPool,
                 {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, &all, 0, VK_QUERY_TYPE_PERFORMANCE_QUERY_KHR, 1});
  vkResetQueryPool(gpu, pool, 0, 1);
  const Buffer filled = gpu.buffer(1 << 20);
  const VkAcquireProfilingLockInfoKHR lock{VK_STRUCTURE_TYPE_ACQUIRE_PROFILING_LOCK_INFO_KHR};
  VK_CHECK(VK_FUNCTION(gpu, vkAcquireProfilingLockKHR)(gpu, &lock));
  gpu.run([&](Commands commands) {
    vkCmdBeginQuery(commands, pool, 0, 0);
    draw(commands);
    vkCmdFillBuffer(commands, filled, 0, VK_WHOLE_SIZE, 1);
    vkCmdEndQuery(commands, pool, 0);
  });
  std::vector<VkPerformanceCounterResultKHR> results(count);
  const size_t size_bytes = count * sizeof results[0];
  VK_CHECK(vkGetQueryPoolResults(gpu, pool, 0, 1, size_bytes, results.data(), size_bytes, VK_QUERY_RESULT_WAIT_BIT));
  VK_FUNCTION(gpu, vkReleaseProfilingLockKHR)(gpu);

  std::map<std::string, VkPerformanceCounterResultKHR> by_name;
  for (uint32_t i = 0; i < count; ++i) by_name[names[i].name] = results[i];
  CHECK(by_name.at("primitives_culled").uint64 == 1);
  CHECK(by_name.at("fragments_rejected_early").uint64 == kPixels);
  CHECK(by_name.at("fragment_invocations").uint64 == kPixels);
  CHECK(by_name.at("fragment_lane_occupancy").float64 == 100);
  CHECK(by_name.at("compute_lane_occupancy").float64 == 75);
  for (const char* time : {"geometry_time", "setup_time", "fragment_time", "compute_time", "transfer_time"}) {
    CHECK(by_name.at(time).uint64 > 0);
  }
}

TEST_CASE("a pipeline executable shows its accesses, IR and assembly") {
  VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR features{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_EXECUTABLE_PROPERTIES_FEATURES_KHR, nullptr, VK_TRUE};
  Gpu gpu({.extensions = {VK_KHR_PIPELINE_EXECUTABLE_PROPERTIES_EXTENSION_NAME}, .features = &features});
  const Pipeline pipeline =
      gpu.compute_pipeline({.shader = compute_shader(R"(
    layout(local_size_x = 16) in;
    layout(binding = 0) buffer Data { uint words[]; };
    void main() { uint i = gl_GlobalInvocationID.x; words[i] = words[words[i]]; })"),
                            .bindings = {gpu.buffer(256)},
                            .flags = VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR |
                                     VK_PIPELINE_CREATE_CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR});
  const VkPipelineInfoKHR whole{VK_STRUCTURE_TYPE_PIPELINE_INFO_KHR, nullptr, pipeline};
  VkPipelineExecutablePropertiesKHR properties{VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_PROPERTIES_KHR};
  uint32_t count = 1;
  VK_CHECK(VK_FUNCTION(gpu, vkGetPipelineExecutablePropertiesKHR)(gpu, &whole, &count, &properties));
  CHECK(properties.stages == VK_SHADER_STAGE_COMPUTE_BIT);
  CHECK(properties.subgroupSize == 16);

  const VkPipelineExecutableInfoKHR executable{VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INFO_KHR, nullptr, pipeline, 0};
  std::vector<VkPipelineExecutableStatisticKHR> statistics(count = 32,
                                                           {VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_STATISTIC_KHR});
  VK_CHECK(VK_FUNCTION(gpu, vkGetPipelineExecutableStatisticsKHR)(gpu, &executable, &count, statistics.data()));
  std::map<std::string, uint64_t> by_name;
  for (uint32_t i = 0; i < count; ++i) by_name[statistics[i].name] = statistics[i].value.u64;
  CHECK(by_name.at("vector_accesses") == 2);
  CHECK(by_name.at("scattered_accesses") == 1);
  CHECK(by_name.at("barriers") == 0);

  std::vector<std::string> texts(count = 2, std::string(1 << 20, 0));
  std::vector<VkPipelineExecutableInternalRepresentationKHR> forms(
      count, {VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INTERNAL_REPRESENTATION_KHR});
  for (uint32_t i = 0; i < count; ++i) {
    forms[i].dataSize = texts[i].size();
    forms[i].pData = texts[i].data();
  }
  VK_CHECK(VK_FUNCTION(gpu, vkGetPipelineExecutableInternalRepresentationsKHR)(gpu, &executable, &count, forms.data()));
  CHECK(contains(texts[0], "store"));
  CHECK(contains(texts[1], "vmov"));
}

}  // namespace scoria::test
