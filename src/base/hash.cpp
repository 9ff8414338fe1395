#include "base/hash.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace scoria {

Hash128 hash128(const void* data, size_t size_bytes, Hash128 previous) {
  XXH128_hash_t hash = XXH3_128bits(data, size_bytes);
  if (previous != Hash128{}) {
    const uint64_t both[] = {previous.low, previous.high, hash.low64, hash.high64};
    hash = XXH3_128bits(both, sizeof both);
  }
  return {hash.low64, hash.high64};
}

uint64_t hash64(const void* data, size_t size_bytes, uint64_t previous) {
  return XXH3_64bits_withSeed(data, size_bytes, previous);
}

}  // namespace scoria
