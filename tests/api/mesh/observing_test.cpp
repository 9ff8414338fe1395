// Loss reports, checks, printing, poison, the trace, the profile and coverage, for task and mesh shaders.

#include <cstdio>
#include <filesystem>

#include "api/harness/invocation_counter.h"
#include "api/mesh/mesh_gpu.h"

namespace scoria::test {
namespace {

// Each statement is in line 2 of its shader.
const std::string kDeclarations =
    "layout(local_size_x = 40) in; layout(buffer_reference) buffer Word { uint value; };"
    "layout(push_constant) uniform Push { Word word; uint is_bad; }; shared uint sums[40];"
    "struct Payload { uint words[40]; }; taskPayloadSharedEXT Payload payload;";
const std::string kMeshDeclarations = "layout(points, max_vertices = 2, max_primitives = 2) out;";

// Three draws of two tasks, each of which launches two meshes. Only the second draw has `is_bad`, and a null `word`.
VkResult run_statements(const std::string& in_task, const std::string& in_mesh, const std::string& extension = "") {
  MeshGpu gpu({.validate = false});
  const Pipeline pipeline = gpu.graphics_pipeline(
      {.task = task_shader(extension + kDeclarations + "void main() {\n" + in_task + "\nEmitMeshTasksEXT(2, 1, 1); }"),
       .mesh = mesh_shader(extension + kDeclarations + kMeshDeclarations + "void main() {\n" + in_mesh + "\n}")});
  const Buffer word = gpu.buffer(4);
  const Image target = gpu.image({});
  return gpu.try_run([&](Commands commands) {
    commands.begin_rendering({.colors = {target}});
    commands.bind(pipeline);
    for (const bool is_bad : {false, true, false}) {
      commands.push(pipeline, std::array<uint64_t, 2>{is_bad ? 0 : word.address, is_bad ? 1U : 0U});
      gpu.draw(commands, 2);
    }
    commands.end_rendering();
  });
}

void check_parts(const std::string& text, const std::vector<std::string>& parts) {
  for (const std::string& part : parts) {
    INFO(part << " in " << text);
    CHECK(contains(text, part));
  }
}

}  // namespace

TEST_CASE("a task or mesh shader that hangs or faults is reported with its draw and line") {
  const ProcessResult hangs = in_child_process({"SCORIA_TIMEOUT_MS=100"}, [] {
    CHECK(run_statements("while (is_bad != 0) sums[0] += 1;", "") == VK_ERROR_DEVICE_LOST);
    CHECK(run_statements("", "while (is_bad != 0) sums[0] += 1;") == VK_ERROR_DEVICE_LOST);
  });
  check_parts(hangs.errors, {"timeout: the task shader", "timeout: the mesh shader",
                             "vkCmdDrawMeshTasksEXT, draw number 2", "stage.glsl:2"});
  const ProcessResult faults = in_child_process({}, [] {
    CHECK(run_statements("word.value = 1;", "") == VK_ERROR_DEVICE_LOST);
    CHECK(run_statements("", "SetMeshOutputsEXT(word.value, 0);") == VK_ERROR_DEVICE_LOST);
  });
  check_parts(faults.errors, {"the task shader wrote 4 bytes at address 0x0", "the mesh shader read 4 bytes",
                              "vkCmdDrawMeshTasksEXT, draw number 2", "stage.glsl:2"});
  CHECK(!contains(hangs.errors + faults.errors, "draw number 3"));
}

TEST_CASE("the checks follow the workgroups of task and mesh shaders") {
  const ProcessResult clean = in_child_process({"SCORIA_CHECK=races,undefined"}, [] {
    CHECK(run_statements("sums[LOCAL] = 1; barrier(); payload.words[LOCAL] = sums[39 - LOCAL];",
                         "sums[LOCAL] = payload.words[LOCAL]; barrier(); SetMeshOutputsEXT(sums[39], 0);") ==
          VK_SUCCESS);
  });
  CAPTURE(clean.errors);
  CHECK(clean.errors.empty());
  const ProcessResult races = in_child_process({"SCORIA_CHECK=races"}, [] {
    run_statements("payload.words[LOCAL % 39] = LOCAL;", "sums[LOCAL] = 1; SetMeshOutputsEXT(sums[39], 0);");
  });
  check_parts(races.errors, {"check races:", "payload", "sums", "(39, 0, 0) of workgroup (0, 0, 0)", "stage.glsl:2"});
  const ProcessResult undefined = in_child_process({"SCORIA_CHECK=undefined"}, [] {
    run_statements("payload.words[LOCAL] = sums[0];",
                   "SetMeshOutputsEXT(2, 2); if (LOCAL < 3) gl_PrimitivePointIndicesEXT[LOCAL] = 0;");
  });
  check_parts(undefined.errors, {"check undefined:", "sums", "gl_PrimitivePointIndicesEXT", "(2, 0, 0) of workgroup"});
}

TEST_CASE("mesh workgroups with one id race if they are of different tasks, but not of different views") {
  const ProcessResult child = in_child_process({"SCORIA_CHECK=races"}, [] {
    MeshGpu gpu({.validate = false});
    const Pipeline pipeline = gpu.words_pipeline(
        {.task = task_shader("void main() { EmitMeshTasksEXT(1, 1, 1); }"),
         .mesh = point_shader(1, "layout(binding = 0) buffer Data { uint word; };", "word = pixel = 0;"),
         .bindings = {gpu.buffer(4)},
         .view_mask = 0b11});
    for (const uint32_t tasks : {1U, 2U}) {
      gpu.render_words({.layers = 2}, pipeline, [&](Commands commands) { gpu.draw(commands, tasks); }, 0b11);
      std::fputs(tasks == 1 ? "two tasks:" : "", stderr);
    }
  });
  CHECK(child.errors.starts_with("two tasks:"));
  check_parts(child.errors, {"check races:", "(0, 0, 0) of workgroup (0, 0, 0), task 1"});
}

TEST_CASE("a mesh draw prints by task, then by workgroup") {
  const ProcessResult child = in_child_process({"SCORIA_PRINTF=1"}, [] {
    run_statements(R"(payload.words[LOCAL] = gl_WorkGroupID.x;
                      if (is_bad != 0 && LOCAL == 0) debugPrintfEXT("t%u", gl_WorkGroupID.x);)",
                   R"(if (is_bad != 0 && LOCAL % 39 == 0)
                        debugPrintfEXT("m%u,%u,%u", payload.words[0], gl_WorkGroupID.x, LOCAL);)",
                   "#extension GL_EXT_debug_printf : require\n");
  });
  CHECK(child.errors == "t0\nt1\nm0,0,0\nm0,0,39\nm0,1,0\nm0,1,39\nm1,0,0\nm1,0,39\nm1,1,0\nm1,1,39\n");
}

TEST_CASE("poison fills an unwritten payload, workgroup memory and mesh outputs") {
  in_child_process({"SCORIA_POISON=1"}, [] {
    MeshGpu gpu({.validate = false});
    const Pipeline pipeline = gpu.words_pipeline(
        {.task = task_shader(
             "taskPayloadSharedEXT uvec2 payload; void main() { payload.x = 1; EmitMeshTasksEXT(1, 1, 1); }"),
         .mesh = point_shader(1,
                              "taskPayloadSharedEXT uvec2 payload; shared uint unset;"
                              "layout(location = 1) perprimitiveEXT out uint unwritten[];",
                              "pixel = 0; words = uvec4(payload, unset, 0);"),
         .fragment = fragment_shader(R"(#extension GL_EXT_mesh_shader : require
            layout(location = 0) flat in uvec4 given;
            layout(location = 1) perprimitiveEXT flat in uint unwritten;
            layout(location = 0) out uvec4 words;
            void main() { words = uvec4(given.xyz, unwritten); })")});
    CHECK(gpu.render_words({}, pipeline, [&](Commands commands) { gpu.draw(commands); }).at(0) ==
          Words{1, ~0U, ~0U, ~0U});
  });
}

TEST_CASE("a mesh draw takes one result index, with counts for each of its stages") {
  VkPhysicalDeviceShaderInstrumentationFeaturesARM features{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_INSTRUMENTATION_FEATURES_ARM, nullptr, VK_TRUE};
  MeshGpu gpu({.extensions = {VK_ARM_SHADER_INSTRUMENTATION_EXTENSION_NAME, VK_KHR_MAINTENANCE_5_EXTENSION_NAME},
               .features = &features,
               .validate = false});
  const VkPipelineCreateFlags2CreateInfoKHR flags{VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO_KHR, nullptr,
                                                  VK_PIPELINE_CREATE_2_INSTRUMENT_SHADERS_BIT_ARM};
  const Pipeline pipeline = gpu.words_pipeline(
      {.task = task_shader("layout(local_size_x = 5) in; void main() { EmitMeshTasksEXT(3, 1, 1); }"),
       .mesh =
           mesh_shader(kMeshDeclarations + "layout(local_size_x = 20) in; void main() { SetMeshOutputsEXT(0, 0); }"),
       .fragment = fragment_shader("void main() {}"),
       .next = &flags});
  const InvocationCounter counter(gpu);
  gpu.render_words({}, pipeline, [&](Commands commands) {
    counter.begin(commands);
    gpu.draw(commands, 1);
    gpu.draw(commands, 7);
    counter.end(commands);
  });

  CHECK(counter.counts() == InvocationCounter::Counts{{0, VK_SHADER_STAGE_TASK_BIT_EXT, 5},
                                                      {0, VK_SHADER_STAGE_MESH_BIT_EXT, 60},
                                                      {1, VK_SHADER_STAGE_TASK_BIT_EXT, 35},
                                                      {1, VK_SHADER_STAGE_MESH_BIT_EXT, 420}});
}

TEST_CASE("the mesh draws that scoria-run is given", "[.][launched meshes]") {
  CHECK(run_statements("payload.words[LOCAL] = 0;", "SetMeshOutputsEXT(payload.words[0], 0);") == VK_SUCCESS);
}

TEST_CASE("task and mesh shaders are in the trace, the profile and the coverage") {
  const TemporaryFolder folder;
  const ProcessResult run = run_program({build_path("src/launcher/scoria-run"), "--trace", folder / "trace.json",
                                         "--profile-json", folder / "profile.json", "--coverage", folder / "lines.info",
                                         "--", std::filesystem::read_symlink("/proc/self/exe"), "[launched meshes]"});
  CHECK(run.status == 0);
  check_parts(read_file(folder / "trace.json"), {"vkCmdDrawMeshTasksEXT", "\"task\"", "\"mesh\""});
  check_parts(read_file(folder / "profile.json"), {"\"task\"", "\"mesh\""});
  // Six task workgroups and twelve mesh workgroups, of 40 invocations, have a line 2.
  check_parts(read_file(folder / "lines.info"), {"DA:2,720\n"});
}

}  // namespace scoria::test
