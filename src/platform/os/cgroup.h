// The limits that control groups (cgroups) put on the process, in either version of the kernel's interface.

#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace scoria::os {

// In these functions, `root` is the folder that holds proc/ and sys/. A limit is the tightest of those of the process's
// group and its ancestors, and is empty if there is none.

// The CPU quota in cores, rounded up.
std::optional<uint32_t> cgroup_cpu_quota(const std::string& root = "");

// How many CPUs the group's cpuset has. No affinity mask can go beyond them.
std::optional<uint32_t> cgroup_cpuset_size(const std::string& root = "");

struct CgroupMemory {
  std::optional<uint64_t> limit_bytes;
  // What is left under the limits. The page cache counts as free, since the kernel drops it before it kills a process.
  std::optional<uint64_t> free_bytes;
};

CgroupMemory cgroup_memory(const std::string& root = "");

}  // namespace scoria::os
