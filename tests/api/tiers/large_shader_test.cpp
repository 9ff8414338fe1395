// Long compute shaders of loops, branches and barriers. docs/developing.md says how to time the compiler on them.

#include <cstdlib>

#include "api/harness.h"

namespace scoria::test {
namespace {

constexpr uint32_t kInvocations = 64;
constexpr uint32_t kIterations = 3;
using Words = std::vector<uint32_t>;

std::string source_of(uint32_t sections) {
  std::string source = R"(
    layout(local_size_x = 64) in;
    layout(binding = 0) buffer Data { uint iterations; uint data[]; };
    shared uint exchanged[64];
    void main() {
      uint id = gl_LocalInvocationIndex, x = data[id], y = id;)";
  for (uint32_t section = 0; section < sections; ++section) {
    source += "{ const uint k = " + std::to_string(section) + R"(;
      for (uint i = 0; i < iterations; ++i) {
        x = x * (2 * k + 3) + data[(id + i + k) % 64];
        if ((x & 4) != 0) y ^= data[x % 64] >> 3; else y += x;
      }
      exchanged[id] = x;
      barrier();
      x += exchanged[(id + k + 1) % 64];
      barrier();
    })";
  }
  return source + "data[64 + id] = x ^ y; }";
}

Words expected_results(const Words& data, uint32_t sections) {
  Words x = data;
  Words y(kInvocations);
  for (uint32_t id = 0; id < kInvocations; ++id) y[id] = id;
  for (uint32_t k = 0; k < sections; ++k) {
    for (uint32_t id = 0; id < kInvocations; ++id) {
      for (uint32_t i = 0; i < kIterations; ++i) {
        x[id] = x[id] * (2 * k + 3) + data[(id + i + k) % kInvocations];
        y[id] = (x[id] & 4) != 0 ? y[id] ^ data[x[id] % kInvocations] >> 3 : y[id] + x[id];
      }
    }
    const Words exchanged = x;
    for (uint32_t id = 0; id < kInvocations; ++id) x[id] += exchanged[(id + k + 1) % kInvocations];
  }
  for (uint32_t id = 0; id < kInvocations; ++id) x[id] ^= y[id];
  return x;
}

void run_and_check(uint32_t sections) {
  Words data(kInvocations);
  for (uint32_t id = 0; id < kInvocations; ++id) data[id] = id * 2654435761U;
  Words contents = {kIterations};
  contents.insert(contents.end(), data.begin(), data.end());
  contents.resize(1 + 2 * kInvocations);
  Gpu gpu({.validate = false});
  const Buffer buffer = gpu.buffer(contents);
  gpu.compute(source_of(sections), {buffer});
  contents = buffer.read<uint32_t>();
  CHECK(Words(contents.end() - kInvocations, contents.end()) == expected_results(data, sections));
}

}  // namespace

TEST_CASE("a shader of many loops, branches and barriers compiles to code that gives its results") {
  in_child_process({"SCORIA_TIER=jit"}, [] { run_and_check(4); });
}

TEST_CASE("a large shader runs as machine code without waiting for LLVM") {
  const ProcessResult child =
      in_child_process({"SCORIA_TIER=jit", "SCORIA_LOG=debug", "SCORIA_CACHE=off"}, [] { run_and_check(100); });
  CHECK(contains(child.errors, "bytes of quick code"));
  CHECK(!contains(child.errors, "compiled"));
}

// To be run by hand with SCORIA_LOG=debug, which gives the CPU time of making its code.
TEST_CASE("a shader of any size", "[.][large]") {
  const char* sections = std::getenv("SECTIONS");
  run_and_check(sections != nullptr ? std::stoul(sections) : 157);
}

}  // namespace scoria::test
