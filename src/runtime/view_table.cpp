#include "runtime/view_table.h"

#include <bit>
#include <cstring>
#include <new>

#include "runtime/probe.h"

namespace scoria::runtime {

ViewTable::ViewTable(Descriptor stand_in) : mapping_(os::Mapping::zeros(kTagsOffset + kSlotCount * sizeof(uint32_t))) {
  if (!mapping_) throw std::bad_alloc();
  std::memcpy(slot_bytes(kInvalidSlot) + kUnwrittenDescriptorMarkOffset, &kUnwrittenDescriptorMark,
              sizeof kUnwrittenDescriptorMark);
  tag_of(kNull.slot) = kNull.tag;
  std::memcpy(slot_bytes(kStandInSlot), stand_in.data(), kSlotBytes);
}

const std::byte* ViewTable::find(ViewReference reference, uint32_t traits) const {
  const uint32_t slot = reference.slot % kSlotCount;
  const bool counts = tag_of(slot).load() == reference.tag && (reference.tag & traits) == traits;
  return slot_bytes(counts ? slot : kInvalidSlot);
}

ViewReference ViewTable::add(Descriptor descriptor, uint8_t traits) {
  const std::lock_guard lock(mutex_);
  if (free_slots_.empty()) {
    if (used_slots_ == kSlotCount) throw std::bad_alloc();
    free_slots_.reserve(std::bit_ceil(used_slots_));
    free_slots_.push_back(used_slots_++);
  }
  const ViewReference reference{free_slots_.back(), ++serial_ << 8 | traits};
  free_slots_.pop_back();
  std::memcpy(slot_bytes(reference.slot), descriptor.data(), kSlotBytes);
  tag_of(reference.slot) = reference.tag;
  return reference;
}

void ViewTable::remove(ViewReference reference) noexcept {
  const std::lock_guard lock(mutex_);
  tag_of(reference.slot) = 0;
  free_slots_.push_back(reference.slot);
}

void ViewTable::count_key(uint32_t image_class, uint64_t key) {
  const std::lock_guard lock(mutex_);
  std::map<uint64_t, uint64_t>& counts = key_counts_[image_class];
  const uint64_t count = ++counts[key];
  // Only a clear lead changes it, as each change costs new code.
  if (count > 2 * counts[usual_key(image_class)]) usual_keys_[image_class].store(key, std::memory_order_relaxed);
}

}  // namespace scoria::runtime
