#include "api/registry/extension_set.h"

#include "api/registry/chain.h"
#include "api/registry/generated/extension_table.h"
#include "api/registry/output_text.h"
#include "api/registry/version.h"
#include "base/error.h"

namespace scoria::api {

uint32_t supported_api_version() { return VK_MAKE_API_VERSION(0, 1, 4, SCORIA_VULKAN_PATCH); }

std::span<const Extension> instance_extensions() { return kInstanceExtensions; }
std::span<const Extension> device_extensions() { return kDeviceExtensions; }

const Extension* find_extension(std::span<const Extension> extensions, std::string_view name) {
  for (const Extension& extension : extensions) {
    if (extension.name == name) return &extension;
  }
  return nullptr;
}

VkResult enumerate_extensions(std::span<const Extension> extensions, const char* layer, uint32_t& count,
                              VkExtensionProperties* properties) {
  if (layer != nullptr) return VK_ERROR_LAYER_NOT_PRESENT;
  OutputArray output(&count, properties);
  for (const Extension& extension : extensions) {
    VkExtensionProperties entry{.specVersion = extension.revision};
    write_text(entry.extensionName, extension.name);
    output.append(entry);
  }
  return output.result();
}

ExtensionSet::ExtensionSet(std::span<const Extension> supported, std::span<const char* const> names) {
  for (const char* name : names) {
    const Extension* extension = find_extension(supported, name);
    if (extension == nullptr) fail(VK_ERROR_EXTENSION_NOT_PRESENT, "%s is not supported", name);
    enabled_.push_back(*extension);
  }
}

}  // namespace scoria::api
