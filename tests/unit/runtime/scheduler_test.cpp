#include "runtime/scheduler.h"

#include <algorithm>
#include <atomic>
#include <cfenv>
#include <stdexcept>
#include <thread>
#include <vector>

#include "catch.h"
#include "platform/os/change_signal.h"

namespace scoria::runtime {

TEST_CASE("parallel_for visits each index once, and never shares a worker") {
  const uint32_t worker_count = GENERATE(1U, 2U, 7U, 70U);
  const Partition partition = GENERATE(Partition::Shared, Partition::PerWorker);
  Scheduler scheduler(worker_count);
  for (const uint32_t count : {0U, 1U, 2U, 5000U}) {
    std::vector<std::atomic<int>> visits(count);
    std::vector<std::atomic<int>> users(worker_count);
    std::atomic<bool> shared = false;
    const auto visit = [&](uint32_t index, uint32_t worker) {
      if (users.at(worker)++ != 0) shared = true;
      ++visits[index];
      --users[worker];
    };
    scheduler.parallel_for(count, visit, partition);
    CHECK_FALSE(shared);
    CHECK(std::ranges::all_of(visits, [](const std::atomic<int>& number) { return number == 1; }));
  }
}

TEST_CASE("all workers run at once, even more than there are cores, and after they have slept") {
  constexpr uint32_t kWorkers = 7;
  Scheduler scheduler(kWorkers);
  for (int round = 0; round < 3; ++round) {
    std::atomic<uint32_t> arrived = 0;
    std::atomic<uint32_t> met = 0;
    os::ChangeSignal arrivals;
    scheduler.parallel_for(kWorkers, [&](uint32_t, uint32_t) {
      ++arrived;
      arrivals.notify();
      if (arrivals.wait([&] { return arrived == kWorkers; }, os::Deadline::after(60'000'000'000))) ++met;
    });
    CHECK(met == kWorkers);
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
}

TEST_CASE("a helper that is about to leave does not miss the next loop") {
  Scheduler scheduler(2);
  // Around the time for which a helper stays.
  for (uint64_t pause_ns = 40'000; pause_ns < 60'000; pause_ns += 500) {
    std::atomic<uint32_t> arrived = 0;
    std::atomic<uint32_t> met = 0;
    os::ChangeSignal arrivals;
    scheduler.parallel_for(2, [&](uint32_t, uint32_t) {
      ++arrived;
      arrivals.notify();
      if (arrivals.wait([&] { return arrived == 2; }, os::Deadline::after(60'000'000'000))) ++met;
    });
    REQUIRE(met == 2);
    os::spin_until([] { return false; }, os::Deadline::after(pause_ns));
  }
}

TEST_CASE("an exception reaches the caller, and the scheduler goes on working") {
  Scheduler scheduler(3);
  const auto throw_at_five = [](uint32_t index, uint32_t) {
    if (index == 5) throw std::runtime_error("five");
  };
  CHECK_THROWS_WITH(scheduler.parallel_for(100, throw_at_five), "five");
  std::atomic<uint32_t> sum = 0;
  scheduler.parallel_for(100, [&](uint32_t index, uint32_t) { sum += index; });
  CHECK(sum == 4950);
}

TEST_CASE("several threads may share a scheduler") {
  Scheduler scheduler(3);
  std::atomic<uint64_t> sum = 0;
  std::vector<std::thread> callers(4);
  for (std::thread& caller : callers) {
    caller = std::thread([&] {
      for (int i = 0; i < 200; ++i) scheduler.parallel_for(10, [&](uint32_t index, uint32_t) { sum += index; });
    });
  }
  for (std::thread& caller : callers) caller.join();
  CHECK(sum == 4 * 200 * 45);
}

TEST_CASE("no caller waits for the jobs of others, however many there are") {
  constexpr uint32_t kCallers = 40;
  Scheduler scheduler(2);
  std::atomic<uint32_t> arrived = 0;
  std::atomic<uint32_t> met = 0;
  os::ChangeSignal arrivals;
  const auto meet = [&](uint32_t index, uint32_t) {
    if (index != 0) return;
    ++arrived;
    arrivals.notify();
    if (arrivals.wait([&] { return arrived == kCallers; }, os::Deadline::after(20'000'000'000))) ++met;
  };
  std::vector<std::thread> callers(kCallers);
  for (std::thread& caller : callers) caller = std::thread([&] { scheduler.parallel_for(2, meet); });
  for (std::thread& caller : callers) caller.join();
  CHECK(met == kCallers);
}

TEST_CASE("workers round to nearest whatever the caller does, and the caller keeps its mode") {
  Scheduler scheduler(2);
  std::atomic<int> rounded_up = 0;
  std::fesetround(FE_UPWARD);
  scheduler.parallel_for(64, [&](uint32_t, uint32_t) {
    const volatile float tiny = 1e-20F;
    if (1.0F + tiny > 1.0F) ++rounded_up;
  });
  const volatile float tiny = 1e-20F;
  const volatile float sum = 1.0F + tiny;
  std::fesetround(FE_TONEAREST);
  CHECK(rounded_up == 0);
  CHECK(sum > 1.0F);
}

}  // namespace scoria::runtime
