#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "vulkan_additions.h"

namespace scoria::api {

// With the patch version of the registry that the driver is written against.
uint32_t supported_api_version();

struct Extension {
  std::string_view name;
  uint32_t revision;
};

// As listed in api/registry/extensions.toml.
std::span<const Extension> instance_extensions();
std::span<const Extension> device_extensions();

// Null if it is not in the list.
const Extension* find_extension(std::span<const Extension> extensions, std::string_view name);

// Answers vkEnumerate*ExtensionProperties.
VkResult enumerate_extensions(std::span<const Extension> extensions, const char* layer, uint32_t& count,
                              VkExtensionProperties* properties);

// The extensions that an instance or a device has enabled.
class ExtensionSet {
 public:
  // Throws Error if one of the names is not supported.
  ExtensionSet(std::span<const Extension> supported, std::span<const char* const> names);

  bool contains(std::string_view name) const { return find_extension(enabled_, name) != nullptr; }

 private:
  std::vector<Extension> enabled_;
};

}  // namespace scoria::api
