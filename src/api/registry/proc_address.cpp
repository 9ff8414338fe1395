// vkGetInstanceProcAddr and vkGetDeviceProcAddr: which commands an instance or a device offers.

#include "api/registry/proc_address.h"

#include <algorithm>
#include <string_view>

#include "api/device/device.h"
#include "api/device/instance.h"
#include "api/registry/commands.h"
#include "api/registry/entry_point.h"

namespace scoria::api {
namespace {

// An instance offers the commands of every device extension, as no device has chosen among them yet.
const EntryPoint* find_for_instance(const Instance* instance, const char* name) {
  if (name == nullptr) return nullptr;
  return find_entry_point(name, [&](const CommandName& row) {
    if (row.core_version != 0) return true;
    if (instance == nullptr) return false;
    return instance->has_extension(row.extension) || find_extension(device_extensions(), row.extension) != nullptr;
  });
}

PFN_vkVoidFunction get_instance_proc_addr(Instance* instance, const char* name) {
  const EntryPoint* entry = find_for_instance(instance, name);
  if (entry == nullptr) return nullptr;
  const bool needs_instance = entry->level != DispatchLevel::Global;
  const bool fits = needs_instance == (instance != nullptr) || std::string_view(name) == "vkGetInstanceProcAddr";
  return fits ? entry->address() : nullptr;
}

PFN_vkVoidFunction get_device_proc_addr(Device* device, const char* name) {
  if (device == nullptr || name == nullptr) return nullptr;
  const Instance& instance = device->physical_device().instance();
  const EntryPoint* entry = find_entry_point(name, [&](const CommandName& row) {
    if (row.core_version != 0) return row.core_version <= instance.api_version();
    return device->has_extension(row.extension) || instance.has_extension(row.extension);
  });
  return entry != nullptr && entry->level == DispatchLevel::Device ? entry->address() : nullptr;
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkGetInstanceProcAddr, get_instance_proc_addr),
                    SCORIA_ENTRY(vkGetDeviceProcAddr, get_device_proc_addr))

}  // namespace

PFN_vkVoidFunction instance_proc_address(VkInstance instance, const char* name) noexcept {
  return get_instance_proc_addr(from_handle<Instance>(instance), name);
}

PFN_vkVoidFunction physical_device_proc_address(VkInstance instance, const char* name) noexcept {
  const EntryPoint* entry = find_for_instance(from_handle<Instance>(instance), name);
  return entry != nullptr && entry->level == DispatchLevel::PhysicalDevice ? entry->address() : nullptr;
}

}  // namespace scoria::api
