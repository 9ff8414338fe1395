// Reporting and enabling features. api/registry/extensions.toml says which are supported.

#pragma once

#include <cstddef>
#include <span>

#include "api/registry/generated/features.h"

namespace scoria::api {

// Answers vkGetPhysicalDeviceFeatures2.
void write_supported_features(VkPhysicalDeviceFeatures2& output);

// The features that a new device asks for. Throws Error if one of them is not supported.
Features requested_features(const VkDeviceCreateInfo& info);

// The rows of the generated table. After its sType and pNext, a feature structure has one VkBool32 for each member.
struct FeatureMember {
  const char* name;
  size_t offset_bytes;  // in Features
  bool supported;
};
struct FeatureStructure {
  VkStructureType type;
  const char* name;
  std::span<const FeatureMember> members;
};

}  // namespace scoria::api
