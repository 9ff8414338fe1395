// VK_ARM_shader_instrumentation.

#include <algorithm>
#include <cstring>
#include <vector>

#include "api/command/command_buffer.h"
#include "api/device/device.h"
#include "api/device/physical_device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/registry/output_text.h"
#include "observe/instrumentation.h"

namespace scoria::api {
namespace {

class ShaderInstrumentation : public ObjectOf<VkShaderInstrumentationARM> {
 public:
  ShaderInstrumentation(Device&, const VkShaderInstrumentationCreateInfoARM&) {}

  observe::Instrumentation& counts() { return counts_; }

 private:
  observe::Instrumentation counts_;
};

struct MetricBlock {
  VkShaderInstrumentationMetricDataHeaderARM header;
  observe::MetricValues values;
};
static_assert(sizeof(MetricBlock) == sizeof(MetricBlock::header) + sizeof(uint64_t) * observe::kMetricCount);

VkResult enumerate_metrics(PhysicalDevice&, uint32_t* count,
                           VkShaderInstrumentationMetricDescriptionARM* descriptions) {
  OutputArray<VkShaderInstrumentationMetricDescriptionARM> output(count, descriptions);
  for (const observe::MetricName& metric : observe::kMetricNames) {
    if (VkShaderInstrumentationMetricDescriptionARM* description = output.next()) {
      write_text(description->name, metric.name);
      write_text(description->description, metric.description);
    }
  }
  return output.result();
}

void cmd_begin_instrumentation(CommandBuffer& commands, ShaderInstrumentation& instrumentation) {
  commands.list().set_instrumentation(&instrumentation.counts());
}

void cmd_end_instrumentation(CommandBuffer& commands) { commands.list().set_instrumentation(nullptr); }

VkResult get_values(Device&, ShaderInstrumentation& instrumentation, uint32_t& count, void* values,
                    VkShaderInstrumentationValuesFlagsARM) {
  const std::vector<observe::Instrumentation::Result> results = instrumentation.counts().results();
  const auto available = static_cast<uint32_t>(results.size());
  count = values != nullptr ? std::min(count, available) : available;
  for (uint32_t i = 0; values != nullptr && i < count; ++i) {
    const MetricBlock block{{.resultIndex = results[i].result_index,
                             .resultSubIndex = results[i].sub_index,
                             .stages = stage_bit(results[i].stage),
                             .basicBlockIndex = results[i].block_index},
                            results[i].metrics};
    // The application's bytes need not be aligned.
    std::memcpy(static_cast<std::byte*>(values) + i * sizeof block, &block, sizeof block);
  }
  return count < available ? VK_INCOMPLETE : VK_SUCCESS;
}

void clear_metrics(Device&, ShaderInstrumentation& instrumentation) { instrumentation.counts().clear_metrics(); }

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkEnumeratePhysicalDeviceShaderInstrumentationMetricsARM, enumerate_metrics),
                    SCORIA_ENTRY(vkCreateShaderInstrumentationARM,
                                 create_object<ShaderInstrumentation, VkShaderInstrumentationCreateInfoARM>),
                    SCORIA_ENTRY(vkDestroyShaderInstrumentationARM, destroy_object<ShaderInstrumentation>),
                    SCORIA_ENTRY(vkCmdBeginShaderInstrumentationARM, cmd_begin_instrumentation),
                    SCORIA_ENTRY(vkCmdEndShaderInstrumentationARM, cmd_end_instrumentation),
                    SCORIA_ENTRY(vkGetShaderInstrumentationValuesARM, get_values),
                    SCORIA_ENTRY(vkClearShaderInstrumentationMetricsARM, clear_metrics))

}  // namespace
}  // namespace scoria::api
