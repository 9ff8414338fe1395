#include "runtime/workers.h"

#include <atomic>
#include <thread>

#include "catch.h"
#include "platform/os/clock.h"

namespace scoria::runtime {
namespace {

struct Fixture {
  Scheduler scheduler{3};
  AllocationTable allocations;
  Workers workers{scheduler, allocations};
  ThreadContext& context = workers.own_context();
};

bool interrupted(ThreadContext& context) { return std::atomic_ref(context.interrupt).load() != 0; }

void burn_cpu_ms(uint64_t duration_ms) {
  const uint64_t end_ns = os::read_clock_ns(os::Clock::ThreadCpu) + duration_ms * os::kNsPerMs;
  while (os::read_clock_ns(os::Clock::ThreadCpu) < end_ns) {
  }
}

void fault_in(ThreadContext& context, const Job& job, uint64_t address) {
  const Unit unit(context, job, Phase::Fragment);
  if (!unit.cancelled()) context.fault = {.kind = FaultKind::BadWrite, .address = address};
}

TEST_CASE_METHOD(Fixture, "a fault cancels its job and later ones, and an earlier fault takes the blame") {
  const Job first{1};
  const Job second{2};
  const Job third{3};
  fault_in(context, second, 20);
  CHECK(Unit(context, third, Phase::Fragment).cancelled());
  CHECK(Unit(context, second, Phase::Fragment).cancelled());
  CHECK_FALSE(Unit(context, first, Phase::Fragment).cancelled());
  CHECK(workers.fault()->job == &second);
  fault_in(context, first, 10);
  CHECK(workers.fault()->job == &first);
  CHECK(workers.fault()->fault.address == 10);
}

TEST_CASE_METHOD(Fixture, "within a job, the fault of the lowest index is reported, though another came sooner") {
  const Job job{1};
  workers.parallel_for(3, [&](uint32_t index, ThreadContext& worker) {
    const Unit unit(worker, job, Phase::Compute);
    if (unit.cancelled()) return;
    if (index == 0) {
      while (!workers.any_cancelled()) std::this_thread::yield();
    }
    if (index == 2) {
      while (!interrupted(worker)) std::this_thread::yield();
    } else {
      worker.fault = {.kind = FaultKind::BadRead, .address = index};
    }
  });
  CHECK(workers.fault()->fault.address == 0);
}

TEST_CASE_METHOD(Fixture, "only CPU time without progress counts towards the timeout") {
  constexpr uint64_t kTimeoutNs = 2 * os::kNsPerMs;
  const Job job{1};
  const auto overdue_after = [&](const auto& wait) {
    workers.interrupt_overdue_units(kTimeoutNs);
    wait();
    workers.interrupt_overdue_units(kTimeoutNs);
    return interrupted(context);
  };
  {
    const Unit copy(context, job, Phase::Transfer);
    CHECK_FALSE(overdue_after([] { burn_cpu_ms(4); }));
  }
  {
    const Unit unit(context, job, Phase::Compute);
    CHECK_FALSE(overdue_after([&] {
      burn_cpu_ms(4);
      context.note_progress();
    }));
    CHECK_FALSE(overdue_after([&] {
      const Untimed compiling(context);
      burn_cpu_ms(4);
    }));
    CHECK(overdue_after([] { burn_cpu_ms(4); }));
  }
  CHECK(workers.fault()->fault.kind == FaultKind::Timeout);
}

TEST_CASE_METHOD(Fixture, "counts reach the job that was running, and those of uncounted jobs reach none") {
  Counters even;
  Counters odd;
  const Job jobs[] = {{.index = 1, .totals = &even}, {.index = 2, .totals = &odd}, {.index = 3}};
  workers.parallel_for(300, [&](uint32_t index, ThreadContext& worker) {
    const Unit unit(worker, jobs[index % 3], Phase::Fragment);
    worker.counters[Counter::SamplesPassed] += 1 + index % 3;
  });
  workers.settle();
  CHECK(even[Counter::SamplesPassed] == 100);
  CHECK(odd[Counter::SamplesPassed] == 200);
}

TEST_CASE_METHOD(Fixture, "a thread finds live allocations, and forgets one that is freed") {
  const auto at = [](uint64_t address) { return reinterpret_cast<const void*>(address); };
  const auto size_around = [&](uint64_t address) {
    return context.find_allocation(reinterpret_cast<uint64_t>(&context), address, 3, 0);
  };
  allocations.add(at(0x1000), 0x100);
  allocations.add(at(0x1080), 0x100);
  allocations.add(at(0x3000), 0x10);
  CHECK(size_around(0xfff) == 0);
  CHECK(size_around(0x117f) == 0x180);
  CHECK(size_around(0x1180) == 0);
  CHECK(size_around(0x3000) == 0x10);
  CHECK(context.recent_allocations[3].begin == 0x3000);

  allocations.remove(at(0x3000), 0x10);
  const Job job{1};
  const Unit unit(context, job, Phase::Compute);
  CHECK(context.recent_allocations[3].size_bytes == 0);
  CHECK(size_around(0x3000) == 0);
}

}  // namespace
}  // namespace scoria::runtime
