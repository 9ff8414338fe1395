#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>

namespace scoria {

// Wide enough that a cache can use it as a key without comparing the inputs.
struct Hash128 {
  uint64_t low = 0;
  uint64_t high = 0;
  auto operator<=>(const Hash128&) const = default;

  struct Hasher {
    size_t operator()(const Hash128& hash) const { return hash.low; }
  };
};

// Pass an earlier result as `previous` to hash several pieces as one.
Hash128 hash128(const void* data, size_t size_bytes, Hash128 previous = {});

uint64_t hash64(const void* data, size_t size_bytes, uint64_t previous = 0);

}  // namespace scoria
