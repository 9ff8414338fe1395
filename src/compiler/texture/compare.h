#pragma once

#include <vulkan/vulkan_core.h>

#include "compiler/ir/value.h"

namespace scoria::texture {

template <typename Number>
ir::Bool compare(VkCompareOp op, const Number& reference, const Number& test) {
  switch (op) {
    case VK_COMPARE_OP_NEVER: return false;
    case VK_COMPARE_OP_LESS: return reference < test;
    case VK_COMPARE_OP_EQUAL: return reference == test;
    case VK_COMPARE_OP_LESS_OR_EQUAL: return reference <= test;
    case VK_COMPARE_OP_GREATER: return reference > test;
    case VK_COMPARE_OP_NOT_EQUAL: return reference != test;
    case VK_COMPARE_OP_GREATER_OR_EQUAL: return reference >= test;
    default: return true;
  }
}

}  // namespace scoria::texture
