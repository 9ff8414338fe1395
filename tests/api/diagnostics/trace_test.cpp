#include <csignal>

#include "api/diagnostics/names.h"
#include "api/harness.h"

namespace scoria::test {
namespace {

void labelled_frame() {
  Gpu gpu({.validate = false});
  const Pipeline draw =
      gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(), .fragment = color_shader("vec4(1)")});
  set_name(gpu, VK_OBJECT_TYPE_PIPELINE, draw.handle, "a \"quoted\" \\ name\n\xff");
  const Pipeline compute = gpu.compute_pipeline({.shader = compute_shader("void main() {}")});
  gpu.run([&](Commands commands) { commands.dispatch(compute); });
  const auto pixels = gpu.render(4, 4, [&](Commands commands) {
    begin_label(gpu, commands, "shadows\t1");
    commands.draw(draw, 3);
    end_label(gpu, commands);
  });
  CHECK(pixels.count(kWhite) == 16);
}

// Evaluates a Python expression over `events`, so that an independent parser judges the file.
std::string from_trace(const std::string& path, const std::string& expression) {
  const ProcessResult result = run_program(
      {"python3", "-c",
       "import json, sys; events = json.load(open(sys.argv[1]))['traceEvents']; print(" + expression + ", end='')",
       path});
  CHECK(result.errors.empty());
  return result.output;
}

}  // namespace

TEST_CASE("a trace is JSON that holds each command, with names and labels intact") {
  const TemporaryFolder folder;
  const std::string path = folder / "trace.json";
  CHECK(in_child_process({"SCORIA_TRACE=" + path, "SCORIA_TIER=jit"}, labelled_frame).errors.empty());
  CHECK(from_trace(path, "{e.get('cat') for e in events} >= {'submit', 'pass', 'draw', 'dispatch', 'compile'}") ==
        "True");
  CHECK(from_trace(path, "ascii([e['args']['pipeline'][:-1] for e in events if e.get('cat') == 'draw'])") ==
        R"(['a "quoted" \\ name\n'])");
  CHECK(from_trace(path, "sum(e['name'] == 'shadows\\t1' for e in events)") == "1");
}

TEST_CASE("a trace of submits has the recording and the workers' loops, but no commands") {
  const TemporaryFolder folder;
  const std::string path = folder / "trace.json";
  CHECK(in_child_process({"SCORIA_TRACE=" + path, "SCORIA_TRACE_DETAIL=submits"}, labelled_frame).errors.empty());
  CHECK(from_trace(path, "sorted({e.get('cat') for e in events} & {'submit', 'record', 'worker', 'pass', 'draw'})") ==
        "['record', 'submit', 'worker']");
  CHECK(from_trace(path, "{tuple(e['args']) for e in events if e.get('cat') == 'worker'}") ==
        "{('loop', 'items', 'longest_ns')}");
}

TEST_CASE("a trace is whole even if the process never cleans up") {
  const TemporaryFolder folder;
  const std::string path = folder / "trace.json";
  in_child_process({"SCORIA_TRACE=" + path}, [] {
    Gpu gpu({.validate = false});
    gpu.compute("void main() {}", {});
    _exit(0);
  });
  CHECK(from_trace(path, "[e['name'] for e in events if e.get('cat') == 'dispatch']") == "['vkCmdDispatch']");
}

TEST_CASE("a trace that cannot be written costs one warning") {
  const std::string path = GENERATE("/no/such/folder/trace.json", "/dev/full");
  const std::string errors = in_child_process({"SCORIA_TRACE=" + path}, labelled_frame).errors;
  CHECK(contains(errors, "cannot write the trace"));
  CHECK(std::ranges::count(errors, '\n') == 1);
}

}  // namespace scoria::test
