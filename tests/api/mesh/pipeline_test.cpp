// The ways to make and bind task and mesh shaders.

#include "api/mesh/mesh_gpu.h"

namespace scoria::test {

TEST_CASE("task and mesh shaders have subgroups of the size that they ask for") {
  MeshGpu gpu;
  const std::string payload = "taskPayloadSharedEXT uvec2 payload; layout(local_size_x = 64) in;";
  const Spirv task = task_shader(payload + R"(void main() {
    uint sum = subgroupAdd(LOCAL);
    if (LOCAL == 63) payload = uvec2(sum, gl_NumSubgroups);
    EmitMeshTasksEXT(1, 1, 1);
  })");
  const Spirv mesh = point_shader(1, payload + "shared uint last;", R"(
    uint sum = subgroupAdd(LOCAL);
    if (LOCAL == 63) last = sum;
    barrier();
    pixel = 0;
    words = uvec4(payload, last, gl_SubgroupSize);)");
  const auto last_sum = [](uint32_t size) { return size * (127 - size) / 2; };
  for (const auto& sizes : {std::array{8U, 32U}, {32U, 8U}}) {
    std::array<VkPipelineShaderStageRequiredSubgroupSizeCreateInfo, 2> required{};
    const auto require_sizes = [&](GraphicsPipelineState& state) {
      for (size_t stage = 0; stage < 2; ++stage) {
        required[stage] = {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_REQUIRED_SUBGROUP_SIZE_CREATE_INFO, nullptr,
                           sizes[stage]};
        state.stages[stage].pNext = &required[stage];
      }
    };
    const Pipeline pipeline = gpu.words_pipeline({.task = task, .mesh = mesh, .adjust = require_sizes});
    CHECK(gpu.render_words({}, pipeline, [&](Commands commands) { gpu.draw(commands); }).at(0) ==
          Words{last_sum(sizes[0]), 64 / sizes[0], last_sum(sizes[1]), sizes[1]});
  }
}

TEST_CASE("task and mesh shaders take derivatives") {
  VkPhysicalDeviceComputeShaderDerivativesFeaturesKHR derivatives{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_COMPUTE_SHADER_DERIVATIVES_FEATURES_KHR, nullptr, VK_TRUE, VK_TRUE};
  MeshGpu gpu(
      {.extensions = {VK_KHR_COMPUTE_SHADER_DERIVATIVES_EXTENSION_NAME}, .features = &derivatives, .validate = false});
  // Debian 12's glslang has the execution mode and the instructions only for compute shaders.
  const std::string declarations = R"(
    #extension GL_EXT_spirv_intrinsics : require
    spirv_execution_mode(capabilities = [5288], 5289);
    spirv_instruction(id = 210) float across(float value);
    spirv_instruction(id = 211) float down(float value);
    layout(local_size_x = 8, local_size_y = 4) in;
    taskPayloadSharedEXT uvec2 payload;
    uvec2 slopes(uint scale) {
      float value = scale * (gl_LocalInvocationID.x + 10 * gl_LocalInvocationID.y);
      return uvec2(across(value), down(value));
    })";
  const Pipeline pipeline = gpu.words_pipeline(
      {.task = task_shader(
           declarations +
           "void main() { uvec2 own = slopes(2); if (LOCAL == 30) payload = own; EmitMeshTasksEXT(1, 1, 1); }"),
       .mesh = point_shader(1, declarations, "pixel = 0; words = uvec4(payload, slopes(3));")});
  CHECK(gpu.render_words({}, pipeline, [&](Commands commands) { gpu.draw(commands); }).at(0) == Words{2, 20, 3, 30});
}

TEST_CASE("a subgroup of a mesh workgroup may spin until a later one has run") {
  MeshGpu gpu;
  const Pipeline pipeline =
      gpu.words_pipeline({.mesh = point_shader(1, "layout(local_size_x = 64) in; shared uint flag;", R"(
    if (LOCAL == 0) flag = 0;
    barrier();
    if (LOCAL == 63) atomicExchange(flag, 5);
    uint seen = 0;
    while (LOCAL == 0 && seen == 0) seen = atomicOr(flag, 0);
    barrier();
    pixel = 0;
    words = uvec4(seen);)")});
  CHECK(gpu.render_words({}, pipeline, [&](Commands commands) { gpu.draw(commands, 2); }).at(0) == Words{5, 5, 5, 5});
}

TEST_CASE("a mesh pipeline links from libraries without vertex input, and lists its executables") {
  VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR executables{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_EXECUTABLE_PROPERTIES_FEATURES_KHR, nullptr, VK_TRUE};
  VkPhysicalDeviceGraphicsPipelineLibraryFeaturesEXT libraries{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_GRAPHICS_PIPELINE_LIBRARY_FEATURES_EXT, &executables, VK_TRUE};
  MeshGpu gpu({.extensions = {VK_KHR_PIPELINE_LIBRARY_EXTENSION_NAME, VK_EXT_GRAPHICS_PIPELINE_LIBRARY_EXTENSION_NAME,
                              VK_KHR_PIPELINE_EXECUTABLE_PROPERTIES_EXTENSION_NAME},
               .features = &libraries,
               .validate = false});  // Debian 12's layer reads the state that must be ignored
  VkGraphicsPipelineLibraryCreateInfoEXT subsets{VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT, nullptr,
                                                 VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT |
                                                     VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT};
  const Pipeline library =
      gpu.words_pipeline({.task = task_shader("void main() { EmitMeshTasksEXT(2, 1, 1); }"),
                          .mesh = point_shader(2, "", "pixel = gl_WorkGroupID.x; words = uvec4(3 + pixel);"),
                          .flags = VK_PIPELINE_CREATE_LIBRARY_BIT_KHR,
                          .next = &subsets,
                          .adjust = [](GraphicsPipelineState& state) {
                            state.vertex_attributes = {{.location = 1000}};
                            state.stages.pop_back();
                          }});
  VkPipelineLibraryCreateInfoKHR link{VK_STRUCTURE_TYPE_PIPELINE_LIBRARY_CREATE_INFO_KHR, nullptr, 1, &library.handle};
  subsets.pNext = &link;
  subsets.flags = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT |
                  VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT;
  const Pipeline pipeline =
      gpu.words_pipeline({.flags = VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR, .next = &subsets});

  const VkPipelineInfoKHR info{VK_STRUCTURE_TYPE_PIPELINE_INFO_KHR, nullptr, pipeline};
  std::vector<VkPipelineExecutablePropertiesKHR> all(4, {VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_PROPERTIES_KHR});
  uint32_t count = 4;
  VK_CHECK(VK_FUNCTION(gpu, vkGetPipelineExecutablePropertiesKHR)(gpu, &info, &count, all.data()));
  CHECK(count == 3);
  for (uint32_t index = 0; index < 2; ++index) {
    CHECK(all[index].stages == (index == 0 ? VK_SHADER_STAGE_TASK_BIT_EXT : VK_SHADER_STAGE_MESH_BIT_EXT));
    const VkPipelineExecutableInfoKHR executable{VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INFO_KHR, nullptr, pipeline,
                                                 index};
    VK_CHECK(VK_FUNCTION(gpu, vkGetPipelineExecutableStatisticsKHR)(gpu, &executable, &count, nullptr));
    CHECK(count != 0);
  }
  CHECK(gpu.render_words({.width = 2}, pipeline, [&](Commands commands) { gpu.draw(commands); }) ==
        std::vector<Words>{{3, 3, 3, 3}, {4, 4, 4, 4}});
}

TEST_CASE("a mesh shader object runs with and without a task shader") {
  VkPhysicalDeviceShaderObjectFeaturesEXT objects{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_OBJECT_FEATURES_EXT, nullptr,
                                                  VK_TRUE};
  MeshGpu gpu({.extensions = {VK_EXT_SHADER_OBJECT_EXTENSION_NAME}, .features = &objects, .validate = false});
  const auto make = [&](VkShaderStageFlagBits stage, const Spirv& code, VkShaderCreateFlagsEXT flags) {
    const VkShaderCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
                                     .flags = flags,
                                     .stage = stage,
                                     .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
                                     .codeSize = code.size() * sizeof(uint32_t),
                                     .pCode = code.data(),
                                     .pName = "main"};
    VkShaderEXT shader = VK_NULL_HANDLE;
    VK_CHECK(VK_FUNCTION(gpu, vkCreateShadersEXT)(gpu, 1, &info, nullptr, &shader));
    gpu.defer([&gpu, shader] { VK_FUNCTION(gpu, vkDestroyShaderEXT)(gpu, shader, nullptr); });
    return shader;
  };
  const Spirv counting = mesh_shader(R"(
    layout(points, max_vertices = 1, max_primitives = 1) out;
    layout(buffer_reference) buffer Sum { uint value; };
    layout(push_constant) uniform Push { Sum sum; };
    void main() { atomicAdd(sum.value, gl_NumWorkGroups.x); })");
  const std::array stages{VK_SHADER_STAGE_TASK_BIT_EXT, VK_SHADER_STAGE_MESH_BIT_EXT};
  const std::array with_task{make(stages[0], task_shader("void main() { EmitMeshTasksEXT(10, 1, 1); }"), 0),
                             make(stages[1], counting, 0)};
  const std::array alone{VkShaderEXT{}, make(stages[1], counting, VK_SHADER_CREATE_NO_TASK_SHADER_BIT_EXT)};
  const Buffer sum = gpu.buffer(4);
  const VkPipelineLayout layout = gpu.pipeline_layout({});
  gpu.render(1, 1, [&](Commands commands) {
    vkCmdSetRasterizerDiscardEnable(commands, VK_TRUE);
    vkCmdPushConstants(commands, layout, VK_SHADER_STAGE_MESH_BIT_EXT, 0, sizeof sum.address, &sum.address);
    for (const auto& shaders : {with_task, alone}) {
      VK_FUNCTION(gpu, vkCmdBindShadersEXT)(commands, 2, stages.data(), shaders.data());
      gpu.draw(commands, 3);
    }
  });
  CHECK(sum.read<uint32_t>().at(0) == 3 * 10 * 10 + 3 * 3);
}

TEST_CASE("a draw of the wrong kind for its shaders is refused") {
  const ProcessResult child = in_child_process({}, [] {
    MeshGpu gpu({.validate = false});
    const Pipeline meshes = gpu.words_pipeline({.mesh = point_shader(1, "", "pixel = 0; words = uvec4(1);")});
    const Pipeline vertices = gpu.words_pipeline({.vertex = fullscreen_vertex_shader()});
    CHECK_THROWS(gpu.render_words({}, meshes, [](Commands commands) { vkCmdDraw(commands, 3, 1, 1, 0); }));
    CHECK_THROWS(gpu.render_words({}, vertices, [&](Commands commands) { gpu.draw(commands); }));
  });
  CHECK(contains(child.errors, "a mesh shader is bound, and no vertex shader"));
  CHECK(contains(child.errors, "no mesh shader is bound"));
}

}  // namespace scoria::test
