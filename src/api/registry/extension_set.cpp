#include "api/registry/extension_set.h"

#include "api/registry/chain.h"
#include "base/error.h"

namespace scoria::api {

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
    copy_name(entry.extensionName, extension.name);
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
