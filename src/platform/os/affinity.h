// The CPUs that the driver's threads run on.
//
// Linux keeps an affinity mask for each thread and none for the process, and a new thread inherits its creator's. So a
// host thread that is pinned to one core would put the whole device there. `taskset` must be obeyed all the same, and
// differs only in that it narrows the masks of all threads, from the start.

#pragma once

#include <array>
#include <cstdint>

namespace scoria::os {

// An affinity mask, laid out as the kernel takes it.
struct CpuSet {
  static constexpr uint32_t kMaxCpus = 8192;

  void add(uint32_t cpu);
  void add(const CpuSet& more);
  uint32_t count() const;

  std::array<uint64_t, kMaxCpus / 64> words{};
};

// How many CPUs a thread could give itself: those that are online and in the control group's cpuset.
uint32_t allowed_cpu_count();

// As SCORIA_AFFINITY says. By default, each CPU that a thread of the process may use, or could before it was pinned.
CpuSet driver_cpus();

// Notes the process's CPUs, in case the host goes on to pin all of its threads before the driver has any of its own.
void remember_process_cpus();

// Says in the log if the default leaves CPUs unused, as that may or may not be what the user wants.
void log_unused_cpus();

// Moves the calling thread, which the driver has just started, to these CPUs. It lives as long as the thread does.
class DriverThreadAffinity {
 public:
  explicit DriverThreadAffinity(const CpuSet& cpus);
  ~DriverThreadAffinity();
  DriverThreadAffinity(const DriverThreadAffinity&) = delete;
  DriverThreadAffinity& operator=(const DriverThreadAffinity&) = delete;
};

}  // namespace scoria::os
