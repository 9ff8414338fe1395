#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

// How shaders of every stage find their descriptors and push constants.
namespace scoria::spirv {

inline constexpr uint32_t kMaxDescriptorSets = 8;
inline constexpr uint32_t kMaxPushConstantBytes = 256;

// A uniform or storage buffer, dynamic or not; or with no size, an acceleration structure. All zeros is the null
// descriptor.
struct BufferDescriptor {
  uint64_t address = 0;
  uint32_t size_bytes = 0;
  uint32_t reserved = 0;
};

// Element i of a binding is at offset_bytes + i * stride_bytes in its set. It starts with a BufferDescriptor or with
// texture/'s image or sampler descriptor; a combined one has the sampler right after the image. Immutable samplers are
// stored like any other. An inline uniform block is its data, with `count` in bytes.
struct BindingLayout {
  uint32_t binding = 0;
  VkDescriptorType type = VK_DESCRIPTOR_TYPE_SAMPLER;
  uint32_t offset_bytes = 0;
  uint32_t stride_bytes = 0;
  uint32_t count = 0;
  uint32_t dynamic_index = 0;  // of element 0 in BoundSet::dynamic_offsets
  // The set may hold fewer than `count` elements, but has room for at least one.
  bool variable_count = false;
};

// The bindings of each set, in any order.
using ResourceLayout = std::array<std::span<const BindingLayout>, kMaxDescriptorSets>;

struct BoundSet {
  const std::byte* descriptors = nullptr;
  const uint32_t* dynamic_offsets = nullptr;  // this set's own, so that sets are independent of each other
  uint32_t size_bytes = 0;
};

// What one draw or dispatch gives all its shaders. It does not change while the command runs.
struct Resources {
  std::array<BoundSet, kMaxDescriptorSets> sets{};
  alignas(16) std::array<std::byte, kMaxPushConstantBytes> push_constants{};
};

}  // namespace scoria::spirv
