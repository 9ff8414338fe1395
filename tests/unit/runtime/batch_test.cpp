#include "runtime/batch.h"

#include <atomic>
#include <stdexcept>

#include "catch.h"
#include "platform/os/change_signal.h"

namespace scoria::runtime {
namespace {

struct Queue {
  Scheduler scheduler{2};
  AllocationTable allocations;
  Workers workers{scheduler, allocations};
  Batch batch{workers};
  const Job jobs[3] = {{1}, {2}, {3}};
};

TEST_CASE_METHOD(Queue, "two commands of one task each run at the same time") {
  std::atomic<uint32_t> arrived = 0;
  std::atomic<uint32_t> met = 0;
  os::ChangeSignal arrivals;
  for (uint32_t job = 0; job < 2; ++job) {
    batch.begin_job(jobs[job], job == 0 ? Phase::Compute : Phase::Transfer);
    batch.add({.count = 1, .cost = kUnknownCost}, [&](uint32_t, ThreadContext&) {
      ++arrived;
      arrivals.notify();
      if (arrivals.wait([&] { return arrived == 2; }, os::Deadline::after(60'000'000'000))) ++met;
    });
  }
  batch.finish();
  CHECK(met == 2);
}

TEST_CASE_METHOD(Queue, "cheap tasks run in order on the queue's own thread, once") {
  std::vector<uint32_t> order;
  for (uint32_t job = 0; job < 3; ++job) {
    batch.begin_job(jobs[job], Phase::Transfer);
    batch.add({.count = 2 - job % 2 * 2, .cost = 100}, [&order, job](uint32_t task, ThreadContext& context) {
      order.push_back(100 * context.worker() + 10 * job + task);
    });
  }
  batch.finish();
  batch.finish();
  CHECK(order == std::vector<uint32_t>{0, 1, 20, 21});
}

TEST_CASE_METHOD(Queue, "a task that throws is blamed on its own job, not on the latest") {
  for (uint32_t job = 0; job < 3; ++job) {
    batch.begin_job(jobs[job], Phase::Compute);
    batch.add({.count = 10, .cost = kUnknownCost}, [job](uint32_t task, ThreadContext&) {
      if (job == 1 && task == 7) throw std::runtime_error("seven");
    });
  }
  CHECK_THROWS_WITH(batch.finish(), "seven");
  CHECK(batch.failed_job() == &jobs[1]);
  CHECK_NOTHROW(batch.finish());
}

}  // namespace
}  // namespace scoria::runtime
