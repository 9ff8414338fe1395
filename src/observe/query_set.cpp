#include "observe/query_set.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

namespace scoria::observe {
namespace {

size_t word_bytes(VkQueryResultFlags flags) { return (flags & VK_QUERY_RESULT_64_BIT) != 0 ? 8 : 4; }

}  // namespace

QuerySet::QuerySet(uint32_t count, std::vector<QueryValue> values)
    : values_(std::move(values)), slots_(size_t{count} * values_per_query()), available_(count) {}

runtime::CounterMask QuerySet::counters(uint32_t stream) const {
  runtime::CounterMask mask = 0;
  for (const QueryValue& value : values_) {
    mask |= runtime::bit_of(runtime::for_stream(value.counter, stream));
    if (value.percent_of) mask |= runtime::bit_of(*value.percent_of);
  }
  return mask;
}

void QuerySet::reset(uint32_t first, uint32_t count) {
  for (uint32_t i = 0; i < count; ++i) available_[first + i].store(false, std::memory_order_release);
}

void QuerySet::begin(uint32_t query, uint32_t stream, const runtime::Counters& totals) {
  Slot* slot = slots_of(query);
  for (const QueryValue& value : values_) {
    *slot++ = {totals[runtime::for_stream(value.counter, stream)], value.percent_of ? totals[*value.percent_of] : 0};
  }
}

void QuerySet::end(uint32_t query, uint32_t stream, const runtime::Counters& totals) {
  Slot* slot = slots_of(query);
  for (const QueryValue& value : values_) {
    slot->count = totals[runtime::for_stream(value.counter, stream)] - slot->count;
    if (value.percent_of) slot->whole = totals[*value.percent_of] - slot->whole;
    ++slot;
  }
  available_[query].store(true, std::memory_order_release);
}

void QuerySet::set_value(uint32_t query, uint64_t value) {
  slots_of(query)->count = value;
  available_[query].store(true, std::memory_order_release);
}

void QuerySet::set_zero(uint32_t first, uint32_t count) {
  for (uint32_t query = first; query < this->count() && query - first < count; ++query) {
    std::fill_n(slots_of(query), values_per_query(), Slot{});
    available_[query].store(true, std::memory_order_release);
  }
}

size_t QuerySet::result_bytes(VkQueryResultFlags flags) const {
  return word_bytes(flags) * (values_per_query() + ((flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT) != 0 ? 1 : 0));
}

uint64_t QuerySet::result(uint32_t query, uint32_t value) const {
  const Slot& slot = slots_[size_t{query} * values_per_query() + value];
  if (values_.empty() || !values_[value].percent_of) return slot.count;
  if (slot.whole == 0) return 0;
  return std::bit_cast<uint64_t>(100.0 * static_cast<double>(slot.count) / static_cast<double>(slot.whole));
}

bool QuerySet::write_result(uint32_t query, VkQueryResultFlags flags, std::byte* destination) const {
  // A 32-bit result is the low half, as maintenance7 requires.
  const auto write_word = [&](uint32_t index, uint64_t word) {
    std::memcpy(destination + index * word_bytes(flags), &word, word_bytes(flags));
  };
  const bool is_available = available(query);
  if (is_available || (flags & VK_QUERY_RESULT_PARTIAL_BIT) != 0) {
    for (uint32_t i = 0; i < values_per_query(); ++i) write_word(i, is_available ? result(query, i) : 0);
  }
  if ((flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT) != 0) write_word(values_per_query(), is_available ? 1 : 0);
  return is_available;
}

}  // namespace scoria::observe
