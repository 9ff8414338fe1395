#include "observe/checks/sync_scopes.h"

#include <algorithm>
#include <span>

#include "vulkan_additions.h"

namespace scoria::observe {
namespace {

struct NamedBit {
  uint64_t bit;
  const char* name;
};

// clang-format off
#define SCORIA_STAGE(name) NamedBit{VK_PIPELINE_STAGE_2_##name##_BIT, #name}
#define SCORIA_ACCESS(name) NamedBit{VK_ACCESS_2_##name##_BIT, #name}
// clang-format on

constexpr NamedBit kShadingRateStage{VK_PIPELINE_STAGE_2_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR,
                                     "FRAGMENT_SHADING_RATE_ATTACHMENT"};

// In logical order.
constexpr NamedBit kGraphicsStages[] = {
    SCORIA_STAGE(DRAW_INDIRECT),
    SCORIA_STAGE(INDEX_INPUT),
    SCORIA_STAGE(VERTEX_ATTRIBUTE_INPUT),
    SCORIA_STAGE(VERTEX_SHADER),
    SCORIA_STAGE(TESSELLATION_CONTROL_SHADER),
    SCORIA_STAGE(TESSELLATION_EVALUATION_SHADER),
    SCORIA_STAGE(GEOMETRY_SHADER),
    {VK_PIPELINE_STAGE_2_TRANSFORM_FEEDBACK_BIT_EXT, "TRANSFORM_FEEDBACK"},
    kShadingRateStage,
    SCORIA_STAGE(EARLY_FRAGMENT_TESTS),
    SCORIA_STAGE(FRAGMENT_SHADER),
    SCORIA_STAGE(LATE_FRAGMENT_TESTS),
    SCORIA_STAGE(COLOR_ATTACHMENT_OUTPUT),
};
constexpr NamedBit kMeshStages[] = {
    SCORIA_STAGE(DRAW_INDIRECT),
    {VK_PIPELINE_STAGE_2_TASK_SHADER_BIT_EXT, "TASK_SHADER"},
    {VK_PIPELINE_STAGE_2_MESH_SHADER_BIT_EXT, "MESH_SHADER"},
    kShadingRateStage,
    SCORIA_STAGE(EARLY_FRAGMENT_TESTS),
    SCORIA_STAGE(FRAGMENT_SHADER),
    SCORIA_STAGE(LATE_FRAGMENT_TESTS),
    SCORIA_STAGE(COLOR_ATTACHMENT_OUTPUT),
};
constexpr NamedBit kComputeStages[] = {SCORIA_STAGE(DRAW_INDIRECT), SCORIA_STAGE(COMPUTE_SHADER)};
constexpr NamedBit kRayStages[] = {SCORIA_STAGE(DRAW_INDIRECT),
                                   {VK_PIPELINE_STAGE_2_RAY_TRACING_SHADER_BIT_KHR, "RAY_TRACING_SHADER"}};
constexpr NamedBit kStructureStages[] = {
    {VK_PIPELINE_STAGE_2_ACCELERATION_STRUCTURE_BUILD_BIT_KHR, "ACCELERATION_STRUCTURE_BUILD"},
    {VK_PIPELINE_STAGE_2_ACCELERATION_STRUCTURE_COPY_BIT_KHR, "ACCELERATION_STRUCTURE_COPY"}};
constexpr NamedBit kTransferStages[] = {SCORIA_STAGE(COPY), SCORIA_STAGE(BLIT), SCORIA_STAGE(RESOLVE),
                                        SCORIA_STAGE(CLEAR)};
constexpr NamedBit kIndirectCopyStages[] = {{VK_PIPELINE_STAGE_2_COPY_INDIRECT_BIT_KHR, "COPY_INDIRECT"},
                                            SCORIA_STAGE(COPY)};
constexpr NamedBit kPreprocessStages[] = {{VK_PIPELINE_STAGE_2_COMMAND_PREPROCESS_BIT_NV, "COMMAND_PREPROCESS"}};

constexpr NamedBit kPredicateStages[] = {{VK_PIPELINE_STAGE_2_CONDITIONAL_RENDERING_BIT_EXT, "CONDITIONAL_RENDERING"}};

constexpr NamedBit kReads[] = {
    {VK_ACCESS_2_CONDITIONAL_RENDERING_READ_BIT_EXT, "CONDITIONAL_RENDERING_READ"},
    SCORIA_ACCESS(INDIRECT_COMMAND_READ),
    SCORIA_ACCESS(INDEX_READ),
    SCORIA_ACCESS(VERTEX_ATTRIBUTE_READ),
    SCORIA_ACCESS(UNIFORM_READ),
    SCORIA_ACCESS(INPUT_ATTACHMENT_READ),
    SCORIA_ACCESS(SHADER_SAMPLED_READ),
    SCORIA_ACCESS(SHADER_STORAGE_READ),
    SCORIA_ACCESS(COLOR_ATTACHMENT_READ),
    SCORIA_ACCESS(DEPTH_STENCIL_ATTACHMENT_READ),
    SCORIA_ACCESS(TRANSFER_READ),
    {VK_ACCESS_2_FRAGMENT_SHADING_RATE_ATTACHMENT_READ_BIT_KHR, "FRAGMENT_SHADING_RATE_ATTACHMENT_READ"},
    {VK_ACCESS_2_COMMAND_PREPROCESS_READ_BIT_NV, "COMMAND_PREPROCESS_READ"},
    {VK_ACCESS_2_ACCELERATION_STRUCTURE_READ_BIT_KHR, "ACCELERATION_STRUCTURE_READ"},
    {VK_ACCESS_2_SHADER_BINDING_TABLE_READ_BIT_KHR, "SHADER_BINDING_TABLE_READ"},
};
constexpr NamedBit kWrites[] = {SCORIA_ACCESS(SHADER_STORAGE_WRITE),
                                SCORIA_ACCESS(COLOR_ATTACHMENT_WRITE),
                                SCORIA_ACCESS(DEPTH_STENCIL_ATTACHMENT_WRITE),
                                SCORIA_ACCESS(TRANSFER_WRITE),
                                {VK_ACCESS_2_ACCELERATION_STRUCTURE_WRITE_BIT_KHR, "ACCELERATION_STRUCTURE_WRITE"}};

#undef SCORIA_STAGE
#undef SCORIA_ACCESS

constexpr Stages kEveryStage = ~Stages{0};
constexpr Stages kTop = VK_PIPELINE_STAGE_2_TOP_OF_PIPE_BIT;
constexpr Stages kBottom = VK_PIPELINE_STAGE_2_BOTTOM_OF_PIPE_BIT;

constexpr uint64_t bits_of(std::span<const NamedBit> table) {
  uint64_t bits = 0;
  for (const NamedBit& row : table) bits |= row.bit;
  return bits;
}

const char* first_name(uint64_t bits, std::initializer_list<std::span<const NamedBit>> tables) {
  for (const std::span<const NamedBit> table : tables) {
    const auto found = std::ranges::find_if(table, [&](const NamedBit& row) { return (row.bit & bits) != 0; });
    if (found != table.end()) return found->name;
  }
  return "NONE";
}

Stages with_neighbours(Stages named, bool later) {
  Stages scope = named;
  for (const std::span<const NamedBit> order : {std::span<const NamedBit>(kGraphicsStages),
                                                {kMeshStages},
                                                {kComputeStages},
                                                {kRayStages},
                                                {kIndirectCopyStages}}) {
    for (size_t index = 0; index < order.size(); ++index) {
      if ((named & order[index].bit) != 0) scope |= bits_of(later ? order.subspan(index) : order.first(index));
    }
  }
  return scope;
}

}  // namespace

Stages named_stages(Stages mask) {
  const auto add_if = [&](Stages group, Stages members) { mask |= (mask & group) != 0 ? members : 0; };
  add_if(VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, kEveryStage);
  add_if(VK_PIPELINE_STAGE_2_ALL_GRAPHICS_BIT,
         bits_of(kGraphicsStages) | bits_of(kMeshStages) | VK_PIPELINE_STAGE_2_CONDITIONAL_RENDERING_BIT_EXT);
  add_if(VK_PIPELINE_STAGE_2_ALL_TRANSFER_BIT,
         bits_of(kTransferStages) | VK_PIPELINE_STAGE_2_ACCELERATION_STRUCTURE_COPY_BIT_KHR);
  add_if(VK_PIPELINE_STAGE_2_VERTEX_INPUT_BIT,
         VK_PIPELINE_STAGE_2_INDEX_INPUT_BIT | VK_PIPELINE_STAGE_2_VERTEX_ATTRIBUTE_INPUT_BIT);
  add_if(VK_PIPELINE_STAGE_2_PRE_RASTERIZATION_SHADERS_BIT,
         VK_PIPELINE_STAGE_2_VERTEX_SHADER_BIT | VK_PIPELINE_STAGE_2_TESSELLATION_CONTROL_SHADER_BIT |
             VK_PIPELINE_STAGE_2_TESSELLATION_EVALUATION_SHADER_BIT | VK_PIPELINE_STAGE_2_GEOMETRY_SHADER_BIT |
             VK_PIPELINE_STAGE_2_TASK_SHADER_BIT_EXT | VK_PIPELINE_STAGE_2_MESH_SHADER_BIT_EXT);
  return mask;
}

Stages first_scope(Stages source_mask) {
  return (source_mask & kBottom) != 0 ? kEveryStage : with_neighbours(named_stages(source_mask), false) | kTop;
}

Stages second_scope(Stages destination_mask) {
  return (destination_mask & kTop) != 0 ? kEveryStage : with_neighbours(named_stages(destination_mask), true) | kBottom;
}

Accesses named_accesses(Accesses mask) {
  const auto add_if = [&](Accesses group, Accesses members) { mask |= (mask & group) != 0 ? members : 0; };
  add_if(VK_ACCESS_2_MEMORY_READ_BIT, bits_of(kReads));
  add_if(VK_ACCESS_2_MEMORY_WRITE_BIT, bits_of(kWrites));
  // Older versions of the specification had uniform reads among those of SHADER_READ.
  add_if(VK_ACCESS_2_SHADER_READ_BIT,
         VK_ACCESS_2_SHADER_SAMPLED_READ_BIT | VK_ACCESS_2_SHADER_STORAGE_READ_BIT | VK_ACCESS_2_UNIFORM_READ_BIT);
  add_if(VK_ACCESS_2_SHADER_WRITE_BIT, VK_ACCESS_2_SHADER_STORAGE_WRITE_BIT);
  add_if(VK_ACCESS_2_COLOR_ATTACHMENT_READ_NONCOHERENT_BIT_EXT, VK_ACCESS_2_COLOR_ATTACHMENT_READ_BIT);
  return mask;
}

Stages pipeline_stage(ShaderStage stage) {
  switch (stage) {
    case ShaderStage::Vertex: return VK_PIPELINE_STAGE_2_VERTEX_SHADER_BIT;
    case ShaderStage::TessControl: return VK_PIPELINE_STAGE_2_TESSELLATION_CONTROL_SHADER_BIT;
    case ShaderStage::TessEvaluation: return VK_PIPELINE_STAGE_2_TESSELLATION_EVALUATION_SHADER_BIT;
    case ShaderStage::Geometry: return VK_PIPELINE_STAGE_2_GEOMETRY_SHADER_BIT;
    case ShaderStage::Task: return VK_PIPELINE_STAGE_2_TASK_SHADER_BIT_EXT;
    case ShaderStage::Mesh: return VK_PIPELINE_STAGE_2_MESH_SHADER_BIT_EXT;
    case ShaderStage::Fragment: return VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT;
    case ShaderStage::Compute: return VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT;
    default: return VK_PIPELINE_STAGE_2_RAY_TRACING_SHADER_BIT_KHR;
  }
}

std::string stage_text(Stages stages) {
  return first_name(stages, {kGraphicsStages, kMeshStages, kComputeStages, kRayStages, kStructureStages,
                             kIndirectCopyStages, kTransferStages, kPreprocessStages, kPredicateStages});
}

std::string access_text(Accesses accesses) { return first_name(accesses, {kReads, kWrites}); }

}  // namespace scoria::observe
