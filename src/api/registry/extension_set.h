#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "api/registry/capabilities.h"

namespace scoria::api {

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
