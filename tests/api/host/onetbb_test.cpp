// The driver in a program that uses oneTBB itself.

#include <pthread.h>
#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <future>
#include <thread>

#include "api/harness.h"

namespace scoria::test {
namespace {

constexpr size_t kHostStackBytes = size_t{24} << 20;

Spirv counting_shader() {
  return compute_shader(R"(
    layout(local_size_x = 64) in;
    layout(binding = 0) buffer Count { uint count; };
    void main() { atomicAdd(count, 1); })");
}

// Several rounds, each with work for all workers, as the waiting thread and the queue's own race for each submission.
bool counts_right(const Spirv& shader) {
  constexpr uint32_t kRounds = 8;
  constexpr uint32_t kGroups = 512;
  Device device;
  const Buffer count = device.buffer(4);
  const Pipeline pipeline = device.compute_pipeline({.shader = shader, .bindings = {count}});
  for (uint32_t round = 0; round < kRounds; ++round) {
    device.run([&](Commands commands) { commands.dispatch(pipeline, kGroups); });
  }
  return count.read<uint32_t>().at(0) == kRounds * kGroups * 64;
}

size_t stack_bytes_of_a_tbb_worker() {
  std::atomic<size_t> answer = 0;
  tbb::task_arena arena(2);
  arena.enqueue([&] {
    pthread_attr_t attributes;
    size_t size_bytes = 0;
    pthread_getattr_np(pthread_self(), &attributes);
    pthread_attr_getstacksize(&attributes, &size_bytes);
    pthread_attr_destroy(&attributes);
    answer = size_bytes;
  });
  while (answer == 0) std::this_thread::yield();
  return answer;
}

}  // namespace

TEST_CASE("the driver works from inside the host's own TBB tasks, and under its limit on threads") {
  in_child_process({"SCORIA_THREADS=3"}, [] {
    const Spirv shader = counting_shader();
    const int concurrency = tbb::this_task_arena::max_concurrency();
    const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, 1);
    std::atomic<int> right = 0;
    tbb::parallel_for(0, 3, [&](int) { right += counts_right(shader); });
    CHECK(right == 3);
    CHECK(tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism) == 1);
    CHECK(tbb::this_task_arena::max_concurrency() == concurrency);
  });
}

// ThreadSanitizer cannot see how oneTBB hands a task to its worker.
TEST_CASE("the host can set oneTBB's stack size once its devices are destroyed", "[unsanitized]") {
  in_child_process({"SCORIA_THREADS=3"}, [] {
    CHECK(counts_right(counting_shader()));
    const tbb::global_control stack(tbb::global_control::thread_stack_size, kHostStackBytes);
    CHECK(stack_bytes_of_a_tbb_worker() >= kHostStackBytes);
  });
}

TEST_CASE("a stack size that the host sets first holds while the device works", "[unsanitized]") {
  in_child_process({"SCORIA_THREADS=3"}, [] {
    const tbb::global_control stack(tbb::global_control::thread_stack_size, kHostStackBytes);
    Device device;
    const Buffer count = device.buffer(4);
    const Pipeline pipeline = device.compute_pipeline({.shader = counting_shader(), .bindings = {count}});
    device.run([&](Commands commands) { commands.dispatch(pipeline, 512); });
    CHECK(stack_bytes_of_a_tbb_worker() >= kHostStackBytes);
  });
}

TEST_CASE("the host can finalize oneTBB once its devices are destroyed, while the thread that used them lives on") {
  in_child_process({"SCORIA_THREADS=3"}, [] {
    const Spirv shader = counting_shader();
    tbb::task_scheduler_handle scheduler{tbb::attach{}};
    std::promise<bool> right;
    std::promise<void> finalized;
    std::future<bool> result = right.get_future();
    const std::jthread renderer([&, may_end = finalized.get_future()] {
      right.set_value(counts_right(shader));
      may_end.wait();
    });
    CHECK(result.get());
    CHECK(tbb::finalize(scheduler, std::nothrow));
    finalized.set_value();
  });
}

}  // namespace scoria::test
