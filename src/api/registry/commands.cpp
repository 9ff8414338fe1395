#include "api/registry/commands.h"

#include <algorithm>
#include <array>
#include <span>

#include "api/registry/entry_point.h"
#include "api/registry/generated/command_table.h"
#include "base/assert.h"

// The linker defines these around the section that SCORIA_ENTRY_POINTS fills.
[[gnu::visibility("hidden")]] extern const scoria::api::EntryPointList kFirstEntryPointList[] __asm__(
    "__start_scoria_entry_points");
[[gnu::visibility("hidden")]] extern const scoria::api::EntryPointList kLastEntryPointList[] __asm__(
    "__stop_scoria_entry_points");

namespace scoria::api {
namespace {

// The generated tables are sorted by name.
std::span<const CommandName> rows_named(std::string_view name) {
  return std::ranges::equal_range(kCommandNames, name, {}, &CommandName::name);
}

// A number that a command shares with its aliases.
size_t command_index(const CommandName& row) { return rows_named(row.command).data() - kCommandNames; }

using EntryPointsByIndex = std::array<const EntryPoint*, std::size(kCommandNames)>;

EntryPointsByIndex gather_entry_points() {
  EntryPointsByIndex entry_points{};
  for (const EntryPointList* list = kFirstEntryPointList; list != kLastEntryPointList; ++list) {
    for (const EntryPoint& entry : std::span(list->entries, list->count)) {
      const std::span<const CommandName> rows = rows_named(entry.name);
      if (rows.empty()) continue;  // its extension is not in the table yet
      const EntryPoint*& slot = entry_points[command_index(rows.front())];
      SCORIA_ASSERT(slot == nullptr);
      slot = &entry;
    }
  }
  return entry_points;
}

bool is_lack_of_resources(VkResult result) {
  return result == VK_ERROR_OUT_OF_HOST_MEMORY || result == VK_ERROR_OUT_OF_DEVICE_MEMORY ||
         result == VK_ERROR_TOO_MANY_OBJECTS;
}

}  // namespace

const EntryPoint* find_entry_point(std::string_view name, FunctionRef<bool(const CommandName&)> available) {
  // It has no destructor, so other libraries can still look commands up while the process exits.
  static const EntryPointsByIndex entry_points = gather_entry_points();
  for (const CommandName& row : rows_named(name)) {
    if (available(row)) return entry_points[command_index(row)];
  }
  return nullptr;
}

VkResult listed_result(std::string_view name, VkResult result) noexcept {
  // "Return Codes" in the specification lets any command return these two.
  if (result >= VK_SUCCESS || result == VK_ERROR_UNKNOWN || result == VK_ERROR_VALIDATION_FAILED_EXT) return result;
  const std::span<const CommandName> rows = rows_named(name);
  if (rows.empty()) return result;
  const auto listed = std::ranges::equal_range(kCommandErrors, rows.front().command, {}, &CommandErrors::command);
  if (listed.empty()) return result;

  const auto is_listed = [&](VkResult error) { return std::ranges::count(listed.front().errors, error) != 0; };
  if (is_listed(result)) return result;
  if (is_lack_of_resources(result)) {
    for (const VkResult error : {VK_ERROR_OUT_OF_HOST_MEMORY, VK_ERROR_OUT_OF_DEVICE_MEMORY}) {
      if (is_listed(error)) return error;
    }
  }
  return VK_ERROR_UNKNOWN;
}

}  // namespace scoria::api
