#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <set>
#include <utility>
#include <vector>

namespace scoria::runtime {

struct HeapTables;

struct AddressRange {
  uint64_t begin = 0;
  uint64_t size_bytes = 0;

  bool contains(uint64_t address) const { return address - begin < size_bytes; }
};

// The device memory that shaders may reach through buffer device addresses. Thread-safe.
class AllocationTable {
 public:
  // Sorted, with ranges that overlap joined.
  using Snapshot = std::vector<AddressRange>;

  // Ranges may repeat or overlap, as imported host memory does.
  void add(const void* memory, uint64_t size_bytes);
  // Ignores a range that was not added.
  void remove(const void* memory, uint64_t size_bytes) noexcept;

  // Before the first add. From then on their page table follows this one.
  void set_heap_tables(std::shared_ptr<HeapTables> tables);
  const HeapTables* heap_tables() const { return heap_tables_.get(); }

  // Changes with each add and remove.
  uint64_t generation() const { return generation_.load(std::memory_order_acquire); }
  std::shared_ptr<const Snapshot> snapshot() const;

  // The range that holds the address, or an empty one.
  static AddressRange find(const Snapshot& snapshot, uint64_t address);

 private:
  void note_change();
  void remove_pages(uint64_t begin, uint64_t size_bytes) noexcept;

  mutable std::mutex mutex_;
  std::multiset<std::pair<uint64_t, uint64_t>> ranges_;  // begin and size
  mutable std::shared_ptr<const Snapshot> snapshot_;
  std::atomic<uint64_t> generation_{1};
  std::shared_ptr<HeapTables> heap_tables_;
  bool pages_have_overlapped_ = false;
};

}  // namespace scoria::runtime
