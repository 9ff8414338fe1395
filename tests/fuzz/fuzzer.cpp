// The libFuzzer program. tools/fuzz builds and runs it, with the target in SCORIA_FUZZ and the corpus folder last.

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <random>
#include <string>

#include "fuzz/targets.h"

namespace {

bool fuzzes_cache() {
  static const char* const target = std::getenv("SCORIA_FUZZ");
  return target != nullptr && std::string_view(target) == "cache";
}

// Changes one instruction and keeps the others readable, which changes to bytes seldom do.
void change_an_instruction(std::vector<uint32_t>& words, std::mt19937& random) {
  constexpr size_t kHeaderWords = 5;
  constexpr uint32_t kCoreOpcodes = 404;
  std::vector<std::span<uint32_t>> instructions;
  for (size_t at = kHeaderWords; at < words.size(); at += instructions.back().size()) {
    instructions.emplace_back(&words[at], std::clamp<size_t>(words[at] >> 16, 1, words.size() - at));
  }
  if (instructions.empty()) return;
  const auto any_of = [&](auto& range) -> auto& { return range[random() % range.size()]; };
  std::span<uint32_t> changed = any_of(instructions);
  std::span<uint32_t> other = any_of(instructions);
  const std::vector<uint32_t> copy(other.begin(), other.end());
  const auto start = words.begin() + (changed.data() - words.data());
  switch (random() % 8) {
    case 0: words.erase(start, start + std::ssize(changed)); break;
    case 1: words.insert(start, copy.begin(), copy.end()); break;
    case 2: changed[0] = (changed[0] & 0xFFFF0000) | random() % kCoreOpcodes; break;
    case 3: changed[0] += random() % 17 - 8; break;
    case 4:
      changed[0] += 1 << 16;
      words.insert(start + std::ssize(changed), any_of(copy));
      break;
    case 5: changed.back() = random() % 4 == 0 ? random() : random() % 90; break;
    default: any_of(changed) = any_of(copy);
  }
}

}  // namespace

extern "C" size_t LLVMFuzzerMutate(uint8_t* data, size_t size_bytes, size_t most_bytes);

extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size_bytes, size_t most_bytes, unsigned seed) {
  std::mt19937 random(seed);
  if (fuzzes_cache() || size_bytes < 64 || random() % 8 == 0) return LLVMFuzzerMutate(data, size_bytes, most_bytes);
  std::vector<uint32_t> words(size_bytes / sizeof(uint32_t));
  std::memcpy(words.data(), data, words.size() * sizeof(uint32_t));
  change_an_instruction(words, random);
  const size_t new_bytes = std::min(words.size() * sizeof(uint32_t), most_bytes);
  std::memcpy(data, words.data(), new_bytes);
  return new_bytes;
}

// Making the seeds also loads the driver, whose coverage counters libFuzzer must know before it starts.
extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
  int number = 0;
  for (const auto& seed : fuzzes_cache() ? scoria::fuzz::cache_seeds() : scoria::fuzz::module_seeds()) {
    std::ofstream((*arguments)[*count - 1] + ("/seed" + std::to_string(number++)), std::ios::binary)
        .write(reinterpret_cast<const char*>(seed.data()), static_cast<std::streamsize>(seed.size()));
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size_bytes) {
  if (!fuzzes_cache()) {
    scoria::fuzz::try_module({data, size_bytes});
  } else if (!scoria::fuzz::try_cache_data({data, size_bytes})) {
    std::abort();
  }
  return 0;
}
