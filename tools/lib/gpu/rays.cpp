#include "gpu/rays.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>

#include "gpu/specialization.h"

namespace scoria::gpu {
namespace {

// The most that minAccelerationStructureScratchOffsetAlignment may be.
constexpr VkDeviceSize kScratchAlignment = 256;

VkDeviceSize round_up(VkDeviceSize value, VkDeviceSize step) { return (value + step - 1) / step * step; }

Needs structure_needs() {
  return {{VK_KHR_ACCELERATION_STRUCTURE_EXTENSION_NAME, VK_KHR_DEFERRED_HOST_OPERATIONS_EXTENSION_NAME},
          {GPU_FEATURE(VkPhysicalDeviceAccelerationStructureFeaturesKHR, ACCELERATION_STRUCTURE_FEATURES_KHR,
                       accelerationStructure)}};
}

Needs with_pipelines(Needs needs) {
  needs.extensions.push_back(VK_KHR_RAY_TRACING_PIPELINE_EXTENSION_NAME);
  needs.features.push_back(GPU_FEATURE(VkPhysicalDeviceRayTracingPipelineFeaturesKHR, RAY_TRACING_PIPELINE_FEATURES_KHR,
                                       rayTracingPipeline));
  return needs;
}

Geometry opaque_geometry(VkGeometryTypeKHR type, const VkAccelerationStructureGeometryDataKHR& data,
                         VkDeviceSize primitive_count) {
  return {{VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_KHR, nullptr, type, data, VK_GEOMETRY_OPAQUE_BIT_KHR},
          {.primitiveCount = static_cast<uint32_t>(primitive_count)}};
}

// The stages and groups of a pipeline that is being described.
class GroupList {
 public:
  GroupList(Device& device, const Specialization& specialization) : device_(device), specialization_(specialization) {}

  void add(VkShaderStageFlagBits stage, const GeneralGroup& group) {
    groups.push_back({VK_STRUCTURE_TYPE_RAY_TRACING_SHADER_GROUP_CREATE_INFO_KHR, nullptr,
                      VK_RAY_TRACING_SHADER_GROUP_TYPE_GENERAL_KHR, stage_index(stage, group.shader),
                      VK_SHADER_UNUSED_KHR, VK_SHADER_UNUSED_KHR, VK_SHADER_UNUSED_KHR});
  }

  void add(const HitGroup& group) {
    groups.push_back({VK_STRUCTURE_TYPE_RAY_TRACING_SHADER_GROUP_CREATE_INFO_KHR, nullptr,
                      group.intersection.empty() ? VK_RAY_TRACING_SHADER_GROUP_TYPE_TRIANGLES_HIT_GROUP_KHR
                                                 : VK_RAY_TRACING_SHADER_GROUP_TYPE_PROCEDURAL_HIT_GROUP_KHR,
                      VK_SHADER_UNUSED_KHR, stage_index(VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR, group.closest_hit),
                      stage_index(VK_SHADER_STAGE_ANY_HIT_BIT_KHR, group.any_hit),
                      stage_index(VK_SHADER_STAGE_INTERSECTION_BIT_KHR, group.intersection)});
  }

  std::vector<VkPipelineShaderStageCreateInfo> stages;
  std::vector<VkRayTracingShaderGroupCreateInfoKHR> groups;

 private:
  uint32_t stage_index(VkShaderStageFlagBits stage, const Spirv& code) {
    if (code.empty()) return VK_SHADER_UNUSED_KHR;
    for (uint32_t index = 0; index < stages.size(); ++index) {
      if (stages[index].stage == stage && *codes_[index] == code) return index;
    }
    codes_.push_back(&code);
    stages.push_back(specialization_.stage(stage, device_.shader_module(code)));
    return count_of(stages) - 1;
  }

  Device& device_;
  const Specialization& specialization_;
  std::vector<const Spirv*> codes_;  // of each stage
};

using Records = std::vector<std::vector<uint32_t>>;

template <class Group>
Records records_of(const std::vector<Group>& groups) {
  Records records;
  for (const Group& group : groups) records.push_back(group.record);
  return records;
}

}  // namespace

Needs ray_query_needs() {
  Needs needs = structure_needs();
  needs.extensions.push_back(VK_KHR_RAY_QUERY_EXTENSION_NAME);
  needs.features.push_back(GPU_FEATURE(VkPhysicalDeviceRayQueryFeaturesKHR, RAY_QUERY_FEATURES_KHR, rayQuery));
  return needs;
}

Needs ray_pipeline_needs() { return with_pipelines(structure_needs()); }
Needs ray_query_and_pipeline_needs() { return with_pipelines(ray_query_needs()); }

Geometry triangle_geometry(const Buffer& vertices, const Buffer& indices, uint32_t vertex_stride_bytes) {
  const auto vertex_count = static_cast<uint32_t>(vertices.size_bytes / vertex_stride_bytes);
  return opaque_geometry(VK_GEOMETRY_TYPE_TRIANGLES_KHR,
                         {.triangles = {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_TRIANGLES_DATA_KHR,
                                        .vertexFormat = VK_FORMAT_R32G32B32_SFLOAT,
                                        .vertexData = {vertices.address},
                                        .vertexStride = vertex_stride_bytes,
                                        .maxVertex = vertex_count - 1,
                                        .indexType = indices.handle ? VK_INDEX_TYPE_UINT32 : VK_INDEX_TYPE_NONE_KHR,
                                        .indexData = {indices.address}}},
                         (indices.handle ? indices.size_bytes / sizeof(uint32_t) : vertex_count) / 3);
}

Geometry box_geometry(const Buffer& boxes) {
  return opaque_geometry(VK_GEOMETRY_TYPE_AABBS_KHR,
                         {.aabbs = {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_AABBS_DATA_KHR,
                                    .data = {boxes.address},
                                    .stride = sizeof(VkAabbPositionsKHR)}},
                         boxes.size_bytes / sizeof(VkAabbPositionsKHR));
}

Geometry instance_geometry(const Buffer& instances) {
  return opaque_geometry(VK_GEOMETRY_TYPE_INSTANCES_KHR,
                         {.instances = {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_INSTANCES_DATA_KHR,
                                        .data = {instances.address}}},
                         instances.size_bytes / sizeof(VkAccelerationStructureInstanceKHR));
}

StoredStructure::StoredStructure(Device& device, VkAccelerationStructureTypeKHR type, VkDeviceSize size_bytes)
    : type(type), storage(device.buffer(size_bytes, VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR)) {
  handle = device.create(VK_FUNCTION(device, vkCreateAccelerationStructureKHR),
                         VK_FUNCTION(device, vkDestroyAccelerationStructureKHR),
                         {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_CREATE_INFO_KHR,
                          .buffer = storage,
                          .size = size_bytes,
                          .type = type});
  const VkAccelerationStructureDeviceAddressInfoKHR info{
      VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_DEVICE_ADDRESS_INFO_KHR, nullptr, handle};
  address = VK_FUNCTION(device, vkGetAccelerationStructureDeviceAddressKHR)(device, &info);
}

VkAccelerationStructureInstanceKHR instance_of(const StoredStructure& bottom_level,
                                               const VkTransformMatrixKHR& transform) {
  return {.transform = transform, .mask = 0xFF, .accelerationStructureReference = bottom_level.address};
}

AccelerationStructure::AccelerationStructure(Device& device, const std::vector<Geometry>& geometries,
                                             VkBuildAccelerationStructureFlagsKHR flags)
    : device(device), flags(flags) {
  std::vector<uint32_t> primitive_counts;
  for (const auto& [description, range] : geometries) {
    if (description.geometryType == VK_GEOMETRY_TYPE_INSTANCES_KHR) type = VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR;
    this->geometries.push_back(description);
    ranges.push_back(range);
    primitive_counts.push_back(range.primitiveCount);
  }
  const VkAccelerationStructureBuildGeometryInfoKHR info = build_info();
  VK_FUNCTION(device, vkGetAccelerationStructureBuildSizesKHR)(device, VK_ACCELERATION_STRUCTURE_BUILD_TYPE_DEVICE_KHR,
                                                               &info, primitive_counts.data(), &sizes);
  StoredStructure::operator=({device, type, sizes.accelerationStructureSize});
  scratch = device.buffer(std::max(sizes.buildScratchSize, sizes.updateScratchSize) + kScratchAlignment);
  scratch_address = round_up(scratch.address, kScratchAlignment);
}

VkAccelerationStructureBuildGeometryInfoKHR AccelerationStructure::build_info() const {
  return {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_GEOMETRY_INFO_KHR,
          .type = type,
          .flags = flags,
          .mode = VK_BUILD_ACCELERATION_STRUCTURE_MODE_BUILD_KHR,
          .dstAccelerationStructure = handle,
          .geometryCount = count_of(geometries),
          .pGeometries = geometries.data(),
          .scratchData = {scratch_address}};
}

void AccelerationStructure::build(Commands commands) const { build_together(commands, {*this}); }

void AccelerationStructure::update(Commands commands, VkAccelerationStructureKHR source) const {
  VkAccelerationStructureBuildGeometryInfoKHR info = build_info();
  info.mode = VK_BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR;
  info.srcAccelerationStructure = source;
  const VkAccelerationStructureBuildRangeInfoKHR* const first_range = ranges.data();
  VK_FUNCTION(device, vkCmdBuildAccelerationStructuresKHR)(commands, 1, &info, &first_range);
}

void build_together(Commands commands, const std::vector<AccelerationStructure>& structures,
                    VkBuildAccelerationStructureModeKHR mode) {
  std::vector<VkAccelerationStructureBuildGeometryInfoKHR> infos;
  std::vector<const VkAccelerationStructureBuildRangeInfoKHR*> ranges;
  for (const AccelerationStructure& structure : structures) {
    VkAccelerationStructureBuildGeometryInfoKHR& info = infos.emplace_back(structure.build_info());
    info.mode = mode;
    if (mode == VK_BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR) info.srcAccelerationStructure = structure;
    ranges.push_back(structure.ranges.data());
  }
  VK_FUNCTION(structures.at(0).device, vkCmdBuildAccelerationStructuresKHR)(commands, count_of(infos), infos.data(),
                                                                            ranges.data());
}

AccelerationStructure build_bottom_level(Device& device, const std::vector<Geometry>& geometries,
                                         VkBuildAccelerationStructureFlagsKHR flags) {
  AccelerationStructure structure(device, geometries, flags);
  device.run([&](Commands commands) { structure.build(commands); });
  return structure;
}

AccelerationStructure build_top_level(Device& device, const std::vector<VkAccelerationStructureInstanceKHR>& instances,
                                      VkBuildAccelerationStructureFlagsKHR flags) {
  const Buffer buffer = instances.empty() ? Buffer{} : device.buffer(instances, kBuildInput);
  AccelerationStructure structure(device, {instance_geometry(buffer)}, flags);
  device.run([&](Commands commands) { structure.build(commands); });
  return structure;
}

ShaderBindingTable make_shader_binding_table(Device& device, VkPipeline pipeline, const RayPipelineInfo& info) {
  VkPhysicalDeviceRayTracingPipelinePropertiesKHR limits{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_TRACING_PIPELINE_PROPERTIES_KHR};
  VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &limits};
  vkGetPhysicalDeviceProperties2(device.physical_device(), &properties);
  const uint32_t handle_bytes = limits.shaderGroupHandleSize;

  ShaderBindingTable table;
  const std::array<std::pair<VkStridedDeviceAddressRegionKHR*, Records>, 4> regions = {
      {{&table.generation, Records(1, info.generation.record)},
       {&table.misses, records_of(info.misses)},
       {&table.hits, records_of(info.hits)},
       {&table.callables, records_of(info.callables)}}};
  VkDeviceSize size_bytes = 0;
  for (const auto& [region, records] : regions) {
    for (const std::vector<uint32_t>& record : records) {
      region->stride = std::max(
          region->stride, round_up(handle_bytes + record.size() * sizeof(uint32_t), limits.shaderGroupHandleAlignment));
    }
    region->size = region->stride * records.size();
    size_bytes += region->size + limits.shaderGroupBaseAlignment;
  }
  table.buffer = device.buffer(size_bytes, VK_BUFFER_USAGE_SHADER_BINDING_TABLE_BIT_KHR);

  const auto get_handles = VK_FUNCTION(device, vkGetRayTracingShaderGroupHandlesKHR);
  VkDeviceAddress address = table.buffer.address;
  uint32_t group = 0;
  for (const auto& [region, records] : regions) {
    if (records.empty()) continue;
    address = region->deviceAddress = round_up(address, limits.shaderGroupBaseAlignment);
    for (const std::vector<uint32_t>& record : records) {
      std::byte* const bytes = &table.buffer.span<std::byte>()[address - table.buffer.address];
      VK_CHECK(get_handles(device, pipeline, group++, 1, handle_bytes, bytes));
      if (!record.empty()) std::memcpy(bytes + handle_bytes, record.data(), record.size() * sizeof(uint32_t));
      address += region->stride;
    }
  }
  return table;
}

RayPipeline::RayPipeline(Device& device, const RayPipelineInfo& info)
    : Pipeline(device.pipeline_interface(VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR, info.bindings, info.layout)),
      device(device) {
  const Specialization specialization(info.constants);
  GroupList list(device, specialization);
  if (!info.generation.shader.empty()) list.add(VK_SHADER_STAGE_RAYGEN_BIT_KHR, info.generation);
  for (const GeneralGroup& group : info.misses) list.add(VK_SHADER_STAGE_MISS_BIT_KHR, group);
  for (const HitGroup& group : info.hits) list.add(group);
  for (const GeneralGroup& group : info.callables) list.add(VK_SHADER_STAGE_CALLABLE_BIT_KHR, group);
  VkRayTracingPipelineCreateInfoKHR create_info{.sType = VK_STRUCTURE_TYPE_RAY_TRACING_PIPELINE_CREATE_INFO_KHR,
                                                .pNext = info.next,
                                                .flags = info.flags,
                                                .stageCount = count_of(list.stages),
                                                .pStages = list.stages.data(),
                                                .groupCount = count_of(list.groups),
                                                .pGroups = list.groups.data(),
                                                .maxPipelineRayRecursionDepth = info.max_recursion_depth,
                                                .layout = layout};
  if (info.adjust) info.adjust(create_info);
  const auto create = VK_FUNCTION(device, vkCreateRayTracingPipelinesKHR);
  check(create(device, VK_NULL_HANDLE, info.cache, 1, &create_info, nullptr, &handle),
        "vkCreateRayTracingPipelinesKHR");
  device.defer([&device, pipeline = handle] { vkDestroyPipeline(device, pipeline, nullptr); });
  if (!(create_info.flags & VK_PIPELINE_CREATE_LIBRARY_BIT_KHR))
    table = make_shader_binding_table(device, handle, info);
}

void RayPipeline::trace(Commands commands, uint32_t width, uint32_t height, uint32_t depth) const {
  commands.bind(*this);
  VK_FUNCTION(device, vkCmdTraceRaysKHR)(commands, &table.generation, &table.misses, &table.hits, &table.callables,
                                         width, height, depth);
}

}  // namespace scoria::gpu
