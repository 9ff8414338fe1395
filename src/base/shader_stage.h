// The one table of shader stages. A new stage is an enumerator and a row.

#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>
#include <optional>

namespace scoria {

// The stages of one kind of pipeline stand in the order in which they run.
enum class ShaderStage : uint8_t {
  Vertex,
  TessControl,
  TessEvaluation,
  Geometry,
  Task,
  Mesh,
  Fragment,
  Compute,
  RayGeneration,
  Intersection,
  AnyHit,
  ClosestHit,
  Miss,
  Callable
};

struct ShaderStageRow {
  ShaderStage stage;
  VkShaderStageFlagBits bit;
  VkPipelineBindPoint bind_point;
  uint32_t execution_model;  // of SPIR-V's OpEntryPoint
  const char* name;          // in reports, traces and profiles
};

inline constexpr auto kShaderStages = std::to_array<ShaderStageRow>({
    {ShaderStage::Vertex, VK_SHADER_STAGE_VERTEX_BIT, VK_PIPELINE_BIND_POINT_GRAPHICS, 0, "vertex"},
    {ShaderStage::TessControl, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, VK_PIPELINE_BIND_POINT_GRAPHICS, 1,
     "tessellation control"},
    {ShaderStage::TessEvaluation, VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, VK_PIPELINE_BIND_POINT_GRAPHICS, 2,
     "tessellation evaluation"},
    {ShaderStage::Geometry, VK_SHADER_STAGE_GEOMETRY_BIT, VK_PIPELINE_BIND_POINT_GRAPHICS, 3, "geometry"},
    {ShaderStage::Task, VK_SHADER_STAGE_TASK_BIT_EXT, VK_PIPELINE_BIND_POINT_GRAPHICS, 5364, "task"},
    {ShaderStage::Mesh, VK_SHADER_STAGE_MESH_BIT_EXT, VK_PIPELINE_BIND_POINT_GRAPHICS, 5365, "mesh"},
    {ShaderStage::Fragment, VK_SHADER_STAGE_FRAGMENT_BIT, VK_PIPELINE_BIND_POINT_GRAPHICS, 4, "fragment"},
    {ShaderStage::Compute, VK_SHADER_STAGE_COMPUTE_BIT, VK_PIPELINE_BIND_POINT_COMPUTE, 5, "compute"},
    {ShaderStage::RayGeneration, VK_SHADER_STAGE_RAYGEN_BIT_KHR, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR, 5313,
     "ray generation"},
    {ShaderStage::Intersection, VK_SHADER_STAGE_INTERSECTION_BIT_KHR, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR, 5314,
     "intersection"},
    {ShaderStage::AnyHit, VK_SHADER_STAGE_ANY_HIT_BIT_KHR, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR, 5315, "any hit"},
    {ShaderStage::ClosestHit, VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR, 5316,
     "closest hit"},
    {ShaderStage::Miss, VK_SHADER_STAGE_MISS_BIT_KHR, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR, 5317, "miss"},
    {ShaderStage::Callable, VK_SHADER_STAGE_CALLABLE_BIT_KHR, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR, 5318, "callable"},
});

// The stages that come before those of ray pipelines. A pipeline has at most one shader for each of them.
inline constexpr uint32_t kFixedStageCount = static_cast<uint32_t>(ShaderStage::RayGeneration);

constexpr uint32_t stage_index(ShaderStage stage) { return static_cast<uint32_t>(stage); }
constexpr const ShaderStageRow& stage_row(ShaderStage stage) { return kShaderStages[stage_index(stage)]; }
constexpr VkShaderStageFlagBits stage_bit(ShaderStage stage) { return stage_row(stage).bit; }
constexpr const char* stage_name(ShaderStage stage) { return stage_row(stage).name; }

// Whether its invocations run in workgroups, with ids, barriers and workgroup memory.
constexpr bool has_workgroups(ShaderStage stage) {
  return stage == ShaderStage::Compute || stage == ShaderStage::Task || stage == ShaderStage::Mesh;
}

constexpr bool is_ray_stage(ShaderStage stage) { return stage >= ShaderStage::RayGeneration; }

inline constexpr VkShaderStageFlags kRayStageBits =
    VK_SHADER_STAGE_RAYGEN_BIT_KHR | VK_SHADER_STAGE_INTERSECTION_BIT_KHR | VK_SHADER_STAGE_ANY_HIT_BIT_KHR |
    VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR | VK_SHADER_STAGE_MISS_BIT_KHR | VK_SHADER_STAGE_CALLABLE_BIT_KHR;

// VK_SHADER_STAGE_ALL_GRAPHICS lacks the last two.
inline constexpr VkShaderStageFlags kGraphicsStageBits =
    VK_SHADER_STAGE_ALL_GRAPHICS | VK_SHADER_STAGE_TASK_BIT_EXT | VK_SHADER_STAGE_MESH_BIT_EXT;

// Nothing unless `bit` is exactly one stage of the table.
constexpr std::optional<ShaderStage> stage_of_bit(VkShaderStageFlags bit) {
  for (const ShaderStageRow& row : kShaderStages) {
    if (row.bit == bit) return row.stage;
  }
  return std::nullopt;
}

// An array with an element for each fixed stage, which such a stage can index.
template <typename T>
struct PerStage : std::array<T, kFixedStageCount> {
  using std::array<T, kFixedStageCount>::operator[];
  constexpr T& operator[](ShaderStage stage) { return (*this)[stage_index(stage)]; }
  constexpr const T& operator[](ShaderStage stage) const { return (*this)[stage_index(stage)]; }
};

static_assert(
    [] {
      for (uint32_t index = 0; index < kShaderStages.size(); ++index) {
        if (stage_index(kShaderStages[index].stage) != index) return false;
      }
      return true;
    }(),
    "the rows must be in the order of the enumerators");

}  // namespace scoria
