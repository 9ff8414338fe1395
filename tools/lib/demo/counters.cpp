#include "demo/counters.h"

#include <cinttypes>
#include <cstdio>
#include <cstring>

#include "scene/lit_scene.h"
#include "vulkan_additions.h"

namespace scoria::demo {
namespace {

using Metric = VkShaderInstrumentationMetricDescriptionARM;

std::vector<Metric> list_metrics(const gpu::Device& device) {
  const auto enumerate =
      VK_INSTANCE_FUNCTION(device.instance(), vkEnumeratePhysicalDeviceShaderInstrumentationMetricsARM);
  uint32_t count = 0;
  VK_CHECK(enumerate(device.physical_device(), &count, nullptr));
  std::vector<Metric> metrics(count, {VK_STRUCTURE_TYPE_SHADER_INSTRUMENTATION_METRIC_DESCRIPTION_ARM});
  VK_CHECK(enumerate(device.physical_device(), &count, metrics.data()));
  return metrics;
}

// Each metric summed over all draws and basic blocks of one stage.
std::vector<uint64_t> stage_totals(const gpu::Device& device, VkShaderInstrumentationARM instrumentation,
                                   VkShaderStageFlags stage, size_t metric_count) {
  const auto get_values = VK_FUNCTION(device, vkGetShaderInstrumentationValuesARM);
  constexpr size_t kHeaderWords = sizeof(VkShaderInstrumentationMetricDataHeaderARM) / sizeof(uint64_t);
  const size_t block_words = kHeaderWords + metric_count;
  uint32_t block_count = 0;
  VK_CHECK(get_values(device, instrumentation, &block_count, nullptr, 0));
  std::vector<uint64_t> words(block_count * block_words);
  VK_CHECK(get_values(device, instrumentation, &block_count, words.data(), 0));

  std::vector<uint64_t> totals(metric_count);
  for (size_t block = 0; block < words.size(); block += block_words) {
    VkShaderInstrumentationMetricDataHeaderARM header;
    std::memcpy(&header, &words[block], sizeof(header));
    if (!(header.stages & stage)) continue;
    for (size_t metric = 0; metric < metric_count; ++metric) totals[metric] += words[block + kHeaderWords + metric];
  }
  return totals;
}

}  // namespace

CountingDevice::CountingDevice() {
  const auto instance = std::make_shared<gpu::Instance>();
  can_count_ = instance->has_device_extension(VK_ARM_SHADER_INSTRUMENTATION_EXTENSION_NAME);
  VkPhysicalDeviceMaintenance5FeaturesKHR maintenance5{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES_KHR, .maintenance5 = VK_TRUE};
  VkPhysicalDeviceShaderInstrumentationFeaturesARM features{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_INSTRUMENTATION_FEATURES_ARM, &maintenance5, VK_TRUE};
  gpu::DeviceInfo info;
  if (can_count_) {
    info = {{VK_ARM_SHADER_INSTRUMENTATION_EXTENSION_NAME, VK_KHR_MAINTENANCE_5_EXTENSION_NAME}, &features};
  }
  device_ = std::make_unique<gpu::Device>(instance, info);
}

void CountingDevice::print_shader_counters(const scene::Target& target) {
  if (!can_count_) {
    std::printf("\nThis driver has no %s.\n", VK_ARM_SHADER_INSTRUMENTATION_EXTENSION_NAME);
    return;
  }
  gpu::Device& device = *device_;
  const VkPipelineCreateFlags2CreateInfoKHR instrumented{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO_KHR,
      .flags = VK_PIPELINE_CREATE_2_INSTRUMENT_SHADERS_BIT_ARM};
  const scene::LitScene lit_scene(device, target, {.pipeline_next = &instrumented});
  VkShaderInstrumentationARM instrumentation = device.create(
      VK_FUNCTION(device, vkCreateShaderInstrumentationARM), VK_FUNCTION(device, vkDestroyShaderInstrumentationARM),
      {VK_STRUCTURE_TYPE_SHADER_INSTRUMENTATION_CREATE_INFO_ARM});
  device.run([&](gpu::Commands commands) {
    lit_scene.record_shadow_pass(commands);
    VK_FUNCTION(device, vkCmdBeginShaderInstrumentationARM)(commands, instrumentation);
    lit_scene.record_main_pass(commands);
    VK_FUNCTION(device, vkCmdEndShaderInstrumentationARM)(commands);
  });

  const std::vector<Metric> metrics = list_metrics(device);
  const auto vertex = stage_totals(device, instrumentation, VK_SHADER_STAGE_VERTEX_BIT, metrics.size());
  const auto fragment = stage_totals(device, instrumentation, VK_SHADER_STAGE_FRAGMENT_BIT, metrics.size());
  std::printf("\n%-36s %14s %14s\n", "Shader counters, all basic blocks", "vertex", "fragment");
  for (size_t i = 0; i < metrics.size(); ++i) {
    std::printf("  %-34s %14" PRIu64 " %14" PRIu64 "\n", metrics[i].name, vertex[i], fragment[i]);
  }
}

}  // namespace scoria::demo
