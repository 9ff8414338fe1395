#include <vector>

#include "api/command/command_buffer.h"
#include "api/device/device.h"
#include "api/pipeline/compute_program.h"
#include "api/pipeline/pipeline.h"
#include "api/registry/entry_point.h"
#include "base/error.h"

namespace scoria::api {
namespace {

StageShader compute_shader(PipelineCreation& creation, const VkComputePipelineCreateInfo& info) {
  if (info.stage.stage != VK_SHADER_STAGE_COMPUTE_BIT) fail_invalid("a compute pipeline needs a compute shader");
  return creation.make_shader(info.stage, info.layout);
}

class ComputePipeline final : public Pipeline {
 public:
  ComputePipeline(PipelineCreation& creation, const VkComputePipelineCreateInfo& info)
      : Pipeline(creation), program_(compute_shader(creation, info), creation.code_cache()) {}

  void bind(CommandBuffer& commands) override { commands.state().compute_program = &program_; }
  std::vector<const spirv::Shader*> shaders() const override { return {&program_.kernel().shader()}; }
  const routine::Routine* routine_of(const spirv::Shader& /*shader*/) override {
    return &program_.kernel().representative_routine();
  }

 private:
  ComputeProgram program_;
};

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateComputePipelines,
                                 create_pipelines<ComputePipeline, VkComputePipelineCreateInfo>))

}  // namespace
}  // namespace scoria::api
