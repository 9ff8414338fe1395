// Which task and mesh workgroups a draw runs, and in what order.

#include "api/mesh/mesh_gpu.h"

namespace scoria::test {

TEST_CASE("mesh workgroups get their task's payload, and are drawn in order") {
  // So many payloads of this size are queued in several parts, with tiles rendered in between.
  constexpr uint32_t kTasks = 11 * 10 * 10;
  constexpr uint32_t kWidth = 509;
  const std::string payload =
      "struct Payload { uint task; uint words[4094]; bool is_odd; };"
      "taskPayloadSharedEXT Payload payload;";
  MeshGpu gpu;
  const Pipeline pipeline = gpu.words_pipeline({.task = task_shader(payload + R"(
        layout(local_size_x = 20) in;
        shared uint sum;
        void main() {
          uint task = (gl_WorkGroupID.z * gl_NumWorkGroups.y + gl_WorkGroupID.y) * gl_NumWorkGroups.x + gl_WorkGroupID.x;
          if (LOCAL == 19) sum = 0;
          barrier();
          atomicAdd(sum, LOCAL);
          payload.words[200 * LOCAL] = task + LOCAL;
          barrier();
          if (LOCAL == 17) {
            payload.task = task + sum - 190;
            payload.is_odd = task % 2 == 1;
          }
          EmitMeshTasksEXT(task % 4, task == 700 ? 900 : 2, task % 5 == 4 ? 0 : 1 + task % 2);
        })"),
                                                .mesh = point_shader(kWidth, payload, R"(
        uvec3 id = gl_WorkGroupID;
        pixel = (payload.task + 7 * id.x + 3 * id.y + id.z) % WIDTH;
        words = uvec4(payload.task, id.x << 20 | id.y << 4 | id.z, payload.words[200 * (id.y % 20)],
                      gl_NumWorkGroups.x + (payload.is_odd ? 10 : 0));)")});

  std::vector<Words> expected(kWidth);
  for (uint32_t task = 0; task < kTasks; ++task) {
    const uint32_t width = task % 4;
    const uint32_t height = task == 700 ? 900 : 2;
    const uint32_t depth = task % 5 == 4 ? 0 : 1 + task % 2;
    for (uint32_t number = 0; number < width * height * depth; ++number) {
      const uint32_t x = number % width;
      const uint32_t y = number / width % height;
      const uint32_t z = number / width / height;
      expected[(task + 7 * x + 3 * y + z) % kWidth] = {task, x << 20 | y << 4 | z, task + y % 20,
                                                       width + task % 2 * 10};
    }
  }
  CHECK(gpu.render_words({.width = kWidth}, pipeline, [&](Commands commands) { gpu.draw(commands, 11, 10, 10); }) ==
        expected);
}

TEST_CASE("indirect mesh draws have their numbers, in each view") {
  MeshGpu gpu({.validate = false});  // the layer does not know that a count may be capped by the buffer's end
  const Pipeline pipeline = gpu.words_pipeline({.mesh = point_shader(6, "", R"(
        pixel = 2 * gl_DrawID + gl_WorkGroupID.y;
        words = uvec4(gl_NumWorkGroups, 1 + gl_ViewIndex);)"),
                                                .view_mask = 0b101});
  const Buffer records = gpu.buffer(std::vector<uint32_t>{99, 3, 2, 1, 99, 4, 2, 0, 99, 1, 1, 5});
  const auto check_draws = [&](bool has_last, const Recorder& draws) {
    std::vector<Words> expected(18);
    for (const uint32_t view : {0U, 2U}) {
      expected[6 * view] = expected[6 * view + 1] = {3, 2, 1, 1 + view};
      if (has_last) expected[6 * view + 4] = {1, 1, 5, 1 + view};
    }
    CHECK(gpu.render_words({.width = 6, .layers = 3}, pipeline, draws, 0b101) == expected);
  };
  check_draws(true,
              [&](Commands commands) { VK_FUNCTION(gpu, vkCmdDrawMeshTasksIndirectEXT)(commands, records, 4, 3, 16); });
  const Buffer counts = gpu.buffer(std::vector<uint32_t>{2, 1000});
  const auto draw_counted = VK_FUNCTION(gpu, vkCmdDrawMeshTasksIndirectCountEXT);
  check_draws(false, [&](Commands commands) { draw_counted(commands, records, 4, counts, 0, 3, 16); });
  check_draws(false, [&](Commands commands) { draw_counted(commands, records, 4, counts, 4, 1, 16); });
  check_draws(true, [&](Commands commands) { draw_counted(commands, records, 4, counts, 4, 1000, 16); });
}

TEST_CASE("queries count task and mesh invocations and primitives, unless a condition skips the draw") {
  VkPhysicalDeviceConditionalRenderingFeaturesEXT conditions{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_CONDITIONAL_RENDERING_FEATURES_EXT, nullptr, VK_TRUE};
  MeshGpu gpu({.extensions = {VK_EXT_CONDITIONAL_RENDERING_EXTENSION_NAME}, .features = &conditions});
  const Pipeline pipeline = gpu.words_pipeline(
      {.task = task_shader("layout(local_size_x = 5) in; void main() { EmitMeshTasksEXT(gl_WorkGroupID.x, 1, 1); }"),
       .mesh = point_shader(1, "layout(local_size_x = 3, local_size_y = 7) in;", "pixel = 0; words = uvec4(1);")});
  const VkQueryPool statistics = gpu.query_pool(VK_QUERY_TYPE_PIPELINE_STATISTICS, 1,
                                                VK_QUERY_PIPELINE_STATISTIC_FRAGMENT_SHADER_INVOCATIONS_BIT |
                                                    VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT |
                                                    VK_QUERY_PIPELINE_STATISTIC_TASK_SHADER_INVOCATIONS_BIT_EXT |
                                                    VK_QUERY_PIPELINE_STATISTIC_MESH_SHADER_INVOCATIONS_BIT_EXT);
  const VkQueryPool primitives = gpu.query_pool(VK_QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT, 1);
  const Buffer zero = gpu.buffer(4, VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT);
  gpu.render_words({}, pipeline, [&](Commands commands) {
    gpu.draw(commands, 3);
    for (VkQueryPool pool : {statistics, primitives}) vkCmdBeginQuery(commands, pool, 0, 0);
    gpu.draw(commands, 5);
    gpu.draw(commands, 1);
    const VkConditionalRenderingBeginInfoEXT condition{VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT, nullptr,
                                                       zero};
    VK_FUNCTION(gpu, vkCmdBeginConditionalRenderingEXT)(commands, &condition);
    gpu.draw(commands, 9);
    VK_FUNCTION(gpu, vkCmdEndConditionalRenderingEXT)(commands);
    for (VkQueryPool pool : {statistics, primitives}) vkCmdEndQuery(commands, pool, 0);
  });
  // Five tasks launch 0 + 1 + 2 + 3 + 4 workgroups, and the sixth none.
  CHECK(gpu.query_results(statistics, 1, 4) == std::vector<uint64_t>{10, 0, uint64_t{6} * 5, uint64_t{10} * 21});
  CHECK(gpu.query_results(primitives, 1) == std::vector<uint64_t>{10});
}

TEST_CASE("counts of workgroups past the limits are clamped") {
  MeshGpu gpu({.validate = false});
  const Buffer most = gpu.buffer(8);
  const Pipeline pipeline = gpu.words_pipeline({.task = task_shader(R"(
        layout(push_constant) uniform Push { uvec3 counts; };
        void main() { EmitMeshTasksEXT(counts.x, counts.y, counts.z); })"),
                                                .mesh = mesh_shader(R"(
        layout(points, max_vertices = 1, max_primitives = 1) out;
        layout(binding = 0) buffer Most { uint count; uint id; };
        void main() { if (gl_WorkGroupID.y + 1 == gl_NumWorkGroups.y) { count = gl_NumWorkGroups.y; id = gl_WorkGroupID.y; } })"),
                                                .bindings = {most}});
  gpu.render_words({}, pipeline, [&](Commands commands) {
    for (const Words& counts : {Words{1, ~0U, 1}, Words{~0U, ~0U, 0}}) {
      commands.push(pipeline, counts);
      gpu.draw(commands);
    }
  });
  CHECK(most.read<uint32_t>() == std::vector<uint32_t>{65536, 65535});
}

}  // namespace scoria::test
