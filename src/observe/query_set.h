#pragma once

#include <vulkan/vulkan_core.h>

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "runtime/counters.h"

namespace scoria::observe {

// One number of a query's result.
struct QueryValue {
  runtime::Counter counter;
  std::optional<runtime::Counter> percent_of;  // set: the number is a double, 100 * counter / percent_of
};

// The queries of a pool. One thread at a time may write a query; any may read it.
class QuerySet {
 public:
  // A set with no values holds one number in each query, such as a timestamp.
  QuerySet(uint32_t count, std::vector<QueryValue> values);

  uint32_t count() const { return static_cast<uint32_t>(available_.size()); }
  uint32_t values_per_query() const { return values_.empty() ? 1 : static_cast<uint32_t>(values_.size()); }
  runtime::CounterMask counters(uint32_t stream) const;

  void reset(uint32_t first, uint32_t count);
  // `totals` only ever grow; the result is what they gain between the two calls.
  void begin(uint32_t query, uint32_t stream, const runtime::Counters& totals);
  void end(uint32_t query, uint32_t stream, const runtime::Counters& totals);
  void set_value(uint32_t query, uint64_t value);
  // For the further queries that multiview uses, one for each view but the first.
  void set_zero(uint32_t first, uint32_t count);

  bool available(uint32_t query) const { return available_[query].load(std::memory_order_acquire); }

  // The bytes that write_result may touch.
  size_t result_bytes(VkQueryResultFlags flags) const;
  // Obeys all flags but VK_QUERY_RESULT_WAIT_BIT. Returns whether the query was available.
  bool write_result(uint32_t query, VkQueryResultFlags flags, std::byte* destination) const;

 private:
  struct Slot {
    uint64_t count = 0;
    uint64_t whole = 0;  // what `count` is a percentage of
  };

  Slot* slots_of(uint32_t query) { return &slots_[size_t{query} * values_per_query()]; }
  uint64_t result(uint32_t query, uint32_t value) const;

  std::vector<QueryValue> values_;
  std::vector<Slot> slots_;
  std::vector<std::atomic<bool>> available_;
};

struct QueryRef {
  QuerySet* set = nullptr;
  uint32_t query = 0;
  uint32_t stream = 0;  // the vertex stream that it counts
};

}  // namespace scoria::observe
