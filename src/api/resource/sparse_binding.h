#pragma once

#include <vulkan/vulkan_core.h>

#include <memory>

#include "exec/submission.h"

namespace scoria::api {

// Checks the binds of one batch of vkQueueBindSparse, and reserves what they need, so that they do not fail when the
// queue gets to them. Throws Error.
std::unique_ptr<exec::SparseBinds> plan_sparse_binds(const VkBindSparseInfo& info);

}  // namespace scoria::api
