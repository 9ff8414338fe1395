#pragma once

#include <functional>

#include "api/device/object.h"

namespace scoria::api {

// Leaves `work` to the first thread that joins the operation. Without one, or if the work is brief, runs it now.
// Gives what the command returns.
VkResult run_or_defer(VkDeferredOperationKHR operation, const char* command, std::function<VkResult()> work,
                      bool is_brief = false);

}  // namespace scoria::api
