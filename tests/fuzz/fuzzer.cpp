// The libFuzzer program. tools/fuzz builds and runs it, with the target in SCORIA_FUZZ and the corpus folder last.

#include <cstdlib>
#include <fstream>
#include <string>

#include "fuzz/targets.h"

namespace {

bool fuzzes_cache() {
  static const char* const target = std::getenv("SCORIA_FUZZ");
  return target != nullptr && std::string_view(target) == "cache";
}

}  // namespace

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
