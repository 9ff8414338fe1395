// A short, seeded run of the fuzzers' targets.

#include <random>

#include "api/harness.h"
#include "fuzz/targets.h"

namespace scoria::test {
namespace {

// Mostly to a small number, which is likely to be another id or opcode.
std::vector<uint8_t> with_a_word_changed(std::vector<uint8_t> bytes, std::mt19937& random) {
  const size_t word = random() % (bytes.size() / 4) * 4;
  bytes[word + (random() % 4 == 0 ? random() % 4 : 0)] = random() % 8 == 0 ? random() : random() % 64;
  return bytes;
}

}  // namespace

TEST_CASE("changed modules are run or refused, and the process lives") {
  in_child_process({"SCORIA_TIMEOUT_MS=100"}, [] {
    std::mt19937 random(Catch::rngSeed());
    int accepted = 0;
    int refused = 0;
    for (const std::vector<uint8_t>& seed : fuzz::module_seeds()) {
      CHECK(fuzz::try_module(seed));
      for (int i = 0; i < 60; ++i) ++(fuzz::try_module(with_a_word_changed(seed, random)) ? accepted : refused);
    }
    CHECK(accepted > 100);
    CHECK(refused > 100);
  });
}

TEST_CASE("changed cache data never changes a result") {
  in_child_process({"SCORIA_TIER=jit"}, [] {
    std::mt19937 random(Catch::rngSeed());
    for (const std::vector<uint8_t>& seed : fuzz::cache_seeds()) {
      for (int i = 0; i < 100; ++i) CHECK(fuzz::try_cache_data(with_a_word_changed(seed, random)));
    }
  });
}

}  // namespace scoria::test
