#include "platform/os/affinity.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <mutex>
#include <string>
#include <vector>

#include "base/log.h"
#include "base/settings.h"
#include "platform/os/cgroup.h"
#include "platform/os/folder.h"
#include "platform/os/kernel_text.h"
#include "platform/os/library.h"

namespace scoria::os {
namespace {

constexpr pid_t kThisThread = 0;

constinit std::atomic<uint32_t> driver_thread_count = 0;
constinit std::mutex remembered_mutex;
constinit CpuSet remembered_cpus;

uint32_t online_cpu_count() {
  static const auto count = static_cast<uint32_t>(std::max(sysconf(_SC_NPROCESSORS_ONLN), 1L));
  return count;
}

// Empty if the thread has ended.
CpuSet cpus_of_thread(pid_t thread) {
  CpuSet cpus;
  sched_getaffinity(thread, sizeof cpus.words, reinterpret_cast<cpu_set_t*>(cpus.words.data()));
  return cpus;
}

CpuSet cpus_of_all_threads() {
  CpuSet cpus = cpus_of_thread(kThisThread);
  if (cpus.count() >= online_cpu_count()) return cpus;
  cpus.add(cpus_of_thread(getpid()));  // the main thread can be found without /proc
  for (const std::string& thread : list_folder("/proc/self/task").value_or(std::vector<std::string>())) {
    cpus.add(cpus_of_thread(static_cast<pid_t>(leading_number(thread).value_or(kThisThread))));
  }
  return cpus;
}

// With OMP_PROC_BIND, GCC's OpenMP run-time pins the main thread before main() starts. Its list of places still has
// the CPUs that the process started with.
CpuSet cpus_of_openmp_places() {
  CpuSet cpus;
  const Library openmp = Library::if_loaded("libgomp.so.1");
  // LLVM's run-time can go by the same name. It pins nothing until it is used, and these calls would count as use.
  if (!openmp || openmp.find("__kmpc_fork_call") != nullptr) return cpus;
  const auto place_count = openmp.find<int (*)()>("omp_get_num_places");
  const auto size_of_place = openmp.find<int (*)(int)>("omp_get_place_num_procs");
  const auto list_place = openmp.find<void (*)(int, int*)>("omp_get_place_proc_ids");
  if (place_count == nullptr || size_of_place == nullptr || list_place == nullptr) return cpus;
  for (int place = 0; place < place_count(); ++place) {
    std::vector<int> members(size_of_place(place));
    list_place(place, members.data());
    for (const int cpu : members) cpus.add(static_cast<uint32_t>(cpu));
  }
  return cpus;
}

CpuSet process_cpus() {
  // Once the driver has threads, their masks stand for the past, and `taskset -a -p` can still narrow them.
  const bool has_threads = driver_thread_count != 0;
  CpuSet cpus = cpus_of_all_threads();
  if (has_threads || cpus.count() >= online_cpu_count()) return cpus;
  cpus.add(cpus_of_openmp_places());
  const std::lock_guard lock(remembered_mutex);
  cpus.add(remembered_cpus);
  return cpus;
}

}  // namespace

void CpuSet::add(uint32_t cpu) {
  if (cpu < kMaxCpus) words[cpu / 64] |= uint64_t{1} << (cpu % 64);
}

void CpuSet::add(const CpuSet& more) {
  for (size_t i = 0; i < words.size(); ++i) words[i] |= more.words[i];
}

uint32_t CpuSet::count() const {
  uint32_t total = 0;
  for (const uint64_t word : words) total += std::popcount(word);
  return total;
}

uint32_t allowed_cpu_count() {
  // A thread's mask lies within the cpuset, so a full mask saves reading the control group.
  const uint32_t own_count = cpus_of_thread(kThisThread).count();
  if (own_count >= online_cpu_count()) return own_count;
  return std::min(online_cpu_count(), cgroup_cpuset_size().value_or(UINT32_MAX));
}

CpuSet driver_cpus() {
  if (settings().affinity == Affinity::Process) return process_cpus();
  if (settings().affinity == Affinity::Inherit) return cpus_of_thread(kThisThread);
  CpuSet all;
  all.words.fill(UINT64_MAX);  // the kernel leaves out those that are not allowed
  return all;
}

void remember_process_cpus() {
  const CpuSet cpus = cpus_of_all_threads();
  const std::lock_guard lock(remembered_mutex);
  remembered_cpus = cpus;
}

void log_unused_cpus() {
  if (settings().affinity != Affinity::Process) return;
  const uint32_t used = process_cpus().count();
  if (used >= online_cpu_count()) return;
  const uint32_t allowed = allowed_cpu_count();
  if (used >= allowed) return;
  log(LogLevel::Info,
      "the device runs on %u of %u CPUs, as no thread of the process may use more. Scoria cannot tell taskset from a "
      "program that has pinned all of its threads; for such a program, set SCORIA_AFFINITY=all",
      used, allowed);
}

// If the system refuses, the thread keeps the mask that it inherited.
DriverThreadAffinity::DriverThreadAffinity(const CpuSet& cpus) {
  if (cpus_of_thread(kThisThread).words != cpus.words) {
    sched_setaffinity(kThisThread, sizeof cpus.words, reinterpret_cast<const cpu_set_t*>(cpus.words.data()));
  }
  ++driver_thread_count;
}

DriverThreadAffinity::~DriverThreadAffinity() { --driver_thread_count; }

}  // namespace scoria::os
