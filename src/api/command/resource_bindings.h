#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "base/arena.h"
#include "base/assert.h"
#include "compiler/spirv/resources.h"

namespace scoria::api {

// The descriptor sets and push constants of one bind point, as a command buffer is recorded.
class ResourceBindings {
 public:
  const spirv::BoundSet& set(uint32_t index) const { return current_.sets[index]; }
  // The SetLayout::identity() of the set, if its descriptors were pushed; else 0.
  uint64_t pushed_layout(uint32_t index) const { return pushed_layouts_[index]; }

  void bind_set(uint32_t index, const spirv::BoundSet& set, uint64_t pushed_layout = 0) {
    SCORIA_ASSERT(index < spirv::kMaxDescriptorSets);
    current_.sets[index] = set;
    pushed_layouts_[index] = pushed_layout;
    snapshot_ = nullptr;
  }

  // Throws Error if the range is past the limit.
  void push_constants(uint32_t offset_bytes, std::span<const std::byte> data);

  // Commands share one copy until something changes.
  const spirv::Resources& snapshot(Arena& arena) {
    if (snapshot_ == nullptr) take_snapshot(arena);
    return *snapshot_;
  }

 private:
  void take_snapshot(Arena& arena);

  spirv::Resources current_;
  const spirv::Resources* snapshot_ = nullptr;
  std::array<uint64_t, spirv::kMaxDescriptorSets> pushed_layouts_{};
};

constexpr VkShaderStageFlags stages_of(VkPipelineBindPoint bind_point) {
  if (bind_point == VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR) return VK_SHADER_STAGE_RAYGEN_BIT_KHR;
  return bind_point == VK_PIPELINE_BIND_POINT_COMPUTE ? VK_SHADER_STAGE_COMPUTE_BIT : VK_SHADER_STAGE_ALL_GRAPHICS;
}

}  // namespace scoria::api
