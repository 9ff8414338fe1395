#pragma once

#include <memory>
#include <utility>

#include "api/pipeline/stage_shader.h"
#include "compute/kernel.h"

namespace scoria::api {

// What a compute pipeline or a compute shader object binds.
class ComputeProgram {
 public:
  ComputeProgram(StageShader stage, std::shared_ptr<routine::CodeCache> code_cache)
      : kernel_(std::move(stage.shader), std::move(code_cache)), use_(std::move(stage.use)) {
    shaders_.stages[ShaderStage::Compute] = &use_;
  }
  ComputeProgram(const ComputeProgram&) = delete;
  ComputeProgram& operator=(const ComputeProgram&) = delete;

  const compute::Kernel& kernel() const { return kernel_; }
  const runtime::ShaderSet& shaders() const { return shaders_; }

 private:
  compute::Kernel kernel_;
  runtime::ShaderUse use_;
  runtime::ShaderSet shaders_{};
};

}  // namespace scoria::api
