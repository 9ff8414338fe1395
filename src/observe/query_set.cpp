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
    : values_(std::move(values)), tallies_(size_t{count} * values_per_query()), available_(count) {}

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
  Tally* tally = tallies_of(query);
  for (const QueryValue& value : values_) {
    *tally++ = {totals[runtime::for_stream(value.counter, stream)], value.percent_of ? totals[*value.percent_of] : 0};
  }
}

void QuerySet::end(uint32_t query, uint32_t stream, const runtime::Counters& totals) {
  Tally* tally = tallies_of(query);
  for (const QueryValue& value : values_) {
    tally->count = totals[runtime::for_stream(value.counter, stream)] - tally->count;
    if (value.percent_of) tally->whole = totals[*value.percent_of] - tally->whole;
    ++tally;
  }
  available_[query].store(true, std::memory_order_release);
}

void QuerySet::set_time(uint32_t query, uint64_t time_ns) {
  tallies_of(query)->count = time_ns;
  available_[query].store(true, std::memory_order_release);
}

void QuerySet::set_zero(uint32_t first, uint32_t count) {
  for (uint32_t query = first; query < this->count() && query - first < count; ++query) {
    std::fill_n(tallies_of(query), values_per_query(), Tally{});
    available_[query].store(true, std::memory_order_release);
  }
}

bool QuerySet::all_available(uint32_t first, uint32_t count) const {
  // The last is the likeliest to be missing.
  for (uint32_t i = count; i > 0; --i) {
    if (!available(first + i - 1)) return false;
  }
  return true;
}

size_t QuerySet::result_bytes(VkQueryResultFlags flags) const {
  return word_bytes(flags) * (values_per_query() + ((flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT) != 0 ? 1 : 0));
}

uint64_t QuerySet::result(uint32_t query, uint32_t value) const {
  const Tally& tally = tallies_[size_t{query} * values_per_query() + value];
  if (values_.empty() || !values_[value].percent_of) return tally.count;
  if (tally.whole == 0) return 0;
  return std::bit_cast<uint64_t>(100.0 * static_cast<double>(tally.count) / static_cast<double>(tally.whole));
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
