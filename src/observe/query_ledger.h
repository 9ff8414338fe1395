#pragma once

#include <cstdint>
#include <vector>

#include "base/arena.h"
#include "observe/query_set.h"
#include "runtime/job.h"

namespace scoria::observe {

struct QueryRef {
  QuerySet* set = nullptr;
  uint32_t query = 0;
  uint32_t stream = 0;
};

// Routes one queue's counts to its queries. Beginning and ending a query only notes its place among the jobs, so
// neither makes a render pass flush.
class QueryLedger {
 public:
  void begin(const QueryRef& query);
  void end(const QueryRef& query, uint32_t view_count);

  // Tells the next job what to count and where to. The place is valid until settle().
  void assign(runtime::Job& job);
  // The same for a job that outlasts a settle(). Call it right after one.
  void assign_lasting(runtime::Job& job);

  // Call once all jobs so far have handed over their counts. Returns whether any query became available.
  bool settle();

  size_t unsettled_bytes() const { return arena_.used_bytes(); }

 private:
  struct Entry {
    QueryRef query;
    uint32_t ended_views;          // 0 for a beginning
    runtime::Counters* following;  // counts of the jobs between this entry and the next, if any wanted them
  };

  std::vector<QueryRef> active_;
  runtime::CounterMask wanted_ = 0;
  runtime::Counters totals_;
  std::vector<Entry> entries_;
  Arena arena_;
};

}  // namespace scoria::observe
