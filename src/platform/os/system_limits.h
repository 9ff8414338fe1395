// How much of the machine the process may use.

#pragma once

#include <cstdint>
#include <string>

namespace scoria::os {

// How many of driver_cpus() the CPU quota lets the driver keep busy; at least 1.
uint32_t usable_cores();

// The least of physical memory, the control group's limit, and the limits on address space and data.
uint64_t usable_memory_bytes();

// How much the driver could hold before an allocation fails, the system swaps or the process is killed. That includes
// the `allocated_bytes` that it holds now. `root` is the folder that holds proc/ and sys/.
uint64_t memory_budget_bytes(uint64_t allocated_bytes, const std::string& root = "");

}  // namespace scoria::os
