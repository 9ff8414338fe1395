#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace scoria::api {

// The commands that come with one core version or one extension. Those of Vulkan 1.0 are in no group.
struct CommandGroup {
  uint32_t core_version;  // 0 for an extension
  std::string_view extension;
  std::string_view commands;  // separated by spaces
};

std::span<const CommandGroup> command_groups();

}  // namespace scoria::api
