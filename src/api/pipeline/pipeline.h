// What all kinds of pipelines have in common.

#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "api/device/allocator.h"
#include "api/device/object.h"
#include "api/pipeline/stage_shader.h"
#include "api/registry/chain.h"
#include "base/function_ref.h"
#include "compiler/routine/routine.h"

namespace scoria::api {

class CommandBuffer;
class Device;
class PipelineCreation;

class Pipeline : public ObjectOf<VkPipeline> {
 public:
  virtual ~Pipeline() = default;

  virtual void bind(CommandBuffer& commands) = 0;

  // These two serve VK_KHR_pipeline_executable_properties. The shaders are in stage order.
  virtual std::vector<const spirv::Shader*> shaders() const = 0;
  // A shader is compiled into several routines, for different state and descriptors. This is one that has run, or else
  // a general one. Null if none can be made before a draw.
  virtual const routine::Routine* routine_of(const spirv::Shader& shader) = 0;

 protected:
  explicit Pipeline(const PipelineCreation& creation);
};

// What the creation of one pipeline needs, and the feedback that it gathers.
class PipelineCreation {
 public:
  PipelineCreation(Device& device, VkPipelineCache cache, VkPipelineCreateFlags flags, const void* chain);

  Device& device() const { return device_; }
  // From VkPipelineCreateFlags2CreateInfo if that is chained, and otherwise from the create info.
  VkPipelineCreateFlags2 flags() const { return flags_; }
  const DebugName& pipeline_name() const { return pipeline_name_; }
  // The content of the application's pipeline cache, or null.
  const std::shared_ptr<routine::CodeCache>& code_cache() const { return code_cache_; }

  // Applies the subgroup size, robustness and instrumentation that are asked for. `layout` may be VK_NULL_HANDLE.
  StageShader make_shader(const VkPipelineShaderStageCreateInfo& stage, VkPipelineLayout layout);

  // Calls `make`, gives the creation feedback, and turns an exception into a result.
  VkResult run(FunctionRef<Pipeline*()> make, VkPipeline& output) noexcept;

 private:
  struct StageFeedback {
    bool cached;
    uint64_t duration_ns;
  };

  void write_feedback(uint64_t duration_ns) const;

  Device& device_;
  const void* chain_;
  VkPipelineCreateFlags2 flags_;
  std::shared_ptr<routine::CodeCache> code_cache_;
  DebugName pipeline_name_;
  std::vector<StageFeedback> stages_;
};

Allocator pipeline_allocator(const Device& device, const VkAllocationCallbacks* callbacks);

// The entry point that makes each pipeline with T(PipelineCreation&, const Info&).
template <typename T, typename Info>
VkResult create_pipelines(Device& device, VkPipelineCache cache, uint32_t count, const Info* infos,
                          const VkAllocationCallbacks* callbacks, VkPipeline* pipelines) {
  for (VkPipeline& pipeline : array_of(pipelines, count)) pipeline = VK_NULL_HANDLE;
  const Allocator allocator = pipeline_allocator(device, callbacks);
  VkResult overall = VK_SUCCESS;
  for (uint32_t i = 0; i < count; ++i) {
    PipelineCreation creation(device, cache, infos[i].flags, infos[i].pNext);
    const VkResult result = creation.run(
        [&] { return allocator.make<T>(VK_SYSTEM_ALLOCATION_SCOPE_OBJECT, creation, infos[i]); }, pipelines[i]);
    if (result == VK_SUCCESS) continue;
    // An error outranks VK_PIPELINE_COMPILE_REQUIRED.
    if (overall >= VK_SUCCESS) overall = result;
    if ((creation.flags() & VK_PIPELINE_CREATE_2_EARLY_RETURN_ON_FAILURE_BIT) != 0) break;
  }
  return overall;
}

}  // namespace scoria::api
