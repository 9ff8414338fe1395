#include "compiler/routine/memory_cache.h"

#include "base/bits.h"

namespace scoria::routine {
namespace {

size_t mapped_bytes(const SharedCode& code) {
  constexpr size_t kPageBytes = 4096;
  return align_up(code->bytes().size(), kPageBytes);
}

}  // namespace

SharedCode MemoryCache::find(Hash128 key) {
  const std::lock_guard lock(mutex_);
  const auto found = index_.find(key);
  if (found == index_.end()) return nullptr;
  entries_.splice(entries_.begin(), entries_, found->second);
  return found->second->second;
}

void MemoryCache::add(Hash128 key, const SharedCode& code) {
  Entries added{{key, code}};
  const std::lock_guard lock(mutex_);
  if (!index_.emplace(key, added.begin()).second) return;
  entries_.splice(entries_.begin(), added);
  size_bytes_ += mapped_bytes(code);
  while (size_bytes_ > capacity_bytes_) {
    size_bytes_ -= mapped_bytes(entries_.back().second);
    index_.erase(entries_.back().first);
    entries_.pop_back();
  }
}

}  // namespace scoria::routine
