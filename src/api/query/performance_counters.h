#pragma once

#include <vector>

#include "observe/query_set.h"
#include "vulkan_additions.h"

namespace scoria::api {

// Throws Error if a counter does not exist.
std::vector<observe::QueryValue> performance_query_values(const VkQueryPoolPerformanceCreateInfoKHR& info);

}  // namespace scoria::api
