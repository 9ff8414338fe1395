#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace scoria::observe {

// A hash table of pointers by address or page number. The checks look one up for each access, which is several times
// slower with std::unordered_map.
template <typename T>
class AddressMap {
 public:
  // Null at first. The reference is valid until the next call.
  T*& operator[](uint64_t key) {
    Slot& slot = slots_[home_of(key)];
    if (slot.key == key) [[likely]] {
      return slot.value;
    }
    return find_or_add(key);
  }

 private:
  static constexpr uint64_t kNoKey = UINT64_MAX;
  static constexpr uint32_t kFirstSizeLog2 = 3;

  struct Slot {
    uint64_t key = kNoKey;
    T* value = nullptr;
  };

  size_t home_of(uint64_t key) const {
    constexpr uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
    return key * kGoldenRatio >> shift_;
  }

  Slot& slot_for(uint64_t key) {
    size_t index = home_of(key);
    while (slots_[index].key != key && slots_[index].key != kNoKey) index = (index + 1) & (slots_.size() - 1);
    return slots_[index];
  }

  [[gnu::noinline]] T*& find_or_add(uint64_t key) {
    if (Slot& slot = slot_for(key); slot.key == key) return slot.value;
    if (2 * (count_ + 1) > slots_.size()) {
      const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(4 * slots_.size()));
      shift_ -= 2;
      for (const Slot& slot : old) {
        if (slot.key != kNoKey) slot_for(slot.key) = slot;
      }
    }
    ++count_;
    return (slot_for(key) = {key}).value;
  }

  std::vector<Slot> slots_ = std::vector<Slot>(1U << kFirstSizeLog2);
  uint32_t shift_ = 64 - kFirstSizeLog2;
  size_t count_ = 0;
};

}  // namespace scoria::observe
