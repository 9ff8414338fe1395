#pragma once

#include <string>

#include "gpu/pipelines.h"

// Shaders written in the test itself. A mistake in one throws, with the compiler's message.
namespace scoria::test {

struct GlslOptions {
  bool debug_info = false;  // OpLine and the source, under the name below
  std::string file_name = "test.glsl";
  uint32_t vulkan_version = VK_API_VERSION_1_2;  // SPIR-V 1.5, where `discard` is OpKill
};

// A source with no #version gets 460, with the usual extensions on: sized types, scalar layout, buffer references,
// subgroups, non-uniform indexing, multiview, demotion, ray tracing in ray stages, and ray queries where it declares
// one. Line numbers are those of `source`.
gpu::Spirv glsl(VkShaderStageFlagBits stage, const std::string& source, const GlslOptions& options = {});

gpu::Spirv vertex_shader(const std::string& source);
gpu::Spirv tessellation_control_shader(const std::string& source);
gpu::Spirv tessellation_evaluation_shader(const std::string& source);
gpu::Spirv geometry_shader(const std::string& source);
gpu::Spirv fragment_shader(const std::string& source);
gpu::Spirv compute_shader(const std::string& source);
gpu::Spirv ray_generation_shader(const std::string& source);
gpu::Spirv intersection_shader(const std::string& source);
gpu::Spirv any_hit_shader(const std::string& source);
gpu::Spirv closest_hit_shader(const std::string& source);
gpu::Spirv miss_shader(const std::string& source);
gpu::Spirv callable_shader(const std::string& source);

gpu::Spirv assemble(const std::string& spirv_assembly, uint32_t vulkan_version = VK_API_VERSION_1_2);

// Marks every function DontInline, which GLSL cannot say, so that even small ones are called.
gpu::Spirv without_inlining(gpu::Spirv code);
// Replaces variables by phis, as an optimiser does. The module need not be valid.
gpu::Spirv with_phis(const gpu::Spirv& code);

// Three vertices cover the viewport at depth 0.5. Location 0 is a vec2 that runs from 0 to 1 across it.
gpu::Spirv fullscreen_vertex_shader();

// Writes a vec4 expression to location 0: color_shader("vec4(1, 0, 0, 1)").
gpu::Spirv color_shader(const std::string& expression);

}  // namespace scoria::test
