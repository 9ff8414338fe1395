#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "bench/program/workload.h"

namespace scoria::benchmark {

// How `output` differs from another driver's by more than Vulkan's freedom explains; empty if it does not.
std::string find_difference(const Output& output, const std::vector<uint32_t>& reference);

}  // namespace scoria::benchmark
