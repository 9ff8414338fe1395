// Mesh draws that are generated, or take addresses.

#include <cstddef>

#include "api/indirect/indirect_gpu.h"

namespace scoria::test {
namespace {

// As point_info, with a point for each workgroup. The last channel is the grid's height.
Pipeline mesh_pipeline(Gpu& gpu, uint32_t shade) {
  GraphicsPipelineInfo info = IndirectGpu::point_info(shade);
  static const Spirv mesh = glsl(VK_SHADER_STAGE_MESH_BIT_EXT, R"(#extension GL_EXT_mesh_shader : require
    layout(points, max_vertices = 1, max_primitives = 1) out;
    layout(push_constant) uniform Constants { uint shift; uint mark; };
    layout(location = 0) flat out uvec3 marks[];
    void main() {
      SetMeshOutputsEXT(1, 1);
      gl_MeshVerticesEXT[0].gl_Position = vec4((gl_WorkGroupID.x + 2 * gl_DrawID + shift + 0.5) / 8 - 1, 0, 0, 1);
      gl_MeshVerticesEXT[0].gl_PointSize = 1;
      marks[0] = uvec3(mark, gl_DrawID, gl_NumWorkGroups.y);
      gl_PrimitivePointIndicesEXT[0] = 0;
    })");
  info.vertex = mesh;
  info.dynamic_states.clear();
  info.adjust = [](GraphicsPipelineState& state) { state.stages.at(0).stage = VK_SHADER_STAGE_MESH_BIT_EXT; };
  return gpu.graphics_pipeline(info);
}

}  // namespace

TEST_CASE("mesh draws are generated, and take addresses") {
  struct Sequence {
    uint32_t pipeline;
    uint32_t shift;
    VkDrawIndirectCountIndirectCommandEXT counted;
    VkDrawMeshTasksIndirectCommandEXT grid;
  };
  IndirectGpu gpu({{"VK_EXT_mesh_shader", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MESH_SHADER_FEATURES_EXT}});
  const Pipeline pipeline = mesh_pipeline(gpu, 10);
  const Buffer grids = gpu.buffer(Words{1, 3, 1, 9, 2, 4, 1, 9, 1, 5, 1, 9});
  GeneratedCommandsInfo info{.stages = VK_SHADER_STAGE_MESH_BIT_EXT | VK_SHADER_STAGE_FRAGMENT_BIT,
                             .tokens = {{GPU_TOKEN(EXECUTION_SET)},
                                        {GPU_TOKEN(PUSH_CONSTANT), offsetof(Sequence, shift), 0},
                                        {GPU_TOKEN(SEQUENCE_INDEX), offsetof(Sequence, shift), 4},
                                        {GPU_TOKEN(DRAW_MESH_TASKS), offsetof(Sequence, grid)}},
                             .stride_bytes = sizeof(Sequence),
                             .layout = pipeline.layout,
                             .pipelines = {pipeline, mesh_pipeline(gpu, 20)},
                             .sequences = gpu.buffer<Sequence>({{1, 1, {grids.address, 16, 3}, {2, 2, 1}},
                                                                {0, 9, {grids.address + 32, 16, 1}, {1, 1, 1}}}),
                             .max_draw_count = 2};
  const auto generate = [&] {
    const GeneratedCommands generated(gpu, info);
    return gpu.draw_row(pipeline, [&](Commands commands) { generated.execute(commands); });
  };
  CHECK(generate() == row_with({{1, {20, 0, 0, 2}}, {2, {20, 0, 0, 2}}, {9, {10, 1, 0, 1}}}));
  info.tokens.back() = {GPU_TOKEN(DRAW_MESH_TASKS_COUNT), offsetof(Sequence, counted)};
  CHECK(generate() == row_with({{1, {20, 0, 0, 3}}, {3, {20, 0, 1, 4}}, {4, {20, 0, 1, 4}}, {9, {10, 1, 0, 5}}}));

  const VkDrawIndirect2InfoKHR two{VK_STRUCTURE_TYPE_DRAW_INDIRECT_2_INFO_KHR, nullptr, strided(range_of(grids), 32), 0,
                                   2};
  const VkDrawIndirectCount2InfoKHR counted{VK_STRUCTURE_TYPE_DRAW_INDIRECT_COUNT_2_INFO_KHR,
                                            nullptr,
                                            strided(range_of(grids, 16), 16),
                                            0,
                                            range_of(grids, 0, 4),
                                            0,
                                            2};
  const auto draw = [&](Commands commands) {
    VK_FUNCTION(gpu, vkCmdDrawMeshTasksIndirect2EXT)(commands, &two);
    commands.push(pipeline, 8U);
    VK_FUNCTION(gpu, vkCmdDrawMeshTasksIndirectCount2EXT)(commands, &counted);
  };
  CHECK(gpu.draw_row(pipeline, draw) ==
        row_with({{0, {10, 0, 0, 3}}, {2, {10, 0, 1, 5}}, {8, {10, 0, 0, 4}}, {9, {10, 0, 0, 4}}}));
}

}  // namespace scoria::test
