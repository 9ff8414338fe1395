#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "vulkan_additions.h"

namespace scoria::api {

inline constexpr uint32_t kApiVersion = VK_API_VERSION_1_4;

struct Extension {
  std::string_view name;
  uint32_t revision;
};

std::span<const Extension> instance_extensions();
std::span<const Extension> device_extensions();

}  // namespace scoria::api
