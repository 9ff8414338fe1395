// Writes descriptors: the bytes through which shaders reach buffers, images and samplers.

#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "vulkan_additions.h"

namespace scoria::api {

class SetLayout;

inline constexpr uint32_t kDescriptorAlignmentBytes = 16;

// 1 for an inline uniform block, which is counted in bytes. Throws Error for a type that Scoria lacks.
uint32_t descriptor_size_bytes(VkDescriptorType type);

// The bytes of a set, in a VkDescriptorSet or, if it was pushed, in a command buffer.
struct SetContents {
  const SetLayout* layout;
  std::span<std::byte> bytes;
};

// These throw Error, rather than go past the set's descriptors.
void write_descriptors(const SetContents& set, const VkWriteDescriptorSet& write);
// `data` is the application's, which the entry's offset and stride refer to.
void write_descriptors(const SetContents& set, const VkDescriptorUpdateTemplateEntry& entry, const void* data);
void copy_descriptors(const SetContents& source, const SetContents& destination, const VkCopyDescriptorSet& copy);

// Answers vkGetDescriptorEXT.
void get_descriptor(const VkDescriptorGetInfoEXT& info, std::span<std::byte> descriptor);

}  // namespace scoria::api
