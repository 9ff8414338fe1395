#include "api/pipeline/pipeline.h"

#include <algorithm>

#include "api/command/command_buffer.h"
#include "api/descriptor/heap_mappings.h"
#include "api/descriptor/heap_state.h"
#include "api/descriptor/pipeline_layout.h"
#include "api/device/device.h"
#include "api/pipeline/pipeline_cache.h"
#include "api/pipeline/shader_module.h"
#include "api/registry/entry_point.h"
#include "base/error.h"
#include "compiler/routine/code_cache.h"
#include "runtime/device_clock.h"

namespace scoria::api {
namespace {

VkPipelineCreateFlags2 effective_flags(VkPipelineCreateFlags flags, const void* chain) {
  const auto* wide =
      find_in_chain<VkPipelineCreateFlags2CreateInfo>(chain, VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO);
  return wide != nullptr ? wide->flags : flags;
}

// A VkPipelineRobustnessCreateInfo on a stage overrides the one on its pipeline.
void apply_robustness(const void* stage_chain, const void* pipeline_chain, spirv::ShaderInfo& info) {
  constexpr VkStructureType kType = VK_STRUCTURE_TYPE_PIPELINE_ROBUSTNESS_CREATE_INFO;
  const auto* request = find_in_chain<VkPipelineRobustnessCreateInfo>(stage_chain, kType);
  if (request == nullptr) request = find_in_chain<VkPipelineRobustnessCreateInfo>(pipeline_chain, kType);
  if (request == nullptr) return;
  const auto apply = [](VkPipelineRobustnessBufferBehavior behaviour, bool& robust) {
    if (behaviour != VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DEVICE_DEFAULT)
      robust = behaviour != VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DISABLED;
  };
  apply(request->uniformBuffers, info.robust_uniform_buffers);
  apply(request->storageBuffers, info.robust_storage_buffers);
}

StageShader shader_from_module(const ShaderModule& module, const spirv::ShaderInfo& info) {
  StageShader shader = make_stage_shader(module.module(), info);
  shader.use.module_name = module.debug_name().share();
  return shader;
}

// With maintenance5 or graphicsPipelineLibrary, a stage may have no module, and its code and name in its pNext chain.
StageShader shader_from_chain(const void* chain, const spirv::ShaderInfo& info) {
  const auto* code = find_in_chain<VkShaderModuleCreateInfo>(chain, VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO);
  if (code == nullptr) fail_invalid("the %s stage has no shader module", stage_name(info.stage));
  ShaderModule module(*code);
  const auto* name =
      find_in_chain<VkDebugUtilsObjectNameInfoEXT>(chain, VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT);
  if (name != nullptr && name->pObjectName != nullptr) module.debug_name().set(name->pObjectName);
  return shader_from_module(module, info);
}

VkPipelineCreationFeedback feedback_of(bool cached, uint64_t duration_ns) {
  VkPipelineCreationFeedbackFlags flags = VK_PIPELINE_CREATION_FEEDBACK_VALID_BIT;
  if (cached) flags |= VK_PIPELINE_CREATION_FEEDBACK_APPLICATION_PIPELINE_CACHE_HIT_BIT;
  return {flags, duration_ns};
}

void bind_pipeline(CommandBuffer& commands, VkPipelineBindPoint /*bind_point*/, Pipeline& pipeline) {
  pipeline.bind(commands);
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkDestroyPipeline, destroy_object<Pipeline>),
                    SCORIA_ENTRY(vkCmdBindPipeline, bind_pipeline))

}  // namespace

Pipeline::Pipeline(const PipelineCreation& creation) { debug_name() = creation.pipeline_name().share(); }

PipelineCreation::PipelineCreation(Device& device, VkPipelineCache cache, VkPipelineCreateFlags flags,
                                   const void* chain)
    : device_(device), chain_(chain), flags_(effective_flags(flags, chain)) {
  if (cache != VK_NULL_HANDLE) code_cache_ = from_handle<PipelineCache>(cache)->content();
}

StageShader PipelineCreation::make_shader(const VkPipelineShaderStageCreateInfo& stage, VkPipelineLayout layout) {
  const uint64_t start_ns = runtime::device_time_ns();
  if (stage.pName == nullptr) fail_null_argument();
  spirv::ShaderInfo info = default_shader_info(device_, stage.stage, stage.pNext);
  info.entry_point = stage.pName;
  info.specialisation = stage.pSpecializationInfo;
  std::vector<spirv::HeapMapping> mappings;
  if ((flags_ & VK_PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT) != 0) {
    mappings = heap_mappings_of(device_, stage.pNext);
    info.heaps = {&device_.heap_state().tables(), &mappings};
  } else if (layout != VK_NULL_HANDLE) {
    info.layout = from_handle<PipelineLayout>(layout)->sets().resource_layout();
  }
  info.instrumented = (flags_ & VK_PIPELINE_CREATE_2_INSTRUMENT_SHADERS_BIT_ARM) != 0;
  info.view_is_device_index = (flags_ & VK_PIPELINE_CREATE_VIEW_INDEX_FROM_DEVICE_INDEX_BIT) != 0;
  apply_robustness(stage.pNext, chain_, info);

  StageShader shader = stage.module != VK_NULL_HANDLE
                           ? shader_from_module(*from_handle<ShaderModule>(stage.module), info)
                           : shader_from_chain(stage.pNext, info);
  shader.use.pipeline_name = pipeline_name_.share();
  const bool cached = code_cache_ != nullptr && code_cache_->note_pipeline(shader.shader->hash());
  stages_.push_back({cached, runtime::device_time_ns() - start_ns});
  return shader;
}

VkResult PipelineCreation::run(FunctionRef<Pipeline*()> make, VkPipeline& output) noexcept {
  const uint64_t start_ns = runtime::device_time_ns();
  try {
    output = make()->handle();
  } catch (...) {
    return result_of_exception("pipeline creation");
  }
  write_feedback(runtime::device_time_ns() - start_ns);
  return VK_SUCCESS;
}

void PipelineCreation::write_feedback(uint64_t duration_ns) const {
  const auto* request = find_in_chain<VkPipelineCreationFeedbackCreateInfo>(
      chain_, VK_STRUCTURE_TYPE_PIPELINE_CREATION_FEEDBACK_CREATE_INFO);
  if (request == nullptr) return;
  *request->pPipelineCreationFeedback =
      feedback_of(!stages_.empty() && std::ranges::all_of(stages_, &StageFeedback::cached), duration_ns);
  // stages_ is in the order of pStages. If a library's subsets left some out, the indices no longer match, and the
  // feedback is marked as not valid.
  const bool one_each = request->pipelineStageCreationFeedbackCount == stages_.size();
  for (uint32_t i = 0; i < request->pipelineStageCreationFeedbackCount; ++i) {
    request->pPipelineStageCreationFeedbacks[i] =
        one_each ? feedback_of(stages_[i].cached, stages_[i].duration_ns) : VkPipelineCreationFeedback{};
  }
}

Allocator pipeline_allocator(const Device& device, const VkAllocationCallbacks* callbacks) {
  return device.allocator().overridden_by(callbacks);
}

}  // namespace scoria::api
