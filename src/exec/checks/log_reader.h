#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

#include "observe/checks/lane_words.h"
#include "runtime/probe_log.h"

namespace scoria::exec {

// A 64-bit value for each lane of a subgroup.
struct LaneLongs {
  const uint64_t* row = nullptr;
  uint64_t all = 0;  // without a row

  uint64_t operator[](uint32_t lane) const { return row != nullptr ? row[lane] : all; }

  uint32_t lanes_like(uint32_t lane, uint32_t lanes) const {
    if (row == nullptr) return lanes;
    uint32_t alike = 0;
    for_each_bit(lanes, [&](uint32_t other) { alike |= (row[other] == row[lane] ? 1U : 0U) << other; });
    return alike;
  }
};

// Reads the entries of a runtime::ProbeLog. All the values of one must be taken, in order, before the next.
class LogReader {
 public:
  explicit LogReader(std::span<const std::byte> entries) : next_(entries.data()), end_(next_ + entries.size()) {}

  bool next_entry() {
    if (next_ == end_) return false;
    header_ = take<runtime::EntryHeader>();
    rows_ = header_.rows;
    return true;
  }

  // Before any of an entry's values has been taken: that entry and all after it.
  std::span<const std::byte> rest() const { return {next_ - sizeof header_, end_}; }
  const std::byte* position() const { return next_; }
  void skip_to(const std::byte* entry) { next_ = entry; }

  uint32_t tag() const { return header_.tag; }
  uint32_t word() const { return header_.word; }
  // Whether any of the values that are left is a row.
  bool has_rows() const { return rows_ != 0; }

  [[gnu::always_inline]] observe::LaneWords take_words() {
    if (const auto* row = take_row<uint32_t>()) return {.row = row, .width = width()};
    const auto first = take<uint32_t>();
    return {nullptr, first, take<uint32_t>(), width()};
  }
  [[gnu::always_inline]] LaneLongs take_longs() {
    const auto* row = take_row<uint64_t>();
    return {row, row == nullptr ? take<uint64_t>() : 0};
  }
  // For values that are the same in all lanes.
  uint32_t take_word() { return take_words()[0]; }
  uint64_t take_long() { return take_longs()[0]; }

 private:
  uint32_t width() const { return 1U << header_.width_log2; }

  template <typename T>
  T take() {
    T value;
    std::memcpy(&value, next_, sizeof value);
    next_ += sizeof value;
    return value;
  }

  // Null if the value is none.
  template <typename T>
  const T* take_row() {
    const bool is_row = (rows_ & 1) != 0;
    rows_ >>= 1;
    if (!is_row) return nullptr;
    const auto* row = reinterpret_cast<const T*>(next_);
    next_ += width() * sizeof(T);
    return row;
  }

  const std::byte* next_;
  const std::byte* end_;
  runtime::EntryHeader header_{};
  uint32_t rows_ = 0;
};

}  // namespace scoria::exec
