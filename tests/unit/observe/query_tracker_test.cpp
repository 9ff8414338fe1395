#include "observe/query_tracker.h"

#include "catch.h"

namespace scoria::observe {
namespace {

uint64_t result_of(const QuerySet& set, uint32_t query) {
  uint64_t result = UINT64_MAX;
  set.write_result(query, VK_QUERY_RESULT_64_BIT, reinterpret_cast<std::byte*>(&result));
  return result;
}

TEST_CASE("overlapping queries get the counts of their own jobs, however late those arrive") {
  QuerySet inner(2, {{runtime::Counter::SamplesPassed}});
  QuerySet outer(1, {{runtime::Counter::SamplesPassed}});
  QueryTracker tracker;
  runtime::Job jobs[5];
  tracker.assign(jobs[0]);
  tracker.begin({&inner, 0});
  tracker.assign(jobs[1]);
  tracker.begin({&outer, 0});
  tracker.assign(jobs[2]);
  tracker.end({&inner, 0}, 1);
  tracker.assign(jobs[3]);
  tracker.begin({&inner, 1});
  CHECK(jobs[0].totals == nullptr);
  CHECK(jobs[1].wants(runtime::Counter::SamplesPassed));
  CHECK_FALSE(jobs[1].wants(runtime::Counter::InputVertices));
  CHECK_FALSE(inner.available(0));

  (*jobs[3].totals)[runtime::Counter::SamplesPassed] += 100;
  (*jobs[2].totals)[runtime::Counter::SamplesPassed] += 10;
  (*jobs[1].totals)[runtime::Counter::SamplesPassed] += 1;
  CHECK(tracker.retire());
  CHECK(result_of(inner, 0) == 11);
  CHECK_FALSE(outer.available(0));

  tracker.assign(jobs[4]);
  (*jobs[4].totals)[runtime::Counter::SamplesPassed] += 1000;
  tracker.end({&outer, 0}, 1);
  tracker.end({&inner, 1}, 1);
  CHECK(tracker.retire());
  CHECK(result_of(inner, 1) == 1000);
  CHECK(result_of(outer, 0) == 1110);
}

}  // namespace
}  // namespace scoria::observe
