#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace scoria::os {

// The tightest limits of the process's control groups and their ancestors, in either version of the interface.
struct CgroupLimits {
  std::optional<uint32_t> cores;  // the CPU quota, rounded up
  std::optional<uint64_t> memory_bytes;
};

// `root` is the folder that holds proc/ and sys/.
CgroupLimits read_cgroup_limits(const std::string& root = "");

// What the affinity mask and the CPU quota allow; at least 1.
uint32_t usable_cores();

// The least of physical memory, the control group's limit and the limit on address space.
uint64_t usable_memory_bytes();

}  // namespace scoria::os
