#pragma once

#include <cstdint>
#include <vector>

#include "base/arena.h"
#include "observe/query_set.h"
#include "runtime/job.h"

namespace scoria::observe {

// Gives the counts of one queue's jobs to its queries. A query's result is the growth of running totals between its
// beginning and its end. Each of those only notes its position among the jobs, so neither flushes a render pass.
class QueryTracker {
 public:
  void begin(const QueryRef& query);
  void end(const QueryRef& query, uint32_t view_count);

  // Tells the next job which counters are wanted, and where to add them. That memory is valid until retire().
  void assign(runtime::Job& job);
  // The same for a job that lasts beyond a retire(): it adds straight to the totals. Call it right after a retire().
  void assign_to_totals(runtime::Job& job);

  // Call once all jobs so far have added their counts. Returns whether any query became available.
  bool retire();

  size_t pending_bytes() const { return arena_.used_bytes(); }

 private:
  // The beginning or the end of a query.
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
