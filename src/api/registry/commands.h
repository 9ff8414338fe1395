// What the registry says of each command: its names, when each name is available, and the errors that it may return.

#pragma once

#include <cstdint>
#include <initializer_list>
#include <string_view>

#include "base/function_ref.h"
#include "vulkan_additions.h"

namespace scoria::api {

struct EntryPoint;

// One way in which a name becomes available: with a core version, or with an extension.
struct CommandName {
  std::string_view name;
  std::string_view command;  // the same for all aliases, and itself one of them
  uint32_t core_version;     // 0 for an extension
  std::string_view extension;
};

struct CommandErrors {
  std::string_view command;
  std::initializer_list<int32_t> errors;  // VkResult values, beside those that any command may return
};

// Null unless the command is implemented and `available` accepts one of the rows with this name.
const EntryPoint* find_entry_point(std::string_view name, FunctionRef<bool(const CommandName&)> available);

// The result itself, if it is no error or the command may return it. Otherwise a lack of some resource becomes an
// out-of-memory error that the command has, and anything else VK_ERROR_UNKNOWN. Given a name that is not of a command
// with a result, it changes nothing.
VkResult listed_result(std::string_view name, VkResult result) noexcept;

}  // namespace scoria::api
