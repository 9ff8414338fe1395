// The ways in which the subgroups of a workgroup take turns.

#include <array>
#include <numeric>

#include "api/harness.h"

namespace scoria::test {

TEST_CASE("values, arrays and conditions of each invocation last across barriers, also in loops") {
  // The second size ends in part of a subgroup, which keeps the barriers resumable.
  const uint32_t size = GENERATE(64, 40);
  constexpr uint32_t kGroups = 3;
  Gpu gpu;
  const Buffer out = gpu.buffer(kGroups * size * 4);
  gpu.compute("layout(local_size_x = " + std::to_string(size) + R"() in;
    layout(binding = 0) buffer Out { uint words[]; };
    shared uint ring[gl_WorkGroupSize.x];
    shared uint rounds;
    void main() {
      uint own = gl_LocalInvocationIndex;
      if (own == gl_WorkGroupSize.x - 1) rounds = 3 + gl_WorkGroupID.x;
      uint history[5] = uint[](1, 2, 3, 4, 5);
      uint a = own, b = 7;
      barrier();
      for (uint round = 0; round < rounds; ++round) {
        ring[own] = a;
        bool was_odd = (history[a % 5] & 1) != 0;
        barrier();
        uint passed = ring[(own + 17) % gl_WorkGroupSize.x];
        barrier();
        if (round == 1) continue;
        history[passed % 5] += a;
        uint old_a = a;
        a = b + passed;
        b = was_odd ? old_a : b;
      }
      if (own % 3 == 0) return;
      words[gl_GlobalInvocationID.x] = a + 1000 * history[b % 5];
    })",
              {out}, kGroups);

  std::vector<uint32_t> expected;
  for (uint32_t group = 0; group < kGroups; ++group) {
    std::vector<std::array<uint32_t, 5>> history(size, {1, 2, 3, 4, 5});
    std::vector<uint32_t> a(size);
    std::iota(a.begin(), a.end(), 0);
    std::vector<uint32_t> b(size, 7);
    for (uint32_t round = 0; round < 3 + group; ++round) {
      const std::vector<uint32_t> ring = a;
      for (uint32_t own = 0; own < size && round != 1; ++own) {
        const bool was_odd = history[own][a[own] % 5] % 2 != 0;
        const uint32_t passed = ring[(own + 17) % size];
        history[own][passed % 5] += a[own];
        a[own] = b[own] + passed;
        if (was_odd) b[own] = ring[own];
      }
    }
    for (uint32_t own = 0; own < size; ++own)
      expected.push_back(own % 3 == 0 ? 0 : a[own] + 1000 * history[own][b[own] % 5]);
  }
  CHECK(out.read<uint32_t>() == expected);
}

TEST_CASE("every invocation runs once, with its own ids, whatever the shape of the workgroup") {
  using Size = std::array<uint32_t, 3>;
  const Size groups = {5, 2, 2};
  Gpu gpu;
  for (const Size& size : {Size{8, 8, 1}, Size{32, 2, 2}, Size{12, 8, 1}, Size{5, 7, 1}}) {
    CAPTURE(size);
    const Size all = {size[0] * groups[0], size[1] * groups[1], size[2] * groups[2]};
    const Buffer out = gpu.buffer(all[0] * all[1] * all[2] * 4);
    gpu.compute("layout(local_size_x = " + std::to_string(size[0]) + ", local_size_y = " + std::to_string(size[1]) +
                    ", local_size_z = " + std::to_string(size[2]) + R"() in;
      layout(binding = 0) buffer Out { uint words[]; };
      void main() {
        uvec3 all = gl_NumWorkGroups * gl_WorkGroupSize, id = gl_GlobalInvocationID;
        words[(id.z * all.y + id.y) * all.x + id.x] += 1 + gl_SubgroupID * gl_SubgroupSize + gl_SubgroupInvocationID;
      })",
                {out}, groups[0], groups[1], groups[2]);
    std::vector<uint32_t> expected;
    for (uint32_t index = 0; index < all[0] * all[1] * all[2]; ++index) {
      const Size local = {index % size[0], index / all[0] % size[1], index / all[0] / all[1] % size[2]};
      expected.push_back(1 + (local[2] * size[1] + local[1]) * size[0] + local[0]);
    }
    CHECK(out.read<uint32_t>() == expected);
  }
}

TEST_CASE("the members of a structure that the end of its buffer cuts are checked one by one") {
  constexpr uint32_t kWords = 20 * 4 + 2;
  Gpu gpu({.robust = true});
  std::vector<uint32_t> words(kWords);
  std::iota(words.begin(), words.end(), 1);
  const Buffer records = gpu.buffer(words);
  const Buffer sums = gpu.buffer(32 * 4);
  gpu.compute(R"(
    layout(local_size_x = 32) in;
    struct Record { uint a, b, c, d; };
    layout(binding = 0) buffer Records { Record records[]; };
    layout(binding = 1) buffer Sums { uint sums[]; };
    void main() {
      Record record = records[gl_LocalInvocationIndex];
      records[gl_LocalInvocationIndex] = Record(record.b, record.a, record.d, record.c);
      sums[gl_LocalInvocationIndex] = record.a + record.b + record.c + record.d;
    })",
              {records, sums});
  std::vector<uint32_t> expected_sums(32);
  for (uint32_t index = 0; index < kWords; ++index) {
    expected_sums[index / 4] += index + 1;
    words[index] = (index ^ 1) + 1;
  }
  CHECK(sums.read<uint32_t>() == expected_sums);
  CHECK(records.read<uint32_t>() == words);
}

// Small loops run two subgroups as one, which a shader must not be able to see.
TEST_CASE("a shader with a small loop still has subgroups of 16") {
  struct Case {
    const char* expression;
    uint32_t (*expected)(uint32_t own);
  };
  const Case cases[] = {
      {"own", [](uint32_t own) { return own; }},
      {"gl_SubgroupSize", [](uint32_t) { return 16U; }},
      {"gl_NumSubgroups", [](uint32_t) { return 4U; }},
      {"gl_SubgroupID", [](uint32_t own) { return own / 16; }},
      {"gl_SubgroupInvocationID", [](uint32_t own) { return own % 16; }},
      {"gl_SubgroupEqMask.x", [](uint32_t own) { return 1U << own % 16; }},
      {"subgroupMax(own)", [](uint32_t own) { return own | 15; }},
  };
  Gpu gpu;
  for (const Case& tried : cases) {
    CAPTURE(tried.expression);
    std::vector<uint32_t> words(64);
    std::iota(words.begin(), words.end(), 0);
    const Buffer data = gpu.buffer(words);
    gpu.compute(std::string(R"(
      layout(local_size_x = 64) in;
      layout(binding = 0) buffer Data { uint words[]; };
      void main() {
        uint own = gl_LocalInvocationIndex, x = )") +
                    tried.expression + R"(;
        for (uint i = 0; i < words[own]; ++i) x += 100;
        words[own] = x;
      })",
                {data});
    for (uint32_t own = 0; own < words.size(); ++own) words[own] = tried.expected(own) + 100 * own;
    CHECK(data.read<uint32_t>() == words);
  }
}

}  // namespace scoria::test
