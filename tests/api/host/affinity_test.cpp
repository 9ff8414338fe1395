// Which CPUs the driver's threads run on, and how many threads there are. These tests take every new thread for
// the driver's, so they cannot run under a sanitizer, which starts one of its own.

#include <dlfcn.h>
#include <sched.h>
#include <unistd.h>

#include <filesystem>
#include <map>
#include <set>
#include <thread>

#include "api/harness.h"

namespace scoria::test {
namespace {

int cpu_count_of(pid_t thread) {
  cpu_set_t cpus;
  return sched_getaffinity(thread, sizeof cpus, &cpus) == 0 ? CPU_COUNT(&cpus) : 0;
}

void pin_this_thread() {
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(sched_getcpu(), &one);
  sched_setaffinity(0, sizeof one, &one);
}

std::set<pid_t> all_threads() {
  std::set<pid_t> threads;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/task")) {
    threads.insert(std::stoi(entry.path().filename()));
  }
  return threads;
}

// Runs a dispatch, and lists the threads that it started, each with its number of CPUs.
std::string threads_of(Device& device) {
  const std::set<pid_t> before = all_threads();
  const Buffer count = device.buffer(4);
  const Spirv shader = compute_shader(R"(
    layout(local_size_x = 64) in;
    layout(binding = 0) buffer Count { uint count; };
    void main() { atomicAdd(count, 1); })");
  const Pipeline pipeline = device.compute_pipeline({.shader = shader, .bindings = {count}});
  device.run([&](Commands commands) { commands.dispatch(pipeline, 512); });

  const std::string own_name = read_file("/proc/thread-self/comm");
  std::multimap<std::string, pid_t> threads;
  // A thread names itself after it has set its mask. Until then it has its creator's name: ours, or the queue's.
  do {
    std::this_thread::yield();
    threads.clear();
    for (const pid_t thread : all_threads()) {
      if (before.contains(thread)) continue;
      threads.emplace(read_file("/proc/self/task/" + std::to_string(thread) + "/comm"), thread);
    }
  } while (threads.contains(own_name) || threads.count("scoria-queue\n") > 1);
  std::string text;
  for (const auto& [name, thread] : threads) text += std::to_string(cpu_count_of(thread)) + " CPUs for " + name;
  return text;
}

std::string threads_of_new_device() {
  Device device;
  return threads_of(device);
}

// What `taskset` does, as the process has no other thread yet and has not met the driver.
std::string threads_of_pinned_process() {
  pin_this_thread();
  return threads_of_new_device();
}

std::string threads_from_pinned_thread() {
  std::string threads;
  std::thread([&] { threads = threads_of_pinned_process(); }).join();
  return threads;
}

// The compiler's threads come and go, so they would make the lists differ.
ProcessResult run_child(Environment environment, std::string (*body)()) {
  environment.insert(environment.begin(), {"SCORIA_THREADS", "SCORIA_AFFINITY", "SCORIA_TIER=interp"});
  return in_child_process(environment, body);
}

const std::string& unpinned_threads() {
  static const std::string threads = run_child({}, threads_of_new_device).output;
  return threads;
}

const std::string kThreadsOnOneCpu = "1 CPUs for scoria-queue\n1 CPUs for scoria-watchdog\n";

}  // namespace

TEST_CASE("the driver's threads get all of the process's CPUs, whichever host thread is pinned", "[unsanitized]") {
  CHECK(contains(unpinned_threads(), std::to_string(cpu_count_of(0)) + " CPUs for scoria-queue"));

  CHECK(run_child({}, threads_from_pinned_thread).output == unpinned_threads());

  const auto pinned_after_instance = []() -> std::string {
    const auto instance = std::make_shared<Instance>();
    pin_this_thread();
    Device device(instance, {});
    return threads_of(device);
  };
  CHECK(run_child({}, pinned_after_instance).output == unpinned_threads());
}

TEST_CASE("OpenMP's pinning of the main thread does not reach the driver's threads", "[unsanitized]") {
  const auto with_openmp = []() -> std::string {
    REQUIRE(dlopen("libgomp.so.1", RTLD_NOW) != nullptr);
    REQUIRE(cpu_count_of(0) == 1);
    return threads_of_new_device();
  };
  CHECK(run_child({"OMP_PROC_BIND=true", "OMP_PLACES=threads"}, with_openmp).output == unpinned_threads());
}

TEST_CASE("the mask of the whole process is obeyed, and the log names the setting that overrides it", "[unsanitized]") {
  const ProcessResult obeyed = run_child({"SCORIA_LOG=info"}, threads_of_pinned_process);
  CHECK(obeyed.output == kThreadsOnOneCpu);
  if (cpu_count_of(0) > 1) CHECK(contains(obeyed.errors, "SCORIA_AFFINITY=all"));

  const auto unpinned_anew = []() -> std::string {
    cpu_set_t all;
    std::memset(&all, 0xff, sizeof all);
    sched_setaffinity(0, sizeof all, &all);  // these tests may themselves run under taskset
    return threads_of_new_device();
  };
  CHECK(run_child({"SCORIA_AFFINITY=all"}, threads_of_pinned_process).output == run_child({}, unpinned_anew).output);
}

TEST_CASE("SCORIA_AFFINITY=inherit keeps the driver's threads with the thread that starts them", "[unsanitized]") {
  CHECK(run_child({"SCORIA_AFFINITY=inherit"}, threads_from_pinned_thread).output == kThreadsOnOneCpu);
}

}  // namespace scoria::test
