#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <mutex>
#include <span>
#include <type_traits>
#include <vector>

#include "base/function_ref.h"
#include "base/hash.h"
#include "compiler/routine/routine.h"

namespace scoria::routine {

using KeyBytes = std::span<const std::byte>;

// Keys are compared as bytes, so they must have no padding and no floats.
template <typename Key>
  requires std::has_unique_object_representations_v<Key>
KeyBytes key_bytes(const Key& key) {
  return std::as_bytes(std::span(&key, 1));
}

// The variants of one shader, by a key of the state that changes their code. T is a Routine, or something that holds
// one. Thread-safe: a look-up takes no lock and allocates nothing, and what it returns lives as long as the map.
template <typename T = Routine>
class Variants {
 public:
  T* find(KeyBytes key) const { return find(key, hash64(key.data(), key.size())); }

  // Calls `make` once for each new key. If that throws, nothing is added.
  T& get(KeyBytes key, FunctionRef<std::unique_ptr<T>()> make) {
    const uint64_t hash = hash64(key.data(), key.size());
    if (T* found = find(key, hash)) return *found;
    const std::lock_guard lock(mutex_);
    if (T* found = find(key, hash)) return *found;
    std::atomic<const Node*>& bucket = buckets_[hash % kBucketCount];
    nodes_.push_back(std::unique_ptr<Node>(new Node{hash, {key.begin(), key.end()}, make(), bucket.load()}));
    bucket.store(nodes_.back().get(), std::memory_order_release);
    size_.fetch_add(1, std::memory_order_relaxed);
    return *nodes_.back()->value;
  }

  uint32_t size() const { return size_.load(std::memory_order_relaxed); }

  // Oldest first. `visit` must not call get().
  void for_each(FunctionRef<void(const T&)> visit) const {
    const std::lock_guard lock(mutex_);
    for (const auto& node : nodes_) visit(*node->value);
  }

 private:
  static constexpr uint32_t kBucketCount = 16;

  struct Node {
    uint64_t hash;
    std::vector<std::byte> key;
    std::unique_ptr<T> value;
    const Node* next;
  };

  T* find(KeyBytes key, uint64_t hash) const {
    for (const Node* node = buckets_[hash % kBucketCount].load(std::memory_order_acquire); node; node = node->next) {
      if (node->hash == hash && node->key.size() == key.size() &&
          (key.empty() || std::memcmp(node->key.data(), key.data(), key.size()) == 0)) {
        return node->value.get();
      }
    }
    return nullptr;
  }

  std::array<std::atomic<const Node*>, kBucketCount> buckets_{};
  std::atomic<uint32_t> size_ = 0;
  mutable std::mutex mutex_;
  std::vector<std::unique_ptr<Node>> nodes_;
};

}  // namespace scoria::routine
