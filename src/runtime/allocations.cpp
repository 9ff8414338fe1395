#include "runtime/allocations.h"

#include <algorithm>
#include <iterator>

namespace scoria::runtime {

void AllocationTable::add(const void* memory, uint64_t size_bytes) {
  const std::lock_guard lock(mutex_);
  ranges_.emplace(reinterpret_cast<uint64_t>(memory), size_bytes);
  note_change();
}

void AllocationTable::remove(const void* memory, uint64_t size_bytes) noexcept {
  const std::lock_guard lock(mutex_);
  const auto found = ranges_.find({reinterpret_cast<uint64_t>(memory), size_bytes});
  if (found == ranges_.end()) return;
  ranges_.erase(found);
  note_change();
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
