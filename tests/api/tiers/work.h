#pragma once

#include "api/harness.h"

namespace scoria::test {

// A pipeline whose result is checked against the same recurrence on the host.
class Recurrence {
 public:
  explicit Recurrence(Gpu& gpu, uint32_t factor = 5, VkPipelineCache cache = VK_NULL_HANDLE, const void* next = nullptr)
      : gpu_(gpu),
        factor_(factor),
        out_(gpu.buffer(kInvocations * sizeof(uint32_t))),
        pipeline_(gpu.compute_pipeline({.shader = compute_shader(kSource),
                                        .bindings = {out_},
                                        .constants = {factor},
                                        .cache = cache,
                                        .next = next})) {}

  void record(Commands commands, uint32_t rounds) const {
    commands.push(pipeline_, rounds);
    commands.dispatch(pipeline_);
  }

  void run_and_check(uint32_t rounds) const {
    gpu_.run([&](Commands commands) { record(commands, rounds); });
    for (const uint32_t lane : {0U, 17U, kInvocations - 1}) {
      uint32_t x = lane;
      for (uint32_t i = 0; i < rounds + lane; ++i) x = x * factor_ + i;
      CHECK(out_.span<uint32_t>()[lane] == x);
    }
  }

 private:
  static constexpr uint32_t kInvocations = 32;
  static constexpr const char* kSource = R"(
    layout(local_size_x = 32) in;
    layout(constant_id = 0) const uint factor = 0;
    layout(push_constant) uniform Push { uint rounds; };
    layout(binding = 0) buffer Out { uint results[]; };
    void main() {
      uint lane = gl_LocalInvocationIndex, x = lane;
      for (uint i = 0; i < rounds + lane; ++i) x = x * factor + i;
      results[lane] = x;
    })";

  Gpu& gpu_;
  uint32_t factor_;
  Buffer out_;
  Pipeline pipeline_;
};

inline bool compiler_is_loaded() { return contains(read_file("/proc/self/maps"), "libscoria_jit"); }

// For in_child_process.
inline std::string run_briefly() {
  Gpu gpu({.validate = false});
  Recurrence(gpu).run_and_check(10);
  return compiler_is_loaded() ? "compiled" : "no compiler";
}

}  // namespace scoria::test
