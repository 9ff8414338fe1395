#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "base/hash.h"

namespace scoria::routine {

// Machine code in a folder that any number of threads and processes may use at once, one file an entry. Whatever goes
// wrong with the folder costs only the entry.
class DiskCache {
 public:
  static constexpr uint64_t kDefaultCapacityBytes = uint64_t{256} << 20;
  // Each subfolder is held to its share of the capacity, so that trimming reads little.
  static constexpr uint32_t kSubfolderCount = 64;

  // With an empty name, it keeps nothing.
  explicit DiskCache(std::string folder, uint64_t capacity_bytes = kDefaultCapacityBytes)
      : folder_(std::move(folder)), subfolder_bytes_(capacity_bytes / kSubfolderCount) {}

  // Empty unless the entry is whole, and no other user can have written it.
  std::vector<std::byte> find(Hash128 key) const;
  // Removes the entries used longest ago to make room.
  void add(Hash128 key, std::span<const std::byte> code) const;

  std::string path_of(Hash128 key) const;

 private:
  std::string subfolder_of(Hash128 key) const;

  std::string folder_;
  uint64_t subfolder_bytes_;
};

}  // namespace scoria::routine
