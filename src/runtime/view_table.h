#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <map>
#include <mutex>
#include <span>
#include <vector>

#include "platform/os/mapping.h"

namespace scoria::runtime {

// What a heap holds for an image. It counts only while the tag equals that of the slot.
struct ViewReference {
  uint32_t slot = 0;
  uint32_t tag = 0;  // the view's traits in the low byte, and a serial number above them
};

// The image descriptors behind a device's descriptor heaps. They hold pointers, so they stay out of the heap, where a
// wrong index could find any bytes, or the descriptor of an image that is gone. Thread-safe.
class ViewTable {
 public:
  static constexpr uint32_t kSlotCount = 1U << 21;
  static constexpr uint32_t kSlotBytes = 64;
  // From data(), where the slots are.
  static constexpr uint32_t kTagsOffset = kSlotCount * kSlotBytes;

  // Stands for all that is no descriptor. It works as a null descriptor of any type, and is marked as never written.
  static constexpr uint32_t kInvalidSlot = 0;
  static constexpr ViewReference kNull{1, 0xFF};
  // For texture::stand_in_descriptor(). No reference leads to it.
  static constexpr uint32_t kStandInSlot = 2;

  static constexpr uint32_t kImageClassCount = 20;

  using Descriptor = std::span<const std::byte, kSlotBytes>;

  // This and add() throw std::bad_alloc.
  explicit ViewTable(Descriptor stand_in);

  const std::byte* data() const { return mapping_.data(); }
  // The invalid slot, unless the reference counts and has all of these traits. There must be at least one.
  const std::byte* find(ViewReference reference, uint32_t traits) const;

  ViewReference add(Descriptor descriptor, uint8_t traits);
  void remove(ViewReference reference) noexcept;

  // Code for an image that is chosen at run time is specialised for the key that most descriptors of its class have.
  void count_key(uint32_t image_class, uint64_t key);
  uint64_t usual_key(uint32_t image_class) const { return usual_keys_[image_class].load(std::memory_order_relaxed); }

 private:
  std::byte* slot_bytes(uint32_t slot) const { return mapping_.data() + size_t{slot} * kSlotBytes; }
  std::atomic_ref<uint32_t> tag_of(uint32_t slot) const {
    return std::atomic_ref(reinterpret_cast<uint32_t*>(mapping_.data() + kTagsOffset)[slot]);
  }

  os::Mapping mapping_;
  std::mutex mutex_;
  uint32_t used_slots_ = kStandInSlot + 1;
  std::vector<uint32_t> free_slots_;  // with room for all used slots
  uint32_t serial_ = 0;
  std::array<std::map<uint64_t, uint64_t>, kImageClassCount> key_counts_;
  std::array<std::atomic<uint64_t>, kImageClassCount> usual_keys_{};
};

}  // namespace scoria::runtime
