// Finding entry points by name.

#include "api/registry/proc_address.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <string_view>

#include "api/device/device.h"
#include "api/device/instance.h"
#include "api/registry/command_names.h"
#include "api/registry/entry_point.h"
#include "base/function_ref.h"
#include "base/log.h"

// The linker defines these around the section that SCORIA_ENTRY_POINTS fills.
[[gnu::visibility("hidden")]] extern const scoria::api::EntryPointList kFirstEntryPointList[] __asm__(
    "__start_scoria_entry_points");
[[gnu::visibility("hidden")]] extern const scoria::api::EntryPointList kLastEntryPointList[] __asm__(
    "__stop_scoria_entry_points");

namespace scoria::api {
namespace {

// A command and its aliases differ only in their suffix.
std::string_view without_vendor(std::string_view name) {
  for (const std::string_view vendor : {"KHR", "EXT"}) {
    if (name.ends_with(vendor)) return name.substr(0, name.size() - vendor.size());
  }
  return name;
}

// The loader asks for about a thousand names before a program's first command, so they are sorted once. The index has
// no destructor, as other libraries may still look commands up while the process exits.
class CommandIndex {
 public:
  CommandIndex() {
    for (const EntryPointList* list = kFirstEntryPointList; list != kLastEntryPointList; ++list) {
      for (const EntryPoint& entry : std::span(list->entries, list->count)) add(entry.name, &entry, nullptr);
    }
    for (const CommandGroup& group : command_groups()) {
      for (size_t start = 0; start < group.commands.size();) {
        const size_t end = std::min(group.commands.find(' ', start), group.commands.size());
        add(group.commands.substr(start, end - start), nullptr, &group);
        start = end + 1;
      }
    }
    std::ranges::sort(rows_.begin(), rows_.begin() + count_, {}, &Row::stem);
  }

  // Null unless the command is implemented, and is part of Vulkan 1.0 or of a group that `available` accepts.
  const EntryPoint* find(std::string_view name, FunctionRef<bool(const CommandGroup&)> available) const {
    const EntryPoint* entry = nullptr;
    bool in_a_group = false;
    bool in_available_group = false;
    for (const Row& row :
         std::ranges::equal_range(std::span(rows_.data(), count_), without_vendor(name), {}, &Row::stem)) {
      if (row.entry != nullptr && (entry == nullptr || row.name == name)) entry = row.entry;
      if (row.group == nullptr) continue;
      in_a_group = true;
      if (row.name == name && available(*row.group)) in_available_group = true;
    }
    const bool in_first_version =
        !in_a_group && without_vendor(name) == name && entry != nullptr && name == entry->name;
    return in_first_version || in_available_group ? entry : nullptr;
  }

 private:
  static constexpr size_t kCapacity = 1280;

  // Either an implementation, or a name that a group makes available.
  struct Row {
    std::string_view stem;
    std::string_view name;
    const EntryPoint* entry;
    const CommandGroup* group;
  };

  void add(std::string_view name, const EntryPoint* entry, const CommandGroup* group) {
    if (count_ == kCapacity) {
      log(LogLevel::Error, "the index of commands has no room for %.*s", static_cast<int>(name.size()), name.data());
      return;
    }
    rows_[count_++] = {without_vendor(name), name, entry, group};
  }

  std::array<Row, kCapacity> rows_;
  size_t count_ = 0;
};

const CommandIndex& command_index() {
  static const CommandIndex index;
  return index;
}

const EntryPoint* find_for_instance(const Instance* instance, const char* name) {
  if (name == nullptr) return nullptr;
  return command_index().find(name, [&](const CommandGroup& group) {
    if (group.core_version != 0) return group.core_version <= kApiVersion;
    if (instance == nullptr) return false;
    return instance->has_extension(group.extension) || find_extension(device_extensions(), group.extension) != nullptr;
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
  const EntryPoint* entry = command_index().find(name, [&](const CommandGroup& group) {
    if (group.core_version != 0) return group.core_version <= std::min(instance.api_version(), kApiVersion);
    return device->has_extension(group.extension) || instance.has_extension(group.extension);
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
