#include "compiler/routine/code_cache.h"

#include "compiler/jit/compiler.h"
#include "compiler/routine/code_record.h"

namespace scoria::routine {

Hash128 code_identity() { return jit::identity(); }

CodeBytes CodeCache::find(Hash128 key) const {
  const std::lock_guard lock(mutex_);
  const auto found = entries_.find(key);
  return found != entries_.end() && !found->second->empty() ? found->second : nullptr;
}

bool CodeCache::insert(Hash128 key, std::span<const std::byte> code) {
  const std::lock_guard lock(mutex_);
  if (entries_.contains(key)) return false;
  entries_.emplace(key, std::make_shared<const std::vector<std::byte>>(code.begin(), code.end()));
  return true;
}

void CodeCache::add(Hash128 key, std::span<const std::byte> code) { insert(key, code); }

bool CodeCache::note_pipeline(Hash128 key) { return !insert(key, {}); }

void CodeCache::merge(const CodeCache& other) {
  if (&other == this) return;
  const std::scoped_lock lock(mutex_, other.mutex_);
  entries_.insert(other.entries_.begin(), other.entries_.end());
}

void CodeCache::load(std::span<const std::byte> data) {
  while (const std::optional<CodeRecord> record = CodeRecord::read(data)) {
    insert(record->key, record->code);
    data = data.subspan(record->size_bytes());
  }
}

size_t CodeCache::saved_size_bytes() const {
  const std::lock_guard lock(mutex_);
  size_t size_bytes = 0;
  for (const auto& [key, code] : entries_) size_bytes += CodeRecord{key, *code}.size_bytes();
  return size_bytes;
}

CodeCache::Saved CodeCache::save(std::span<std::byte> data) const {
  const std::lock_guard lock(mutex_);
  Saved saved;
  for (const auto& [key, code] : entries_) {
    const CodeRecord record{key, *code};
    if (record.size_bytes() > data.size() - saved.size_bytes) {
      saved.complete = false;
      continue;
    }
    record.write(data.subspan(saved.size_bytes));
    saved.size_bytes += record.size_bytes();
  }
  return saved;
}

}  // namespace scoria::routine
