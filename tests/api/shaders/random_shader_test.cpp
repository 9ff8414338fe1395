// Random shaders must give the host's results on each back end, and the same bits on all of them.
//
// SCORIA_TEST_SEEDS=N runs N seeds, and SCORIA_TEST_FIRST_SEED says where they start.

#include <cstdlib>
#include <random>

#include "api/harness.h"
#include "api/shaders/random_shader.h"

namespace scoria::test {
namespace {

constexpr uint32_t kDefaultSeeds = 10;
constexpr uint32_t kWorkgroups = 3;
constexpr uint32_t kInvocations = kWorkgroups * RandomShader::kWorkgroupSize;

uint32_t setting(const char* name, uint32_t otherwise) {
  const char* text = std::getenv(name);
  return text != nullptr ? static_cast<uint32_t>(std::stoul(text)) : otherwise;
}

// Gives the inexact results as text.
std::string run_seed(Gpu& gpu, uint32_t seed) {
  const RandomShader shader(seed);
  INFO("seed " << seed << ":\n" << shader.glsl);
  std::mt19937 random(seed);
  std::vector<uint32_t> inputs(kInvocations);
  for (uint32_t& input : inputs) {
    input = random();
    input >>= random() % 32;
  }
  const Buffer outputs = gpu.buffer(size_t{kInvocations} * RandomShader::kOutputs * sizeof(uint64_t));
  const VkPipelineShaderStageRequiredSubgroupSizeCreateInfo size{
      VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_REQUIRED_SUBGROUP_SIZE_CREATE_INFO, nullptr, 8U << seed % 3};
  const Spirv code = compute_shader(shader.glsl);
  const Pipeline pipeline =
      gpu.compute_pipeline({.shader = seed % 2 == 0 ? code : without_inlining(code),
                            .bindings = {gpu.buffer(inputs), outputs},
                            .adjust = [&](VkComputePipelineCreateInfo& info) { info.stage.pNext = &size; }});
  gpu.run([&](Commands commands) { commands.dispatch(pipeline, kWorkgroups); });

  std::string inexact = "seed " + std::to_string(seed) + ":";
  for (uint32_t invocation = 0; invocation < kInvocations; ++invocation) {
    CAPTURE(invocation);
    const std::span<uint64_t> own = outputs.span<uint64_t>().subspan(invocation * RandomShader::kOutputs);
    REQUIRE(std::vector(own.begin(), own.begin() + RandomShader::kExactOutputs) == shader.evaluate(invocation, inputs));
    inexact += " " + std::to_string(own[RandomShader::kExactOutputs]);
  }
  return inexact + "\n";
}

std::string run_seeds() {
  // Validating the shaders on one tier is enough.
  Gpu gpu({.validate = std::getenv("SCORIA_TEST_VALIDATE") != nullptr});
  const uint32_t first = setting("SCORIA_TEST_FIRST_SEED", 0);
  const uint32_t count = setting("SCORIA_TEST_SEEDS", kDefaultSeeds);
  std::string inexact;
  for (uint32_t seed = first; seed < first + count; ++seed) inexact += run_seed(gpu, seed);
  return inexact;
}

}  // namespace

TEST_CASE("random shaders give the host's results, and the same bits on every tier") {
  const std::string interpreted = in_child_process({"SCORIA_TIER=interp", "SCORIA_TEST_VALIDATE=1"}, run_seeds).output;
  REQUIRE(!interpreted.empty());
  CHECK(in_child_process({"SCORIA_TIER=quick"}, run_seeds).output == interpreted);
  for (const char* isa : {"SCORIA_ISA", "SCORIA_ISA=avx2"}) {
    CAPTURE(isa);
    const ProcessResult compiled = in_child_process({"SCORIA_TIER=llvm", isa}, run_seeds);
    CHECK(compiled.output == interpreted);
    // A routine that LLVM refused would be interpreted, after a warning.
    CHECK(compiled.errors.empty());
  }
}

}  // namespace scoria::test
