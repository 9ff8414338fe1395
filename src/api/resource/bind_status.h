#pragma once

#include <span>

#include "api/registry/chain.h"
#include "api/registry/entry_point.h"

namespace scoria::api {

// For vkBind*Memory2: one failure does not keep the others from being bound, and each may ask for its own result.
template <typename Info, typename Bind>
VkResult bind_each(std::span<const Info> infos, const char* command, Bind bind) {
  VkResult overall = VK_SUCCESS;
  for (const Info& info : infos) {
    VkResult result = VK_SUCCESS;
    try {
      bind(info);
    } catch (...) {
      overall = result = result_of_exception(command);
    }
    if (const auto* status = find_in_chain<VkBindMemoryStatus>(info.pNext, VK_STRUCTURE_TYPE_BIND_MEMORY_STATUS)) {
      *status->pResult = result;
    }
  }
  return overall;
}

}  // namespace scoria::api
