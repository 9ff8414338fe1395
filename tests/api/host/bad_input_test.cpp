#include <sys/resource.h>

#include "api/harness.h"
#include "api/host/process_state.h"

namespace scoria::test {
namespace {

const char* const kAnswer = "layout(binding = 0) buffer Out { uint x; }; void main() { x = 42; }";

VkResult try_pipeline(Gpu& gpu, const Spirv& code) {
  try {
    gpu.compute_pipeline({.shader = code, .bindings = {gpu.buffer(4)}});
    return VK_SUCCESS;
  } catch (const VulkanError& error) {
    return error.result();
  }
}

std::string repeated(const std::string& text, int count) {
  std::string all;
  for (int i = 0; i < count; ++i) all += text;
  return all;
}

// Each function calls the one before it twice.
// Functions with a barrier are always inlined.
std::string doubling_calls(int depth) {
  std::string source = "layout(binding = 0) buffer Out { uint x; }; void f0() { x = x * x + 1; barrier(); }";
  for (int i = 1; i <= depth; ++i) {
    source += "void f" + std::to_string(i) + "() {" + repeated("f" + std::to_string(i - 1) + "();", 2) + "}";
  }
  return source + "void main() { f" + std::to_string(depth) + "(); }";
}

}  // namespace

TEST_CASE("a module cut short anywhere is refused") {
  in_child_process({}, [] {
    Gpu gpu({.validate = false});
    Spirv code = compute_shader(kAnswer);
    REQUIRE(try_pipeline(gpu, code) == VK_SUCCESS);
    for (code.pop_back(); !code.empty(); code.pop_back()) CHECK(try_pipeline(gpu, code) < 0);
  });
}

TEST_CASE("a pointer may be used after its loop only if every way out has passed its definition") {
  Gpu gpu({.validate = false});
  const auto leaving_from = [](const std::string& header_branch) {
    return assemble(R"(
      OpCapability Shader
      OpMemoryModel Logical GLSL450
      OpEntryPoint GLCompute %main "main" %shared
      OpExecutionMode %main LocalSize 1 1 1
      %void = OpTypeVoid
      %Main = OpTypeFunction %void
      %bool = OpTypeBool
      %uint = OpTypeInt 32 0
      %one = OpConstant %uint 1
      %Words = OpTypeVector %uint 2
      %WordsPointer = OpTypePointer Workgroup %Words
      %WordPointer = OpTypePointer Workgroup %uint
      %shared = OpVariable %WordsPointer Workgroup
      %main = OpFunction %void None %Main
      %start = OpLabel
      %words = OpLoad %Words %shared
      %word = OpCompositeExtract %uint %words 0
      %stays = OpIEqual %bool %word %one
      OpBranch %header
      %header = OpLabel
      OpLoopMerge %after %again None )" +
                    header_branch + R"(
      %body = OpLabel
      %pointer = OpAccessChain %WordPointer %shared %one
      OpBranchConditional %stays %again %after
      %again = OpLabel
      OpBranch %header
      %after = OpLabel
      OpStore %pointer %one
      OpReturn
      OpFunctionEnd)");
  };
  CHECK(try_pipeline(gpu, leaving_from("OpBranch %body")) == VK_SUCCESS);
  CHECK(try_pipeline(gpu, leaving_from("OpBranchConditional %stays %body %after")) < 0);
}

TEST_CASE("a module in the other byte order gives the same result") {
  Gpu gpu({.validate = false});
  Spirv code = compute_shader(kAnswer);
  for (uint32_t& word : code) word = __builtin_bswap32(word);
  const Buffer out = gpu.buffer(4);
  const Pipeline pipeline = gpu.compute_pipeline({.shader = code, .bindings = {out}});
  gpu.run([&](Commands commands) { commands.dispatch(pipeline); });
  CHECK(out.read<uint32_t>().at(0) == 42);
}

TEST_CASE("a module past a limit is refused, in bounded memory and time, with a line that names the limit") {
  const ProcessResult child = in_child_process({"SCORIA_TIER=interp"}, [] {
    Gpu gpu({.validate = false});
    Spirv huge = compute_shader(kAnswer);
    huge.resize((64 << 20) / 4 + 1, 0x00010000);
    Spirv many_ids = compute_shader(kAnswer);
    many_ids[3] = 0xFFFFFFF0;
    const std::string out = "layout(binding = 0) buffer Out { uint x; };";
    const std::array modules = {
        huge,
        many_ids,
        compute_shader(doubling_calls(40)),
        compute_shader(out + "void main() { uint words[100000000]; words[x] = 1; x = words[x + 1]; }"),
    };
    const rlimit memory{rlim_t{2} << 30, rlim_t{2} << 30};
    const rlimit seconds{60, 60};
    if (!kSanitized) setrlimit(RLIMIT_AS, &memory);
    setrlimit(RLIMIT_CPU, &seconds);
    for (const Spirv& code : modules) CHECK(try_pipeline(gpu, code) < 0);
  });
  CAPTURE(child.errors);
  CHECK(std::ranges::count(child.errors, '\n') == 4);
  for (const char* limit : {"limit of 67108864", "limit of 4194304", "more than 4194304 components", "2097152"})
    CHECK(contains(child.errors, limit));
}

TEST_CASE("empty draws and dispatches do nothing, and a query with no pipeline counts nothing") {
  Gpu gpu;
  const Buffer out = gpu.buffer(4);
  const Pipeline compute = gpu.compute_pipeline({.shader = compute_shader(kAnswer), .bindings = {out}});
  const Pipeline draw =
      gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(), .fragment = color_shader("vec4(1)")});
  const VkQueryPool pool = gpu.query_pool(VK_QUERY_TYPE_PIPELINE_STATISTICS, 1, 0x7FF);
  const Buffer zeros = gpu.buffer(32);
  gpu.run([&](Commands commands) {
    vkCmdBeginQuery(commands, pool, 0, 0);
    vkCmdEndQuery(commands, pool, 0);
    commands.dispatch(compute, 0, 1, 1);
    commands.dispatch(compute, 65535, 65535, 0);
    vkCmdDispatchIndirect(commands, zeros, 0);
  });
  const auto pixels = gpu.render(4, 4, [&](Commands commands) {
    commands.draw(draw, 0, 1);
    commands.draw(draw, 3, 0);
    commands.draw(draw, 2, 1);
    vkCmdDrawIndirect(commands, zeros, 0, 1, 16);
    vkCmdDrawIndirect(commands, zeros, 0, 0, 16);
  });
  CHECK(out.read<uint32_t>().at(0) == 0);
  CHECK(pixels.count(kClear) == 16);
  CHECK(gpu.query_results(pool, 1, 11) == std::vector<uint64_t>(11, 0));
}

}  // namespace scoria::test
