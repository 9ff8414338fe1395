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

TEST_CASE_METHOD(Fixture, "a worker that waits for the others times out only once none of them makes progress") {
  constexpr uint64_t kTimeoutNs = 2 * os::kNsPerMs;
  std::atomic<ThreadContext*> other = nullptr;
  workers.parallel_for(2, [&](uint32_t, ThreadContext& worker) {
    if (&worker != &context) other = &worker;
    while (other == nullptr) std::this_thread::yield();
  });
  const Job job{1};
  const Unit unit(context, job, Phase::Compute);
  context.set_waits_for_others(true);
  for (const bool other_progresses : {true, false}) {
    workers.interrupt_overdue_units(kTimeoutNs);
    burn_cpu_ms(3);
    if (other_progresses) other.load()->note_progress();
    workers.interrupt_overdue_units(kTimeoutNs);
    CHECK(interrupted(context) == !other_progresses);
  }
}

// Every tile hangs in a draw of its own, an earlier one than the tile before. The thread is its own watchdog, so only
// counts matter: of the tiles that it had to wait for.
TEST_CASE("after a hang, few of a thousand tiles are waited for before the first draw is blamed") {
  constexpr uint32_t kTiles = 1000;
  Scheduler scheduler(1);
  const AllocationTable allocations;
  Workers workers(scheduler, allocations);
  std::vector<Job> jobs(kTiles);
  for (uint32_t tile = 0; tile < kTiles; ++tile) jobs[tile].index = kTiles - tile;
  uint32_t hangs = 0;
  const auto render = [&](uint32_t tile, ThreadContext& context) {
    const Unit unit(context, jobs[tile], Phase::Fragment);
    if (unit.cancelled()) return;
    while (!interrupted(context)) workers.interrupt_overdue_units(os::kNsPerMs);
    context.fault.site = 1;
    ++hangs;
  };
  workers.parallel_for(kTiles, render, Partition::PerWorker);
  CHECK(workers.fault()->job->index == 1);
  CHECK(hangs <= 16);
}

TEST_CASE_METHOD(Fixture, "after a hang, earlier jobs get a bounded number of short timeouts, which blame only loops") {
  uint64_t index = 100;
  std::vector<Job> jobs(index);
  const auto hang = [&](Site site) {
    --index;
    jobs[index].index = index;
    const Unit unit(context, jobs[index], Phase::Fragment);
    if (unit.cancelled()) return false;
    while (!interrupted(context)) workers.interrupt_overdue_units(os::kNsPerMs);
    context.fault.site = site;
    return true;
  };
  hang(1);
  hang(0);
  CHECK(workers.fault()->job->index == 99);
  while (hang(1)) {
  }
  CHECK(workers.fault()->job->index == 99 - 24);
}

TEST_CASE_METHOD(Fixture, "after a hang, an earlier dispatch keeps its whole timeout") {
  constexpr uint64_t kTimeoutNs = 2 * os::kNsPerMs;
  const Job earlier{1};
  const Job later{2};
  {
    const Unit unit(context, later, Phase::Compute);
    while (!interrupted(context)) workers.interrupt_overdue_units(kTimeoutNs);
  }
  const Unit unit(context, earlier, Phase::Compute);
  const uint64_t start_ns = os::read_clock_ns(os::Clock::ThreadCpu);
  while (!interrupted(context)) workers.interrupt_overdue_units(kTimeoutNs);
  CHECK(os::read_clock_ns(os::Clock::ThreadCpu) - start_ns >= kTimeoutNs);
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
