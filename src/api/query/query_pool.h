#pragma once

#include <cstdint>

#include "observe/query_set.h"

namespace scoria::api {

// Throws Error unless the pool has those queries.
observe::QuerySet& queries_of(VkQueryPool pool, uint32_t first, uint32_t count);

}  // namespace scoria::api
