#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "gpu/device.h"
#include "gpu/needs.h"

// Acceleration structures and ray pipelines, as plain values. The Device owns the Vulkan objects.
namespace scoria::gpu {

Needs ray_query_needs();
Needs ray_pipeline_needs();
Needs ray_query_and_pipeline_needs();

// The extra usage of a buffer that a build reads: device.buffer(vertices, kBuildInput).
inline constexpr VkBufferUsageFlags kBuildInput = VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_BIT_KHR;

// One geometry of a structure. The functions below make opaque ones of whole buffers; change any member after that.
struct Geometry {
  VkAccelerationStructureGeometryKHR description;
  VkAccelerationStructureBuildRangeInfoKHR range;
};

// Each vertex begins with three floats, and indices have 32 bits. Without indices, each three vertices are a triangle.
Geometry triangle_geometry(const Buffer& vertices, const Buffer& indices = {},
                           uint32_t vertex_stride_bytes = 3 * sizeof(float));
Geometry box_geometry(const Buffer& boxes);           // of VkAabbPositionsKHR
Geometry instance_geometry(const Buffer& instances);  // of VkAccelerationStructureInstanceKHR

// A structure's handle and memory, such as the destination of a copy needs.
struct StoredStructure {
  StoredStructure() = default;
  StoredStructure(Device& device, VkAccelerationStructureTypeKHR type, VkDeviceSize size_bytes);

  operator VkAccelerationStructureKHR() const { return handle; }
  operator Binding() const { return handle; }

  VkAccelerationStructureKHR handle = VK_NULL_HANDLE;
  VkAccelerationStructureTypeKHR type = VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR;
  VkDeviceAddress address = 0;
  Buffer storage;
};

inline constexpr VkTransformMatrixKHR kIdentityTransform{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};

// With every bit of its mask set, the first hit group and no flags.
VkAccelerationStructureInstanceKHR instance_of(const StoredStructure& bottom_level,
                                               const VkTransformMatrixKHR& transform = kIdentityTransform);

// A structure with its geometries, and with scratch memory of its own. Instances make a top level, and anything else a
// bottom level. It holds nothing until `build` has run.
struct AccelerationStructure : StoredStructure {
  AccelerationStructure() = default;
  AccelerationStructure(Device& device, const std::vector<Geometry>& geometries,
                        VkBuildAccelerationStructureFlagsKHR flags = 0);

  // These record no barrier.
  void build(Commands commands) const;
  void update(Commands commands) const { update(commands, handle); }
  void update(Commands commands, VkAccelerationStructureKHR source) const;

  // What `build` passes to Vulkan, beside `ranges`. It points into this object.
  VkAccelerationStructureBuildGeometryInfoKHR build_info() const;

  VkDevice device = VK_NULL_HANDLE;
  VkBuildAccelerationStructureFlagsKHR flags = 0;
  std::vector<VkAccelerationStructureGeometryKHR> geometries;
  std::vector<VkAccelerationStructureBuildRangeInfoKHR> ranges;  // one for each geometry
  VkAccelerationStructureBuildSizesInfoKHR sizes{VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_SIZES_INFO_KHR};
  Buffer scratch;  // enough for a build or an update
  VkDeviceAddress scratch_address = 0;
};

// Records one command that builds all the structures, or updates each in place. None may refer to another.
void build_together(Commands commands, const std::vector<AccelerationStructure>& structures,
                    VkBuildAccelerationStructureModeKHR mode = VK_BUILD_ACCELERATION_STRUCTURE_MODE_BUILD_KHR);

// Each makes a structure, builds it and waits.
AccelerationStructure build_bottom_level(Device& device, const std::vector<Geometry>& geometries,
                                         VkBuildAccelerationStructureFlagsKHR flags = 0);
AccelerationStructure build_top_level(Device& device, const std::vector<VkAccelerationStructureInstanceKHR>& instances,
                                      VkBuildAccelerationStructureFlagsKHR flags = 0);

// A ray generation, miss or callable shader.
struct GeneralGroup {
  Spirv shader;
  std::vector<uint32_t> record;  // follows the group's handle in the table
};

// Any shader may be left empty. With an intersection shader it is a group for boxes, and else for triangles.
struct HitGroup {
  Spirv closest_hit;
  Spirv any_hit;
  Spirv intersection;
  std::vector<uint32_t> record;
};

// The groups are numbered in this order. Those that have the same code in a stage share that stage.
struct RayPipelineInfo {
  GeneralGroup generation;
  std::vector<GeneralGroup> misses;
  std::vector<HitGroup> hits;
  std::vector<GeneralGroup> callables;
  std::vector<Binding> bindings;
  std::vector<uint32_t> constants;  // specialisation constants 0, 1, ... of all stages
  uint32_t max_recursion_depth = 1;
  VkPipelineLayout layout = VK_NULL_HANDLE;  // instead of `bindings`
  VkPipelineCache cache = VK_NULL_HANDLE;
  VkPipelineCreateFlags flags = 0;
  const void* next = nullptr;
  std::function<void(VkRayTracingPipelineCreateInfoKHR&)> adjust;  // has the last word
};

// One record for each group. All four regions are in one buffer.
struct ShaderBindingTable {
  Buffer buffer;
  VkStridedDeviceAddressRegionKHR generation{};
  VkStridedDeviceAddressRegionKHR misses{};
  VkStridedDeviceAddressRegionKHR hits{};
  VkStridedDeviceAddressRegionKHR callables{};
};

// For a pipeline whose groups are those of `info`, in their order. It reads only their records.
ShaderBindingTable make_shader_binding_table(Device& device, VkPipeline pipeline, const RayPipelineInfo& info);

struct RayPipeline : Pipeline {
  RayPipeline() = default;
  // With VK_PIPELINE_CREATE_LIBRARY_BIT_KHR it gets no table, and needs no generation shader.
  RayPipeline(Device& device, const RayPipelineInfo& info);

  // Binds the pipeline and its descriptor set, and traces with its table.
  void trace(Commands commands, uint32_t width = 1, uint32_t height = 1, uint32_t depth = 1) const;

  VkDevice device = VK_NULL_HANDLE;
  ShaderBindingTable table;
};

}  // namespace scoria::gpu
