// How soon a hang is reported. The timeout is CPU time of a thread, and so is what these tests measure.

#include <ctime>
#include <filesystem>
#include <map>

#include "api/harness.h"

namespace scoria::test {
namespace {

constexpr double kTimeoutMs = 250;
constexpr const char* kTimeout = "SCORIA_TIMEOUT_MS=250";

std::map<uint32_t, double> cpu_ms_by_thread() {
  std::map<uint32_t, double> times;
  for (const auto& task : std::filesystem::directory_iterator("/proc/self/task")) {
    const auto thread = static_cast<uint32_t>(std::stoul(task.path().filename()));
    // How Linux names a thread's CPU clock: pthread_getcpuclockid gives the same, but needs the pthread_t.
    const auto clock = static_cast<clockid_t>(~thread << 3 | 6);
    timespec time{};
    if (clock_gettime(clock, &time) == 0) times[thread] = time.tv_sec * 1e3 + time.tv_nsec / 1e6;
  }
  return times;
}

// Runs the commands once to their end, which leaves nothing to set up, and then with the hang.
void check_loss_is_prompt(Gpu& gpu, const std::function<void(Commands, uint32_t hangs)>& record) {
  gpu.run([&](Commands commands) { record(commands, 0); });
  std::map<uint32_t, double> before = cpu_ms_by_thread();
  CHECK(gpu.try_run([&](Commands commands) { record(commands, 1); }) == VK_ERROR_DEVICE_LOST);
  double longest_ms = 0;
  for (const auto& [thread, time_ms] : cpu_ms_by_thread()) longest_ms = std::max(longest_ms, time_ms - before[thread]);
  CHECK(longest_ms >= kTimeoutMs);
  CHECK(longest_ms <= 1.5 * kTimeoutMs);
}

// Each draw but the first hangs, in a tile of its own. The later the draw, the sooner its tile is rendered.
void hang_in_every_tile() {
  constexpr uint32_t kTiles = 8;
  Gpu gpu({.validate = false});
  const Pipeline pipeline = gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(), .fragment = fragment_shader(R"(
    layout(push_constant) uniform Push { uint hangs; };
    layout(location = 0) out vec4 color;
    void main() { float x = 0; while (hangs != 0) x += 1; color = vec4(x); })")});
  const Image target = gpu.image({.width = 64 * kTiles, .height = 64});
  check_loss_is_prompt(gpu, [&](Commands commands, uint32_t hangs) {
    commands.begin_rendering({.colors = {target}});
    for (uint32_t draw = 0; draw < kTiles; ++draw) {
      const VkRect2D scissor{{static_cast<int32_t>(64 * (kTiles - 1 - draw)), 0}, {8, 8}};
      vkCmdSetScissor(commands, 0, 1, &scissor);
      commands.push(pipeline, draw == 0 ? 0 : hangs);
      commands.draw(pipeline, 3);
    }
    commands.end_rendering();
  });
}

void wait_for_nobody() {
  Gpu gpu({.validate = false});
  const Spirv shader = glsl(VK_SHADER_STAGE_COMPUTE_BIT, R"(#version 450
layout(local_size_x = 64) in;
layout(push_constant) uniform Push { uint hangs; };
layout(binding = 0) buffer Data { uint flag; };
void main() {
  while (atomicAdd(flag, 0) < hangs) {}
})",
                            {.debug_info = true, .file_name = "wait.comp"});
  const Pipeline pipeline = gpu.compute_pipeline({.shader = shader, .bindings = {gpu.buffer(4)}});
  check_loss_is_prompt(gpu, [&](Commands commands, uint32_t hangs) {
    commands.push(pipeline, hangs);
    commands.dispatch(pipeline, hangs != 0 ? 20'000 : 1);
  });
}

}  // namespace

TEST_CASE("of many draws that hang, the first is blamed within one and a half timeouts") {
  const char* threads = GENERATE("SCORIA_THREADS=1", "SCORIA_THREADS=2");
  const std::string report = in_child_process({kTimeout, threads}, hang_in_every_tile).errors;
  CAPTURE(threads, report);
  CHECK(contains(report, "draw number 2 "));
}

TEST_CASE("a wait that can never end loses the device within one and a half timeouts") {
  const std::string report = in_child_process({kTimeout, "SCORIA_THREADS=2"}, wait_for_nobody).errors;
  CAPTURE(report);
  CHECK(contains(report, "timeout: the compute shader"));
  CHECK(contains(report, "wait.comp:6: while (atomicAdd"));
}

}  // namespace scoria::test
