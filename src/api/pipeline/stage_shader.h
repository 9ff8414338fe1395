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

// Throws Error unless it is a graphics stage that the device has.
ShaderStage graphics_stage_of(VkShaderStageFlagBits bit);

// The options of a shader that follow from the device's features and the settings. `chain` may ask for a subgroup size.
spirv::ShaderInfo default_shader_info(const Device& device, VkShaderStageFlagBits stage, const void* chain);

// Leaves the names in `use` empty. Throws Error if the shader is refused.
StageShader make_stage_shader(std::shared_ptr<const spirv::Module> module, const spirv::ShaderInfo& info);

}  // namespace scoria::api
