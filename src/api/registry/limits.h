#pragma once

#include <cstdint>

#include "vulkan_additions.h"

namespace scoria::api {

// Descriptors are plain memory and need no real limit. These keep the size of a set in bytes well within 32 bits.
inline constexpr uint32_t kMaxDescriptors = 1U << 20;
inline constexpr uint32_t kMaxDescriptorsPerSet = 1U << 23;
inline constexpr uint32_t kMaxDynamicBuffers = kMaxDescriptors;
inline constexpr uint32_t kMaxPushDescriptors = 32;
inline constexpr uint32_t kMaxInlineBlockBytes = 1U << 20;
inline constexpr uint32_t kMaxInlineBlocks = 64;

inline constexpr uint32_t kMaxStorageBufferBytes = 1U << 31;
inline constexpr uint32_t kMaxVertexAttributeDivisor = UINT32_MAX;
inline constexpr uint32_t kMaxViews = 16;
inline constexpr uint32_t kMaxWorkgroupInvocations = 1024;
inline constexpr uint32_t kMinSubgroupSize = 8;
inline constexpr uint32_t kMaxSubgroupSize = 32;

VkPhysicalDeviceLimits device_limits();

}  // namespace scoria::api
