// What scoria-run gathers from the processes of a program: findings and coverage.

#include <filesystem>
#include <fstream>

#include "api/checks/checked_gpu.h"

namespace scoria::test {
namespace {

constexpr const char* kSteps = R"(layout(local_size_x = 10) in;
layout(binding = 0) buffer Data { uint data[]; };
uint halve(uint x) {
  return x / 2;
}
void main() {
  uint x = gl_LocalInvocationIndex;
  if (x > 100)
    x = halve(x);
  switch (x % 3) {
    case 0: x += 1;
    case 1: x += 2; break;
  }
  for (uint i = 0; i < 3; ++i)
    if (gl_LocalInvocationIndex == i)
      break;
  data[0] = x;
}
)";

constexpr const char* kDiscard = R"(void main() {
  if (gl_FragCoord.x < 2)
    discard;
}
)";

constexpr const char* kUnused = R"(void main() {
  gl_Position = vec4(0);
}
)";

// Runs the hidden test below, as a child of a shell. Catch2's own output goes nowhere.
ProcessResult launch(std::vector<std::string> options, const std::string& script) {
  options.insert(options.begin(), build_path("src/launcher/scoria-run"));
  options.insert(options.end(), {"--", "sh", "-c", "run() { \"$0\" '[launched]' >/dev/null; }; " + script,
                                 std::filesystem::read_symlink("/proc/self/exe")});
  return run_program(options);
}

}  // namespace

TEST_CASE("the program that scoria-run is given", "[.][launched]") {
  Gpu gpu({.validate = false});
  const Pipeline steps = gpu.compute_pipeline(
      {.shader = glsl_file(VK_SHADER_STAGE_COMPUTE_BIT, "./steps.comp", kSteps), .bindings = {gpu.buffer(4)}});
  gpu.run([&](Commands commands) { commands.dispatch(steps); });
  draw_with_stage(gpu, VK_SHADER_STAGE_FRAGMENT_BIT, glsl_file(VK_SHADER_STAGE_FRAGMENT_BIT, "discard.frag", kDiscard),
                  {}, [](Commands) {});
  CHECK(gpu.shader_module(glsl_file(VK_SHADER_STAGE_VERTEX_BIT, "unused.vert", kUnused)) != VK_NULL_HANDLE);
}

TEST_CASE("scoria-run ends with 66 after a finding in any process, unless the program failed") {
  const TemporaryFolder folder;
  std::ofstream(folder / "rules") << "races:steps.comp:17\n";
  const ProcessResult found = launch({"--check", "races"}, "run; true");
  CHECK(found.status == 66);
  CHECK(contains(found.errors, "check races:"));
  CHECK(launch({"--check", "races"}, "run; exit 3").status == 3);
  const ProcessResult clean = launch({"--check", "all", "--suppress", folder / "rules"}, "cd /; run");
  CHECK(clean.status == 0);
  CHECK(clean.errors.empty());
}

TEST_CASE("coverage counts lines, functions and branches, summed over processes") {
  const TemporaryFolder folder;
  const ProcessResult result = launch({"--coverage", folder / "shaders.info"}, "run && run");
  CHECK(result.status == 0);
  // In each run, 3 triangles cover 8 by 8 pixels. Of the 10 invocations, 4 take case 0 and 3 case 1. The first three
  // break out of the loop after 1, 2 and 3 tests, and the other 7 test 4 times.
  CHECK(read_file(folder / "shaders.info") ==
        "TN:\nSF:discard.frag\nFN:1,main\nFNDA:384,main\nFNF:1\nFNH:1\n"
        "BRDA:2,0,0,96\nBRDA:2,0,1,288\nBRF:2\nBRH:2\n"
        "DA:2,384\nDA:3,96\nLF:2\nLH:2\nend_of_record\n"
        "TN:\nSF:steps.comp\nFN:3,halve\nFN:6,main\nFNDA:0,halve\nFNDA:20,main\nFNF:2\nFNH:1\n"
        "BRDA:8,0,0,0\nBRDA:8,0,1,20\nBRDA:10,0,0,8\nBRDA:10,0,1,6\nBRDA:10,0,2,6\n"
        "BRDA:14,0,0,54\nBRDA:14,0,1,14\nBRDA:15,0,0,6\nBRDA:15,0,1,48\nBRF:9\nBRH:8\n"
        "DA:4,0\nDA:7,20\nDA:8,20\nDA:9,0\nDA:10,20\nDA:11,8\nDA:12,14\nDA:14,68\nDA:15,54\nDA:16,6\nDA:17,20\n"
        "LF:11\nLH:9\nend_of_record\n"
        "TN:\nSF:unused.vert\nFN:1,main\nFNDA:0,main\nFNF:1\nFNH:0\nBRF:0\nBRH:0\nDA:2,0\nLF:1\nLH:0\nend_of_record\n");

  std::ofstream(folder / "steps.comp") << kSteps;
  std::ofstream(folder / "discard.frag") << kDiscard;
  std::ofstream(folder / "unused.vert") << kUnused;
  const ProcessResult html =
      run_program({"sh", "-c", "cd \"$0\" && genhtml -q --branch-coverage -o html shaders.info", folder.path()});
  CHECK(html.status == 0);
  CHECK(html.errors.empty());
}

}  // namespace scoria::test
