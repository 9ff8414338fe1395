#include "api/registry/features.h"

#include "api/registry/generated/feature_table.h"
#include "base/error.h"

namespace scoria::api {
namespace {

// Null for any structure that is not of Scoria's features.
const FeatureStructure* find_structure(VkStructureType type) {
  for (const FeatureStructure& structure : kFeatureStructures) {
    if (structure.type == type) return &structure;
  }
  return nullptr;
}

const FeatureStructure& core_structure() { return *find_structure(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2); }

void write_members(const FeatureStructure& structure, void* values) {
  auto* value = static_cast<VkBool32*>(values);
  for (const FeatureMember& member : structure.members) *value++ = member.supported ? VK_TRUE : VK_FALSE;
}

void enable_members(const FeatureStructure& structure, const void* values, Features& enabled) {
  const auto* wanted = static_cast<const VkBool32*>(values);
  for (const FeatureMember& member : structure.members) {
    if (*wanted++ == VK_FALSE) continue;
    if (!member.supported) fail(VK_ERROR_FEATURE_NOT_PRESENT, "%s of %s is not supported", member.name, structure.name);
    *reinterpret_cast<VkBool32*>(reinterpret_cast<std::byte*>(&enabled) + member.offset_bytes) = VK_TRUE;
  }
}

}  // namespace

void write_supported_features(VkPhysicalDeviceFeatures2& output) {
  write_members(core_structure(), &output.features);
  for (auto* link = static_cast<VkBaseOutStructure*>(output.pNext); link != nullptr; link = link->pNext) {
    if (const FeatureStructure* structure = find_structure(link->sType)) write_members(*structure, link + 1);
  }
}

Features requested_features(const VkDeviceCreateInfo& info) {
  Features enabled{};
  if (info.pEnabledFeatures != nullptr) enable_members(core_structure(), info.pEnabledFeatures, enabled);
  for (auto* link = static_cast<const VkBaseInStructure*>(info.pNext); link != nullptr; link = link->pNext) {
    if (const FeatureStructure* structure = find_structure(link->sType)) enable_members(*structure, link + 1, enabled);
  }
  return enabled;
}

}  // namespace scoria::api
