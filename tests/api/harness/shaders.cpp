#include "api/harness/shaders.h"

#include <glslang/Public/ResourceLimits.h>
#include <glslang/Public/ShaderLang.h>
#include <glslang/SPIRV/GlslangToSpv.h>
#include <spirv-tools/libspirv.hpp>
#include <spirv-tools/optimizer.hpp>

#include <stdexcept>

namespace scoria::test {
namespace {

EShLanguage language(VkShaderStageFlagBits stage) {
  switch (stage) {
    case VK_SHADER_STAGE_VERTEX_BIT: return EShLangVertex;
    case VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT: return EShLangTessControl;
    case VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT: return EShLangTessEvaluation;
    case VK_SHADER_STAGE_GEOMETRY_BIT: return EShLangGeometry;
    case VK_SHADER_STAGE_TASK_BIT_EXT: return EShLangTask;
    case VK_SHADER_STAGE_MESH_BIT_EXT: return EShLangMesh;
    case VK_SHADER_STAGE_FRAGMENT_BIT: return EShLangFragment;
    case VK_SHADER_STAGE_COMPUTE_BIT: return EShLangCompute;
    case VK_SHADER_STAGE_RAYGEN_BIT_KHR: return EShLangRayGen;
    case VK_SHADER_STAGE_INTERSECTION_BIT_KHR: return EShLangIntersect;
    case VK_SHADER_STAGE_ANY_HIT_BIT_KHR: return EShLangAnyHit;
    case VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR: return EShLangClosestHit;
    case VK_SHADER_STAGE_MISS_BIT_KHR: return EShLangMiss;
    case VK_SHADER_STAGE_CALLABLE_BIT_KHR: return EShLangCallable;
    default: throw std::invalid_argument("not a shader stage");
  }
}

struct Target {
  glslang::EShTargetLanguageVersion spirv_version;
  spv_target_env environment;
};

Target target_for(uint32_t vulkan_version) {
  switch (vulkan_version) {
    case VK_API_VERSION_1_0: return {glslang::EShTargetSpv_1_0, SPV_ENV_VULKAN_1_0};
    case VK_API_VERSION_1_1: return {glslang::EShTargetSpv_1_3, SPV_ENV_VULKAN_1_1};
    case VK_API_VERSION_1_2: return {glslang::EShTargetSpv_1_5, SPV_ENV_VULKAN_1_2};
    default: return {glslang::EShTargetSpv_1_6, SPV_ENV_VULKAN_1_3};
  }
}

std::string with_preamble(VkShaderStageFlagBits stage, const std::string& source) {
  if (source.find("#version") != std::string::npos) return source;
  std::string text = "#version 460\n";
  for (const char* extension :
       {"EXT_shader_explicit_arithmetic_types", "EXT_shader_16bit_storage", "EXT_shader_8bit_storage",
        "EXT_shader_atomic_int64", "EXT_scalar_block_layout", "EXT_buffer_reference2", "EXT_nonuniform_qualifier",
        "EXT_multiview", "EXT_demote_to_helper_invocation", "EXT_samplerless_texture_functions",
        "KHR_shader_subgroup_vote", "KHR_shader_subgroup_ballot", "KHR_shader_subgroup_arithmetic",
        "KHR_shader_subgroup_shuffle", "KHR_shader_subgroup_shuffle_relative", "KHR_shader_subgroup_clustered",
        "KHR_shader_subgroup_quad"}) {
    text += std::string("#extension GL_") + extension + " : enable\n";
  }
  if (stage >= VK_SHADER_STAGE_RAYGEN_BIT_KHR) text += "#extension GL_EXT_ray_tracing : enable\n";
  if (source.find("rayQueryEXT") != std::string::npos) text += "#extension GL_EXT_ray_query : enable\n";
  return text + "#line 1\n" + source;
}

}  // namespace

gpu::Spirv glsl(VkShaderStageFlagBits stage, const std::string& source, const GlslOptions& options) {
  // Never finalised: the tables of built-in functions take far longer to make than a shader to compile.
  [[maybe_unused]] static const bool initialized = glslang::InitializeProcess();

  const std::string text = with_preamble(stage, source);
  const char* const characters = text.c_str();
  const char* const name = options.file_name.c_str();
  const auto messages = static_cast<EShMessages>(EShMsgSpvRules | EShMsgVulkanRules |
                                                 (options.debug_info ? EShMsgDebugInfo : EShMsgDefault));
  constexpr int kDefaultVersion = 100;

  glslang::TShader shader(language(stage));
  shader.setStringsWithLengthsAndNames(&characters, nullptr, &name, 1);
  shader.setEnvInput(glslang::EShSourceGlsl, language(stage), glslang::EShClientVulkan, kDefaultVersion);
  shader.setEnvClient(glslang::EShClientVulkan, static_cast<glslang::EShTargetClientVersion>(options.vulkan_version));
  shader.setEnvTarget(glslang::EShTargetSpv, target_for(options.vulkan_version).spirv_version);
  if (!shader.parse(GetDefaultResources(), kDefaultVersion, false, messages)) {
    throw std::runtime_error(shader.getInfoLog());
  }
  glslang::TProgram program;
  program.addShader(&shader);
  if (!program.link(messages)) throw std::runtime_error(program.getInfoLog());

  glslang::SpvOptions spirv_options;
  spirv_options.generateDebugInfo = options.debug_info;
  gpu::Spirv code;
  glslang::GlslangToSpv(*program.getIntermediate(language(stage)), code, &spirv_options);
  return code;
}

gpu::Spirv vertex_shader(const std::string& source) { return glsl(VK_SHADER_STAGE_VERTEX_BIT, source); }

gpu::Spirv tessellation_control_shader(const std::string& source) {
  return glsl(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, source);
}

gpu::Spirv tessellation_evaluation_shader(const std::string& source) {
  return glsl(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, source);
}

gpu::Spirv geometry_shader(const std::string& source) { return glsl(VK_SHADER_STAGE_GEOMETRY_BIT, source); }
gpu::Spirv fragment_shader(const std::string& source) { return glsl(VK_SHADER_STAGE_FRAGMENT_BIT, source); }
gpu::Spirv compute_shader(const std::string& source) { return glsl(VK_SHADER_STAGE_COMPUTE_BIT, source); }

gpu::Spirv ray_generation_shader(const std::string& source) { return glsl(VK_SHADER_STAGE_RAYGEN_BIT_KHR, source); }
gpu::Spirv intersection_shader(const std::string& source) { return glsl(VK_SHADER_STAGE_INTERSECTION_BIT_KHR, source); }
gpu::Spirv any_hit_shader(const std::string& source) { return glsl(VK_SHADER_STAGE_ANY_HIT_BIT_KHR, source); }
gpu::Spirv closest_hit_shader(const std::string& source) { return glsl(VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR, source); }
gpu::Spirv miss_shader(const std::string& source) { return glsl(VK_SHADER_STAGE_MISS_BIT_KHR, source); }
gpu::Spirv callable_shader(const std::string& source) { return glsl(VK_SHADER_STAGE_CALLABLE_BIT_KHR, source); }

gpu::Spirv assemble(const std::string& spirv_assembly, uint32_t vulkan_version) {
  spvtools::SpirvTools tools(target_for(vulkan_version).environment);
  std::string errors;
  tools.SetMessageConsumer([&](spv_message_level_t, const char*, const spv_position_t& position, const char* message) {
    errors += "line " + std::to_string(position.line + 1) + ": " + message + "\n";
  });
  gpu::Spirv code;
  if (!tools.Assemble(spirv_assembly, &code)) throw std::runtime_error(errors);
  return code;
}

gpu::Spirv without_inlining(gpu::Spirv code) {
  constexpr size_t kHeaderWords = 5;
  constexpr uint32_t kOpFunction = 54;
  constexpr uint32_t kDontInline = 2;
  for (size_t at = kHeaderWords; at < code.size(); at += code[at] >> 16) {
    if ((code[at] & 0xFFFF) == kOpFunction) code[at + 3] = kDontInline;
  }
  return code;
}

gpu::Spirv with_phis(const gpu::Spirv& code) {
  spvtools::Optimizer optimizer(SPV_ENV_VULKAN_1_3);
  optimizer.RegisterPass(spvtools::CreateSSARewritePass()).RegisterPass(spvtools::CreateBlockMergePass());
  gpu::Spirv optimized;
  if (!optimizer.Run(code.data(), code.size(), &optimized, {}, true)) throw std::runtime_error("it has no SSA form");
  return optimized;
}

gpu::Spirv fullscreen_vertex_shader() {
  return vertex_shader(R"(
    layout(location = 0) out vec2 uv;
    void main() {
      uv = vec2(gl_VertexIndex & 2, (gl_VertexIndex & 1) * 2);
      gl_Position = vec4(uv * 2 - 1, 0.5, 1);
    })");
}

gpu::Spirv color_shader(const std::string& expression) {
  return fragment_shader("layout(location = 0) out vec4 color; void main() { color = " + expression + "; }");
}

}  // namespace scoria::test
