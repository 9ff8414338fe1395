#pragma once

#include <memory>

#include "compiler/spirv/shader.h"
#include "runtime/shader_info.h"

namespace scoria::api {

class Device;

// A shader as one stage of a pipeline, or as a shader object.
struct StageShader {
  std::shared_ptr<const spirv::Shader> shader;
  runtime::ShaderUse use;
};

// What the device's features and the settings decide about a shader. `chain` may ask for a subgroup size.
spirv::ShaderInfo default_shader_info(const Device& device, VkShaderStageFlagBits stage, const void* chain);

// Leaves the names in `use` empty. Throws Error if the shader is refused.
StageShader make_stage_shader(std::shared_ptr<const spirv::Module> module, const spirv::ShaderInfo& info);

}  // namespace scoria::api
