// Most feature and property structures hold a run of the members of a larger one, so a table can fill them all.

#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

#include "vulkan_additions.h"

namespace scoria::api {

// What follows sType and pNext in a structure of this type is these bytes of the whole.
struct StructurePart {
  VkStructureType type;
  const char* name;
  uint32_t offset_bytes;
  uint32_t size_bytes;
};

// NOLINTBEGIN(bugprone-macro-parentheses): offsetof takes no parentheses around a member
#define SCORIA_STRUCTURE_PART(Whole, type, group, first, last)                                            \
  StructurePart {                                                                                         \
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_##type, #type, offsetof(Whole, group.first),                        \
        offsetof(Whole, group.last) + sizeof(decltype(Whole::group)::last) - offsetof(Whole, group.first) \
  }
// NOLINTEND(bugprone-macro-parentheses)

inline const StructurePart* find_part(std::span<const StructurePart> parts, VkStructureType type) {
  for (const StructurePart& part : parts) {
    if (part.type == type) return &part;
  }
  return nullptr;
}

// Fills each structure of the chain that is one of the parts, and leaves the others alone.
inline void write_parts(std::span<const StructurePart> parts, const void* whole, void* chain) {
  for (auto* link = static_cast<VkBaseOutStructure*>(chain); link != nullptr; link = link->pNext) {
    if (const StructurePart* part = find_part(parts, link->sType)) {
      std::memcpy(link + 1, static_cast<const std::byte*>(whole) + part->offset_bytes, part->size_bytes);
    }
  }
}

}  // namespace scoria::api
