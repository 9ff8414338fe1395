#include "observe/query_ledger.h"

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
  QueryLedger ledger;
  runtime::Job jobs[5];
  ledger.assign(jobs[0]);
  ledger.begin({&inner, 0});
  ledger.assign(jobs[1]);
  ledger.begin({&outer, 0});
  ledger.assign(jobs[2]);
  ledger.end({&inner, 0}, 1);
  ledger.assign(jobs[3]);
  ledger.begin({&inner, 1});
  CHECK(jobs[0].totals == nullptr);
  CHECK(jobs[1].wants(runtime::Counter::SamplesPassed));
  CHECK_FALSE(jobs[1].wants(runtime::Counter::InputVertices));
  CHECK_FALSE(inner.available(0));

  (*jobs[3].totals)[runtime::Counter::SamplesPassed] += 100;
  (*jobs[2].totals)[runtime::Counter::SamplesPassed] += 10;
  (*jobs[1].totals)[runtime::Counter::SamplesPassed] += 1;
  CHECK(ledger.settle());
  CHECK(result_of(inner, 0) == 11);
  CHECK_FALSE(outer.available(0));

  ledger.assign(jobs[4]);
  (*jobs[4].totals)[runtime::Counter::SamplesPassed] += 1000;
  ledger.end({&outer, 0}, 1);
  ledger.end({&inner, 1}, 1);
  CHECK(ledger.settle());
  CHECK(result_of(inner, 1) == 1000);
  CHECK(result_of(outer, 0) == 1110);
}

}  // namespace
}  // namespace scoria::observe
