#include "api/indirect/execution_set.h"

#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "base/error.h"

namespace scoria::api {
namespace {

template <typename Handle>
std::vector<std::atomic<Handle>> make_elements(uint32_t count) {
  if (count > kMaxExecutionSetSize) fail_invalid("an execution set of %u elements is past the limit", count);
  return std::vector<std::atomic<Handle>>(count);
}

template <typename Elements>
auto& element_at(Elements& elements, uint32_t index, const char* kind) {
  if (index >= elements.size()) {
    fail_invalid("index %u is past the end of an execution set of %zu %s", index, elements.size(), kind);
  }
  return elements[index];
}

template <typename Handle>
Handle written_element(const std::vector<std::atomic<Handle>>& elements, uint32_t index, const char* kind) {
  const Handle handle = element_at(elements, index, kind).load(std::memory_order_acquire);
  if (handle == VK_NULL_HANDLE) fail_invalid("index %u of the execution set was never written", index);
  return handle;
}

void update_pipelines(Device& /*device*/, ExecutionSet& set, uint32_t count,
                      const VkWriteIndirectExecutionSetPipelineEXT* writes) {
  for (const auto& write : array_of(writes, count)) set.set_pipeline(write.index, write.pipeline);
}

void update_shaders(Device& /*device*/, ExecutionSet& set, uint32_t count,
                    const VkWriteIndirectExecutionSetShaderEXT* writes) {
  for (const auto& write : array_of(writes, count)) set.set_shader(write.index, write.shader);
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateIndirectExecutionSetEXT,
                                 create_object<ExecutionSet, VkIndirectExecutionSetCreateInfoEXT>),
                    SCORIA_ENTRY(vkDestroyIndirectExecutionSetEXT, destroy_object<ExecutionSet>),
                    SCORIA_ENTRY(vkUpdateIndirectExecutionSetPipelineEXT, update_pipelines),
                    SCORIA_ENTRY(vkUpdateIndirectExecutionSetShaderEXT, update_shaders))

}  // namespace

ExecutionSet::ExecutionSet(const VkIndirectExecutionSetCreateInfoEXT& info) {
  if (info.type == VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT) {
    const VkIndirectExecutionSetPipelineInfoEXT* given = info.info.pPipelineInfo;
    if (given == nullptr) fail_null_argument();
    pipelines_ = make_elements<VkPipeline>(given->maxPipelineCount);
    set_pipeline(0, given->initialPipeline);
  } else {
    const VkIndirectExecutionSetShaderInfoEXT* given = info.info.pShaderInfo;
    if (given == nullptr) fail_null_argument();
    shaders_ = make_elements<VkShaderEXT>(given->maxShaderCount);
    for (uint32_t i = 0; i < given->shaderCount; ++i) set_shader(i, given->pInitialShaders[i]);
  }
}

void ExecutionSet::set_pipeline(uint32_t index, VkPipeline pipeline) {
  element_at(pipelines_, index, "pipelines").store(pipeline, std::memory_order_release);
}

void ExecutionSet::set_shader(uint32_t index, VkShaderEXT shader) {
  element_at(shaders_, index, "shaders").store(shader, std::memory_order_release);
}

VkPipeline ExecutionSet::pipeline(uint32_t index) const { return written_element(pipelines_, index, "pipelines"); }

VkShaderEXT ExecutionSet::shader(uint32_t index) const { return written_element(shaders_, index, "shaders"); }

}  // namespace scoria::api
