// Shaders that spin on memory until another subgroup or workgroup writes it.

#include <filesystem>
#include <numeric>

#include "api/harness.h"

namespace scoria::test {
namespace {

using Words = std::vector<uint32_t>;

struct Run {
  std::array<uint32_t, 3> workgroups = {1, 1, 1};
  uint32_t words = 1;
  uint32_t subgroup_size = 16;
};

// Binding 0 is a zeroed buffer, whose words are returned.
Words run(Gpu& gpu, const Spirv& shader, const Run& how) {
  const Buffer buffer = gpu.buffer(Words(how.words));
  const VkPipelineShaderStageRequiredSubgroupSizeCreateInfo size{
      VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_REQUIRED_SUBGROUP_SIZE_CREATE_INFO, nullptr, how.subgroup_size};
  const Pipeline pipeline =
      gpu.compute_pipeline({.shader = shader, .bindings = {buffer}, .adjust = [&](VkComputePipelineCreateInfo& info) {
                              info.stage.pNext = &size;
                            }});
  REQUIRE(gpu.try_run([&](Commands commands) {
    commands.dispatch(pipeline, how.workgroups[0], how.workgroups[1], how.workgroups[2]);
  }) == VK_SUCCESS);
  return buffer.read<uint32_t>();
}

Words run(Gpu& gpu, const std::string& source, const Run& how) { return run(gpu, compute_shader(source), how); }

// Decorates the variable with that one-letter name, as Debian 12's glslang refuses `shared volatile`.
void make_volatile(Spirv& module, char name) {
  constexpr uint32_t kHeaderWords = 5;
  constexpr uint32_t kOpName = 5;
  constexpr uint32_t kOpDecorate = 71;
  constexpr uint32_t kVolatile = 21;
  uint32_t variable = 0;
  auto at = module.begin() + kHeaderWords;
  for (; (*at & 0xFFFF) != kOpDecorate; at += *at >> 16) {
    if ((*at & 0xFFFF) == kOpName && at[2] == static_cast<uint32_t>(name)) variable = at[1];
  }
  REQUIRE(variable != 0);
  module.insert(at, {3 << 16 | kOpDecorate, variable, kVolatile});
}

// The validation layer would wait for ever on a device that a failing test has lost.
class UncheckedGpu : public Gpu {
 public:
  UncheckedGpu() : Gpu({.validate = false}) {}
};

const std::string kWaitForAllWorkgroups = R"(
  layout(binding = 0) coherent buffer Data { uint arrived, left; };
  void main() {
    if (gl_LocalInvocationIndex != 0) return;
    atomicAdd(arrived, 1);
    while (atomicAdd(arrived, 0) < gl_NumWorkGroups.x * gl_NumWorkGroups.y * gl_NumWorkGroups.z) {}
    atomicAdd(left, 1);
  })";

}  // namespace

TEST_CASE("a subgroup waits for a later one, and workgroups for each other, at every subgroup size", "[wait]") {
  UncheckedGpu gpu;
  for (const uint32_t size : {8, 16, 32}) {
    CAPTURE(size);
    CHECK(run(gpu, R"(
      layout(local_size_x = 256) in;
      layout(binding = 0) buffer Data { uint result; };
      shared uint flag;
      void main() {
        if (gl_LocalInvocationIndex == 0) flag = 0;
        barrier();
        if (gl_LocalInvocationIndex == 0) {
          while (atomicAdd(flag, 0) == 0) {}
          result = atomicAdd(flag, 0);
        }
        if (gl_LocalInvocationIndex == 255) atomicExchange(flag, 42);
      })",
              {.subgroup_size = size}) == Words{42});
    CHECK(run(gpu, "layout(local_size_x = 64) in;" + kWaitForAllWorkgroups, {{8, 1, 1}, 2, size}) == Words{8, 8});
  }
}

TEST_CASE("4096 workgroups can wait at once", "[wait]") {
  UncheckedGpu gpu;
  CHECK(run(gpu, kWaitForAllWorkgroups, {{64, 8, 8}, 2}) == Words{4096, 4096});
}

// Without a barrier, one call of the routine runs many subgroups, so the one that waits is in the middle of a row.
TEST_CASE("every invocation runs once when a subgroup waits in a called function, without barriers", "[wait]") {
  UncheckedGpu gpu;
  constexpr uint32_t kSize = 70;
  constexpr uint32_t kGroups = 300;
  const Words words = run(gpu, R"(
    layout(local_size_x = 70) in;
    layout(binding = 0) coherent buffer Data { uint data[]; };
    uint wait_for(uint index) { uint spins = 0; while (data[index] == 0 && ++spins != 0) {} return data[index]; }
    void main() {
      uint id = gl_GlobalInvocationID.x, value = id + 1;
      if (gl_WorkGroupID.x % 3 == 1 && gl_LocalInvocationIndex == 20) value = wait_for(id + 45);
      if (gl_WorkGroupID.x % 3 == 1 && gl_LocalInvocationIndex == 65) value = wait_for(id + 70);
      atomicAdd(data[id], value);
    })",
                          {{kGroups, 1, 1}, kSize * kGroups});
  Words expected(kSize * kGroups);
  std::iota(expected.begin(), expected.end(), 1);
  for (uint32_t first = kSize; first < expected.size(); first += 3 * kSize) {
    expected[first + 20] = expected[first + 65] = expected[first + 135];
  }
  CHECK(words == expected);
}

TEST_CASE("a wait may read shared memory by atomic, volatile or plain loads", "[wait]") {
  UncheckedGpu gpu;
  Spirv shader = compute_shader(R"(
    #extension GL_KHR_memory_scope_semantics : require
    layout(local_size_x = 64) in;
    layout(binding = 0) buffer Data { uint sum; };
    shared uint a, c;
    shared uint b;
    void main() {
      a = b = c = 0;
      barrier();
      uint i = gl_LocalInvocationIndex, spins = 0;
      if (i == 0) { while (atomicLoad(a, gl_ScopeWorkgroup, 0, 0) == 0 && ++spins != 0) {} atomicAdd(sum, a); }
      if (i == 16) { while (b == 0 && ++spins != 0) {} atomicStore(a, b + 1, gl_ScopeWorkgroup, 0, 0); }
      if (i == 32) { while (c == 0) memoryBarrierShared(); b = c + 1; }
      if (i == 48) c = 5;
      barrier();
      if (i == 63) atomicAdd(sum, 100 * a);
    })");
  make_volatile(shader, 'b');
  CHECK(run(gpu, shader, {{3, 1, 1}}) == Words{3 * 707});
}

TEST_CASE("every invocation can take a spin lock, which a later workgroup has to open first", "[wait]") {
  UncheckedGpu gpu;
  CHECK(run(gpu, R"(
    layout(local_size_x = 48) in;
    layout(binding = 0) coherent buffer Data { uint is_free, count, sum; };
    void main() {
      if (gl_GlobalInvocationID.x == 5 * 48) atomicExchange(is_free, 1);
      bool done = false;
      while (!done) {
        if (atomicCompSwap(is_free, 1, 0) == 1) {
          count += 1;
          sum += gl_GlobalInvocationID.x;
          memoryBarrierBuffer();
          atomicExchange(is_free, 1);
          done = true;
        }
      }
    })",
            {{6, 1, 1}, 3}) == Words{1, 288, 288 * 287 / 2});
}

// One invocation polls, and the others learn of it through shared memory. The tiles are numbered backwards, so each
// workgroup waits for one that starts after it, and its shared memory and registers must last meanwhile.
TEST_CASE("a decoupled look-back scan with barriers in its wait loop gives prefix sums", "[wait]") {
  UncheckedGpu gpu;
  constexpr uint32_t kTiles = 20;
  constexpr uint32_t kCount = kTiles * 64;
  const Words words = run(gpu, R"(
    layout(local_size_x = 64) in;
    layout(binding = 0) coherent buffer Data { uint sums[20 * 64]; uint tiles[]; };
    const uint kAggregate = 1, kPrefix = 2;
    shared uint items[64], seen;
    void main() {
      uint tile = gl_NumWorkGroups.x - 1 - gl_WorkGroupID.x, i = gl_LocalInvocationIndex;
      items[i] = (tile * 64 + i) % 7;
      barrier();
      uint own = 0, before = 0;
      for (uint k = 0; k <= i; ++k) own += items[k];
      if (i == 63) atomicExchange(tiles[tile], own << 2 | kAggregate);
      for (uint other = tile; other != 0;) {
        if (i == 63) seen = tiles[other - 1];
        barrier();
        uint state = seen;
        barrier();
        before += state >> 2;
        if ((state & 3) == kPrefix) break;
        if ((state & 3) == kAggregate) --other;
      }
      if (i == 63) atomicExchange(tiles[tile], (before + own) << 2 | kPrefix);
      sums[tile * 64 + i] = before + own - items[i];
    })",
                          {{kTiles, 1, 1}, kCount + kTiles});
  Words expected(kCount);
  for (uint32_t i = 1; i < kCount; ++i) expected[i] = expected[i - 1] + (i - 1) % 7;
  CHECK(Words(words.begin(), words.begin() + kCount) == expected);
}

TEST_CASE("a workgroup can wait on a texel of a coherent image", "[wait]") {
  UncheckedGpu gpu;
  const Image image = gpu.image({.format = VK_FORMAT_R32_UINT, .width = 5});
  gpu.run([&](Commands commands) { commands.copy(gpu.buffer(Words{0, 0, 0, 0, 10}), image); });
  gpu.compute(R"(
    layout(binding = 0, r32ui) coherent uniform uimage2D chain;
    void main() {
      int x = int(gl_WorkGroupID.x);
      uint next;
      do next = imageLoad(chain, ivec2(x + 1, 0)).x; while (next == 0);
      imageStore(chain, ivec2(x, 0), uvec4(next + 1));
    })",
              {image}, 4);
  CHECK(gpu.read<uint32_t>(image) == Words{14, 13, 12, 11, 10});
}

TEST_CASE("the waits end with one thread too, and with three") {
  for (const char* threads : {"SCORIA_THREADS=1", "SCORIA_THREADS=3"}) {
    const ProcessResult child = run_program({std::filesystem::read_symlink("/proc/self/exe"), "[wait]"}, {threads});
    CAPTURE(threads, child.output, child.errors);
    CHECK(child.status == 0);
  }
}

TEST_CASE("compare-and-swap retries on one thread keep the order of the invocations") {
  in_child_process({"SCORIA_THREADS=1"}, [] {
    UncheckedGpu gpu;
    uint32_t expected = 0;
    for (uint32_t id = 0; id < 3 * 64; ++id) expected = expected * 31 + id + 1;
    CHECK(run(gpu, R"(
      layout(local_size_x = 64) in;
      layout(binding = 0) coherent buffer Data { uint hash; };
      void main() {
        uint old;
        do old = hash; while (atomicCompSwap(hash, old, old * 31 + gl_GlobalInvocationID.x + 1) != old);
      })",
              {{3, 1, 1}, 1, 32}) == Words{expected});
  });
}

TEST_CASE("all subgroups run when a shader's only barrier turns out to be dead code") {
  Gpu gpu;
  CHECK(run(gpu, R"(
    layout(local_size_x = 64) in;
    layout(binding = 0) buffer Data { uint count; };
    void main() {
      uint steps = 0;
      for (uint i = 0; i < 2; ++i) steps += 1;
      if (steps == 3) barrier();
      atomicAdd(count, 1);
    })",
            {}) == Words{64});
}

TEST_CASE("a bad address is reported as such, although other workgroups wait for the one that had it") {
  const auto body = [] {
    UncheckedGpu gpu;
    const Pipeline pipeline = gpu.compute_pipeline({.shader = compute_shader(R"(
      layout(buffer_reference) buffer Word { uint value; };
      layout(binding = 0) coherent buffer Data { Word null; uint flag; };
      void main() {
        if (gl_WorkGroupID.x == 7) flag = null.value + 1;
        while (flag == 0) {}
      })"),
                                                    .bindings = {gpu.buffer(Words(4))}});
    CHECK(gpu.try_run([&](Commands commands) { commands.dispatch(pipeline, 8); }) == VK_ERROR_DEVICE_LOST);
  };
  CHECK(contains(in_child_process({"SCORIA_THREADS=3", "SCORIA_TIMEOUT_MS=1000"}, +body).errors, "invalid read"));
}

}  // namespace scoria::test
