#include "runtime/allocations.h"

#include <algorithm>
#include <iterator>

#include "base/bits.h"
#include "runtime/heap_tables.h"

namespace scoria::runtime {

void AllocationTable::add(const void* memory, uint64_t size_bytes) {
  const std::lock_guard lock(mutex_);
  const auto added = ranges_.emplace(reinterpret_cast<uint64_t>(memory), size_bytes);
  try {
    if (heap_tables_ != nullptr) pages_have_overlapped_ |= heap_tables_->pages.add(added->first, size_bytes);
  } catch (...) {
    ranges_.erase(added);
    throw;
  }
  note_change();
}

void AllocationTable::remove(const void* memory, uint64_t size_bytes) noexcept {
  const std::lock_guard lock(mutex_);
  const auto found = ranges_.find({reinterpret_cast<uint64_t>(memory), size_bytes});
  if (found == ranges_.end()) return;
  ranges_.erase(found);
  if (heap_tables_ != nullptr) remove_pages(reinterpret_cast<uint64_t>(memory), size_bytes);
  note_change();
}

void AllocationTable::set_heap_tables(std::shared_ptr<HeapTables> tables) {
  const std::lock_guard lock(mutex_);
  heap_tables_ = std::move(tables);
  note_change();
}

// Shaders may be using memory that is imported twice, so what another range covers must stay live throughout.
void AllocationTable::remove_pages(uint64_t begin, uint64_t size_bytes) noexcept {
  const uint64_t end = begin + size_bytes;
  if (pages_have_overlapped_) {
    for (const auto& [other, other_bytes] : ranges_) {
      if (other >= end) break;
      if (other > begin) heap_tables_->pages.remove(begin, other - begin);
      begin = std::max(begin, align_up(other + other_bytes, uint64_t{PageTable::kPageBytes}));
    }
  }
  if (begin < end) heap_tables_->pages.remove(begin, end - begin);
}

void AllocationTable::note_change() {
  snapshot_.reset();
  generation_.fetch_add(1, std::memory_order_release);
}

std::shared_ptr<const AllocationTable::Snapshot> AllocationTable::snapshot() const {
  const std::lock_guard lock(mutex_);
  if (snapshot_ != nullptr) return snapshot_;
  Snapshot joined;
  for (const auto& [begin, size_bytes] : ranges_) {
    if (!joined.empty() && joined.back().contains(begin)) {
      AddressRange& last = joined.back();
      last.size_bytes = std::max(last.size_bytes, begin - last.begin + size_bytes);
    } else {
      joined.push_back({begin, size_bytes});
    }
  }
  snapshot_ = std::make_shared<const Snapshot>(std::move(joined));
  return snapshot_;
}

AddressRange AllocationTable::find(const Snapshot& snapshot, uint64_t address) {
  const auto above = std::ranges::upper_bound(snapshot, address, {}, &AddressRange::begin);
  if (above == snapshot.begin() || !std::prev(above)->contains(address)) return {};
  return *std::prev(above);
}

}  // namespace scoria::runtime
