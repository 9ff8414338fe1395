// Ray pipelines and their libraries. Each shader has routines of its own, so to link is only to list them.

#include <cstring>

#include "api/command/command_buffer.h"
#include "api/device/device.h"
#include "api/pipeline/pipeline.h"
#include "api/rays/deferred_operation.h"
#include "api/registry/entry_point.h"
#include "base/error.h"
#include "rays/pipeline/launch.h"
#include "rays/trace/cursor.h"
#include "runtime/ray_call.h"

namespace scoria::api {
namespace {

using rays::kNoShader;
using rays::Program;
using runtime::BindingTable;
using runtime::kGroupHandleBytes;

class RayPipeline final : public Pipeline {
 public:
  RayPipeline(PipelineCreation& creation, const VkRayTracingPipelineCreateInfoKHR& info)
      : Pipeline(creation), program_(gather_parts(creation, info)) {}

  const Program::Parts& parts() const { return program_.parts(); }

  void bind(CommandBuffer& commands) override { commands.state().ray_program = &program_; }

  std::vector<const spirv::Shader*> shaders() const override {
    std::vector<const spirv::Shader*> all;
    all.reserve(parts().shaders.size());
    for (const auto& shader : parts().shaders) all.push_back(&shader->shader());
    return all;
  }

  const routine::Routine* routine_of(const spirv::Shader& shader) override {
    for (const auto& each : parts().shaders) {
      if (&each->shader() == &shader) return &each->representative_routine();
    }
    return nullptr;
  }

 private:
  static Program::Parts gather_parts(PipelineCreation& creation, const VkRayTracingPipelineCreateInfoKHR& info);

  Program program_;
};

const RayPipeline& ray_pipeline(VkPipeline handle) {
  const auto* pipeline = dynamic_cast<const RayPipeline*>(&object_of<Pipeline>(handle));
  if (pipeline == nullptr) fail_invalid("a ray tracing pipeline is needed, and this is another kind");
  return *pipeline;
}

BindingTable table_of_general_shader(ShaderStage stage) {
  if (stage == ShaderStage::RayGeneration) return BindingTable::Generation;
  return stage == ShaderStage::Miss ? BindingTable::Miss : BindingTable::Callable;
}

rays::ShaderGroup make_group(const Program::Parts& parts, size_t number,
                             const VkRayTracingShaderGroupCreateInfoKHR& info) {
  Hash128 hash = hash128(&number, sizeof number);
  const auto take = [&](uint32_t index, VkShaderStageFlags allowed) {
    if (index == kNoShader) return index;
    if (index >= parts.shaders.size() || (stage_bit(parts.shaders[index]->shader().stage()) & allowed) == 0) {
      fail_invalid("shader %u does not suit its place in group %zu", index, number);
    }
    const Hash128 shader = parts.shaders[index]->shader().hash();
    hash = hash128(&shader, sizeof shader, hash);
    return index;
  };
  rays::ShaderGroup group;
  if (info.type == VK_RAY_TRACING_SHADER_GROUP_TYPE_GENERAL_KHR) {
    group.main = take(info.generalShader,
                      VK_SHADER_STAGE_RAYGEN_BIT_KHR | VK_SHADER_STAGE_MISS_BIT_KHR | VK_SHADER_STAGE_CALLABLE_BIT_KHR);
    if (group.main == kNoShader) fail_invalid("group %zu has no general shader", number);
    group.table = table_of_general_shader(parts.shaders[group.main]->shader().stage());
  } else {
    group.main = take(info.closestHitShader, VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR);
    group.any_hit = take(info.anyHitShader, VK_SHADER_STAGE_ANY_HIT_BIT_KHR);
    group.intersection = take(info.intersectionShader, VK_SHADER_STAGE_INTERSECTION_BIT_KHR);
  }
  std::memcpy(&group.key, &hash, sizeof group.key);
  // A replay may run under other settings than its capture, and those change the hashes.
  if (info.pShaderGroupCaptureReplayHandle != nullptr) {
    std::memcpy(&group.key, info.pShaderGroupCaptureReplayHandle, sizeof group.key);
  }
  group.key |= uint64_t{1} << 63;
  return group;
}

void link(const Program::Parts& library, const DebugName& pipeline_name, Program::Parts& parts) {
  const auto first_shader = static_cast<uint32_t>(parts.shaders.size());
  parts.shaders.insert(parts.shaders.end(), library.shaders.begin(), library.shaders.end());
  for (const runtime::ShaderUse& use : library.uses) parts.uses.emplace_back(use).pipeline_name = pipeline_name.share();
  for (rays::ShaderGroup group : library.groups) {
    for (uint32_t* shader : {&group.main, &group.any_hit, &group.intersection}) {
      if (*shader != kNoShader) *shader += first_shader;
    }
    parts.groups.push_back(group);
  }
}

Program::Parts RayPipeline::gather_parts(PipelineCreation& creation, const VkRayTracingPipelineCreateInfoKHR& info) {
  Program::Parts parts{.max_recursion_depth = info.maxPipelineRayRecursionDepth};
  if (parts.max_recursion_depth > rays::kMaxRecursionDepth) {
    fail_invalid("a depth of %u is past maxRayRecursionDepth", parts.max_recursion_depth);
  }
  if ((creation.flags() & VK_PIPELINE_CREATE_RAY_TRACING_SKIP_TRIANGLES_BIT_KHR) != 0) {
    parts.added_ray_flags |= rays::kSkipTriangles;
  }
  if ((creation.flags() & VK_PIPELINE_CREATE_RAY_TRACING_SKIP_AABBS_BIT_KHR) != 0) {
    parts.added_ray_flags |= rays::kSkipBoxes;
  }
  for (const VkPipelineShaderStageCreateInfo& stage : array_of(info.pStages, info.stageCount)) {
    if ((stage.stage & kRayStageBits) == 0) fail_invalid("shader stage 0x%x is no ray stage", stage.stage);
    StageShader shader = creation.make_shader(stage, info.layout);
    parts.shaders.push_back(std::make_shared<rays::RayShader>(std::move(shader.shader), creation.code_cache()));
    parts.uses.push_back(std::move(shader.use));
  }
  parts.groups.resize(info.groupCount);
  if (const VkPipelineLibraryCreateInfoKHR* libraries = info.pLibraryInfo) {
    for (const VkPipeline library : array_of(libraries->pLibraries, libraries->libraryCount)) {
      link(ray_pipeline(library).parts(), creation.pipeline_name(), parts);
    }
  }
  // The pipeline's own groups come first, but may name the shaders of its libraries.
  const auto groups = array_of(info.pGroups, info.groupCount);
  for (size_t number = 0; number < groups.size(); ++number)
    parts.groups[number] = make_group(parts, number, groups[number]);
  return parts;
}

VkResult create_ray_pipelines(Device& device, VkDeferredOperationKHR operation, VkPipelineCache cache, uint32_t count,
                              const VkRayTracingPipelineCreateInfoKHR* infos, const VkAllocationCallbacks* callbacks,
                              VkPipeline* pipelines) {
  return run_or_defer(operation, "vkCreateRayTracingPipelinesKHR", [=, &device] {
    return create_pipelines<RayPipeline>(device, cache, count, infos, callbacks, pipelines);
  });
}

void get_handles(Device& /*device*/, VkPipeline pipeline, uint32_t first, uint32_t count, size_t size_bytes,
                 void* data) {
  const std::vector<rays::ShaderGroup>& groups = ray_pipeline(pipeline).parts().groups;
  if (uint64_t{first} + count > groups.size() || size_t{count} * kGroupHandleBytes > size_bytes) {
    fail_invalid("%u of %zu groups, from %u on, do not fit in %zu bytes", count, groups.size(), first, size_bytes);
  }
  for (uint32_t index = 0; index < count; ++index) {
    const std::array<uint64_t, kGroupHandleBytes / sizeof(uint64_t)> handle{groups[first + index].key};
    std::memcpy(static_cast<std::byte*>(data) + size_t{index} * kGroupHandleBytes, handle.data(), sizeof handle);
  }
}

// The stack grows as it is needed, so no shader asks for any of the application's.
VkDeviceSize get_stack_size(Device& /*device*/, VkPipeline /*pipeline*/, uint32_t /*group*/,
                            VkShaderGroupShaderKHR /*shader*/) {
  return 0;
}
void set_stack_size(CommandBuffer& /*commands*/, uint32_t /*size_bytes*/) {}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateRayTracingPipelinesKHR, create_ray_pipelines),
                    SCORIA_ENTRY(vkGetRayTracingShaderGroupHandlesKHR, get_handles),
                    SCORIA_ENTRY(vkGetRayTracingCaptureReplayShaderGroupHandlesKHR, get_handles),
                    SCORIA_ENTRY(vkGetRayTracingShaderGroupStackSizeKHR, get_stack_size),
                    SCORIA_ENTRY(vkCmdSetRayTracingPipelineStackSizeKHR, set_stack_size))

}  // namespace

void fill_properties(VkPhysicalDeviceRayTracingPipelinePropertiesKHR& properties) {
  fill_output(properties, {
                              .shaderGroupHandleSize = kGroupHandleBytes,
                              .maxRayRecursionDepth = rays::kMaxRecursionDepth,
                              .maxShaderGroupStride = 1U << 16,
                              .shaderGroupBaseAlignment = kGroupHandleBytes,
                              .shaderGroupHandleCaptureReplaySize = kGroupHandleBytes,
                              .maxRayDispatchInvocationCount = rays::kMaxLaunchInvocations,
                              .shaderGroupHandleAlignment = 16,
                              .maxRayHitAttributeSize = runtime::kMaxHitAttributeBytes,
                          });
}

}  // namespace scoria::api
