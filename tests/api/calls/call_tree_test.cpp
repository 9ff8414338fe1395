// Which functions are inlined, and how calls that run for long behave.

#include <algorithm>
#include <filesystem>

#include "api/harness.h"

namespace scoria::test {
namespace {

using Words = std::vector<uint32_t>;

// Function n calls the one before it twice, so it runs the leaf 2^n times. All calls are on line 4.
Spirv call_tree(uint32_t depth, const std::string& leaf = "return x + 1;") {
  std::string source = "layout(local_size_x = 4) in;\nlayout(binding = 0) buffer Data { uint data[]; };\n";
  source += "uint f0(uint x) { " + leaf + " }\n";
  for (uint32_t level = 1; level <= depth; ++level) {
    const std::string call = "x = f" + std::to_string(level - 1) + "(x); ";
    source += "uint f" + std::to_string(level) + "(uint x) { ";
    source += call + call + "return x; } ";
  }
  source += "void main() { uint i = gl_LocalInvocationIndex; if (i != 2) data[i] = f" + std::to_string(depth) +
            "(data[i]); }";
  return glsl(VK_SHADER_STAGE_COMPUTE_BIT, source, {.debug_info = true, .file_name = "tree.comp"});
}

Words run(Gpu& gpu, const Spirv& shader, const Words& words, uint32_t workgroups = 1) {
  const Buffer data = gpu.buffer(words);
  const Pipeline pipeline = gpu.compute_pipeline({.shader = shader, .bindings = {data}});
  gpu.run([&](Commands commands) { commands.dispatch(pipeline, workgroups); });
  return data.read<uint32_t>();
}

void check_lost(const Spirv& shader) {
  Gpu gpu({.validate = false});
  const Pipeline pipeline = gpu.compute_pipeline({.shader = shader, .bindings = {gpu.buffer(Words(4))}});
  CHECK(gpu.try_run([&](Commands commands) { commands.dispatch(pipeline); }) == VK_ERROR_DEVICE_LOST);
}

// The IR of the one routine that the body compiles.
std::string ir_of(void (*body)()) {
  const TemporaryFolder folder;
  in_child_process({"SCORIA_TIER=jit", "SCORIA_CACHE=off", "SCORIA_DUMP=" + folder.path()}, body);
  for (const auto& file : std::filesystem::directory_iterator(folder.path())) {
    if (file.path().extension() == ".ir") return read_file(file.path());
  }
  return {};
}

}  // namespace

TEST_CASE("a tree of calls runs although it is too large to inline") {
  Gpu gpu;
  CHECK(run(gpu, call_tree(18), {0, 5, 7, 0xFFFFFFFF}) == Words{262144, 262149, 7, 262143});
}

TEST_CASE("a small shader is inlined whole, and a large tree of calls stays small") {
  const std::string small = ir_of([] {
    Gpu gpu({.validate = false});
    CHECK(run(gpu, call_tree(5, "return x * x;"), {0, 1, 2, 0xFFFFFFFF}) == Words{0, 1, 2, 1});
  });
  CHECK(contains(small, "mul"));
  CHECK(!contains(small, "invoke"));
  const std::string large = ir_of([] {
    Gpu gpu({.validate = false});
    CHECK(run(gpu, call_tree(16, "return x * x;"), {0, 1, 2, 0xFFFFFFFF}) == Words{0, 1, 2, 1});
  });
  CHECK(contains(large, "invoke"));
  CHECK(std::ranges::count(large, '\n') < 2000);
}

TEST_CASE("machine code takes over in the middle of a tree of calls") {
  const ProcessResult child = in_child_process({"SCORIA_TIER=auto", "SCORIA_LOG=debug", "SCORIA_CACHE=off"}, [] {
    Gpu gpu({.validate = false});
    // Invocation 2 is left out, so its word says how long each of the 16 leaves runs.
    const Spirv shader = without_inlining(call_tree(4, "for (uint k = 0; k < data[2]; ++k) x += 2; return x;"));
    CHECK(run(gpu, shader, {0, 5, 1'000'000, 9}) == Words{32'000'000, 32'000'005, 1'000'000, 32'000'009});
  });
  CHECK(contains(child.errors, "to take over in a loop"));
}

TEST_CASE("the watchdog stops a tree of calls that has no loop, and names a call") {
  const std::string report =
      in_child_process({"SCORIA_TIMEOUT_MS=50"}, [] { check_lost(without_inlining(call_tree(60))); }).errors;
  CAPTURE(report);
  CHECK(contains(report, "timeout: the compute shader"));
  CHECK(contains(report, "tree.comp:4"));
}

TEST_CASE("a bad address in a function stops its callers, and is reported with its line") {
  const std::string report = in_child_process({}, [] {
                               check_lost(without_inlining(glsl(VK_SHADER_STAGE_COMPUTE_BIT, R"(
    layout(buffer_reference) buffer Word { uint value; };
    layout(binding = 0) buffer Data { uint data[]; };
    uint read(Word word) { return word.value; }
    uint read_at(uint address) { return read(Word(uint64_t(address))); }
    void main() { data[0] = read_at(data[1] + 64); data[1] = read_at(128); })",
                                                                {.debug_info = true, .file_name = "bad.comp"})));
                             }).errors;
  CAPTURE(report);
  CHECK(contains(report, "read 4 bytes at address 0x40,"));
  CHECK(contains(report, "bad.comp:4"));
}

// Each subgroup but the last waits for the next: once in a function's loop, and once in a loop around a function.
TEST_CASE("a wait inside or around a function lets other subgroups and workgroups run") {
  Gpu gpu({.validate = false});
  for (const std::string start : {"", "barrier();"}) {
    const Spirv shader = without_inlining(compute_shader(R"(
      layout(local_size_x = 32) in;
      layout(binding = 0) coherent buffer Data { uint data[]; };
      uint peek(uint index) { return atomicAdd(data[index], 0); }
      uint wait_for(uint index) { while (data[index] == 0) {} return data[index]; }
      uint after(uint index, uint step) { return 2 * step + wait_for(index) - step; }
      void main() {)" + start + R"(
        uint own = gl_GlobalInvocationID.x / 16;
        if (gl_SubgroupInvocationID != 3) return;
        atomicAdd(data[own], own == 5 ? 100 : after(own + 1, own));
        uint next = own == 5 ? 1 : 0;
        while (next == 0) next = peek(own + 7);
        atomicAdd(data[own + 6], next + 1);
      })"));
    CHECK(run(gpu, shader, Words(12), 3) == Words{110, 110, 109, 107, 104, 100, 7, 6, 5, 4, 3, 2});
  }
}

}  // namespace scoria::test
