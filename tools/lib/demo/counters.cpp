#include "demo/counters.h"

#include <cinttypes>
#include <cstdio>
#include <cstring>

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

CountingDevice::CountingDevice(gpu::Needs needs) {
  const auto instance = std::make_shared<gpu::Instance>();
  if (const std::string missing = gpu::find_missing(*instance, needs); !missing.empty()) {
    throw std::runtime_error("this driver has no " + missing);
  }
  can_count_ = instance->has_device_extension(VK_ARM_SHADER_INSTRUMENTATION_EXTENSION_NAME);
  if (can_count_) {
    needs.extensions.push_back(VK_ARM_SHADER_INSTRUMENTATION_EXTENSION_NAME);
    needs.extensions.push_back(VK_KHR_MAINTENANCE_5_EXTENSION_NAME);
    needs.features.push_back(GPU_FEATURE(VkPhysicalDeviceShaderInstrumentationFeaturesARM,
                                         SHADER_INSTRUMENTATION_FEATURES_ARM, shaderInstrumentation));
    needs.features.push_back(
        GPU_FEATURE(VkPhysicalDeviceMaintenance5FeaturesKHR, MAINTENANCE_5_FEATURES_KHR, maintenance5));
  }
  device_ = std::make_unique<gpu::Device>(instance, gpu::NeededDeviceInfo(needs).info());
}

void CountingDevice::print_shader_counters(const char* title, const std::vector<NamedStage>& stages,
                                           const PrepareWork& prepare) {
  if (!can_count_) {
    std::printf("\nThis driver has no %s.\n", VK_ARM_SHADER_INSTRUMENTATION_EXTENSION_NAME);
    return;
  }
  gpu::Device& device = *device_;
  const VkPipelineCreateFlags2CreateInfoKHR instrumented{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO_KHR,
      .flags = VK_PIPELINE_CREATE_2_INSTRUMENT_SHADERS_BIT_ARM};
  const gpu::Recorder work = prepare(&instrumented);
  VkShaderInstrumentationARM instrumentation = device.create(
      VK_FUNCTION(device, vkCreateShaderInstrumentationARM), VK_FUNCTION(device, vkDestroyShaderInstrumentationARM),
      {VK_STRUCTURE_TYPE_SHADER_INSTRUMENTATION_CREATE_INFO_ARM});
  device.run([&](gpu::Commands commands) {
    VK_FUNCTION(device, vkCmdBeginShaderInstrumentationARM)(commands, instrumentation);
    work(commands);
    VK_FUNCTION(device, vkCmdEndShaderInstrumentationARM)(commands);
  });

  const std::vector<Metric> metrics = list_metrics(device);
  std::vector<std::vector<uint64_t>> columns;
  std::printf("\n%-36s", title);
  for (const auto& [stage, name] : stages) {
    columns.push_back(stage_totals(device, instrumentation, stage, metrics.size()));
    std::printf(" %14s", name);
  }
  for (size_t i = 0; i < metrics.size(); ++i) {
    std::printf("\n  %-34s", metrics[i].name);
    for (const std::vector<uint64_t>& column : columns) std::printf(" %14" PRIu64, column[i]);
  }
  std::printf("\n");
}

}  // namespace scoria::demo
