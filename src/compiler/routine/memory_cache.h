#pragma once

#include <cstddef>
#include <list>
#include <memory>
#include <mutex>
#include <unordered_map>
#include <utility>

#include "base/hash.h"
#include "compiler/jit/machine_code.h"

namespace scoria::routine {

using SharedCode = std::shared_ptr<const jit::MachineCode>;

// Keeps the machine code used last ready to run, also after its pipelines are gone. Thread-safe.
class MemoryCache {
 public:
  explicit MemoryCache(size_t capacity_bytes) : capacity_bytes_(capacity_bytes) {}

  SharedCode find(Hash128 key);
  void add(Hash128 key, const SharedCode& code);

 private:
  using Entries = std::list<std::pair<Hash128, SharedCode>>;

  std::mutex mutex_;
  Entries entries_;  // the one used last comes first
  std::unordered_map<Hash128, Entries::iterator, Hash128::Hasher> index_;
  size_t size_bytes_ = 0;
  size_t capacity_bytes_;
};

}  // namespace scoria::routine
