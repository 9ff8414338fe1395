#pragma once

#include <vulkan/vulkan_core.h>

#include <bit>
#include <cstdint>

namespace scoria::spirv {

// In the order of VkShaderStageFlagBits and of SPIR-V's execution models.
enum class Stage : uint8_t { Vertex, TessControl, TessEvaluation, Geometry, Fragment, Compute };

inline constexpr uint32_t kStageCount = 6;

constexpr uint32_t index_of(Stage stage) { return static_cast<uint32_t>(stage); }

constexpr VkShaderStageFlagBits to_vulkan(Stage stage) {
  return static_cast<VkShaderStageFlagBits>(1U << index_of(stage));
}

constexpr Stage from_vulkan(VkShaderStageFlagBits stage) {
  return static_cast<Stage>(std::countr_zero(static_cast<uint32_t>(stage)));
}

constexpr const char* name(Stage stage) {
  switch (stage) {
    case Stage::Vertex: return "vertex";
    case Stage::TessControl: return "tessellation control";
    case Stage::TessEvaluation: return "tessellation evaluation";
    case Stage::Geometry: return "geometry";
    case Stage::Fragment: return "fragment";
    case Stage::Compute: return "compute";
  }
  return "unknown";
}

}  // namespace scoria::spirv
