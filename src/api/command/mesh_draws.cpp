// VK_EXT_mesh_shader.

#include "api/command/mesh_draws.h"

#include <algorithm>

#include "api/command/draw_sources.h"
#include "api/command/graphics_recorder.h"
#include "api/registry/entry_point.h"
#include "api/registry/limits.h"
#include "api/registry/properties.h"
#include "base/error.h"
#include "compiler/spirv/reflection.h"
#include "raster/mesh/limits.h"

namespace scoria::api {
namespace {

constexpr uint32_t kRecordBytes = sizeof(VkDrawMeshTasksIndirectCommandEXT);

void record_mesh_draw(CommandBuffer& commands, const char* name, const raster::DrawRange& range,
                      const raster::DrawSource* source) {
  GraphicsRecorder& graphics = commands.graphics();
  raster::DrawCommand command{{graphics.bindings(commands.arena()), range}, source};
  if (!command.draw.bindings.draws_meshes()) fail_invalid("no mesh shader is bound");
  command.draw.bindings.resources = &commands.graphics_resources();
  commands.record(exec::CommandKind::Draw, name, graphics.shader_set(),
                  [command](exec::Executor& executor) { executor.draw(command); });
}

void draw_mesh_tasks_indirect(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes, uint32_t count,
                              uint32_t stride_bytes) {
  record_mesh_draw(commands, "vkCmdDrawMeshTasksIndirectEXT", {},
                   indirect_source(commands, kRecordBytes, buffer, offset_bytes, count, stride_bytes));
}

void draw_mesh_tasks_indirect_count(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes,
                                    Buffer& count_buffer, VkDeviceSize count_offset_bytes, uint32_t max_count,
                                    uint32_t stride_bytes) {
  record_mesh_draw(commands, "vkCmdDrawMeshTasksIndirectCountEXT", {},
                   counted_source(commands, kRecordBytes, buffer.range(offset_bytes), stride_bytes,
                                  count_buffer.checked_range(count_offset_bytes, sizeof(uint32_t)), max_count));
}

void draw_mesh_tasks_indirect_count2(CommandBuffer& commands, const VkDrawIndirectCount2InfoKHR& info) {
  record_mesh_draw(commands, "vkCmdDrawMeshTasksIndirectCount2EXT", {}, counted_source(commands, kRecordBytes, info));
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdDrawMeshTasksEXT, draw_mesh_tasks),
                    SCORIA_ENTRY(vkCmdDrawMeshTasksIndirectEXT, draw_mesh_tasks_indirect),
                    SCORIA_ENTRY(vkCmdDrawMeshTasksIndirectCountEXT, draw_mesh_tasks_indirect_count),
                    SCORIA_ENTRY(vkCmdDrawMeshTasksIndirect2EXT, draw_mesh_tasks_indirect2),
                    SCORIA_ENTRY(vkCmdDrawMeshTasksIndirectCount2EXT, draw_mesh_tasks_indirect_count2))

}  // namespace

void draw_mesh_tasks(CommandBuffer& commands, uint32_t x, uint32_t y, uint32_t z) {
  record_mesh_draw(commands, "vkCmdDrawMeshTasksEXT", raster::range_of_workgroups(x, y, z), nullptr);
}

void draw_mesh_tasks_indirect2(CommandBuffer& commands, const VkDrawIndirect2InfoKHR& info) {
  record_mesh_draw(commands, "vkCmdDrawMeshTasksIndirect2EXT", {}, indirect_source(commands, kRecordBytes, info));
}

void fill_properties(VkPhysicalDeviceMeshShaderPropertiesEXT& properties) {
  constexpr uint32_t kPayloadBytes = 16384;
  constexpr uint32_t kOutputBytes = 65536;
  const VkPhysicalDeviceLimits limits = device_limits();
  const uint32_t shared_bytes = limits.maxComputeSharedMemorySize;

  properties.maxTaskWorkGroupTotalCount = properties.maxMeshWorkGroupTotalCount = raster::mesh::kMaxWorkgroups;
  std::ranges::fill(properties.maxTaskWorkGroupCount, raster::mesh::kMaxWorkgroupsPerAxis);
  std::ranges::fill(properties.maxMeshWorkGroupCount, raster::mesh::kMaxWorkgroupsPerAxis);
  properties.maxTaskWorkGroupInvocations = properties.maxMeshWorkGroupInvocations = kMaxWorkgroupInvocations;
  std::ranges::fill(properties.maxTaskWorkGroupSize, kMaxWorkgroupInvocations);
  std::ranges::fill(properties.maxMeshWorkGroupSize, kMaxWorkgroupInvocations);

  properties.maxTaskPayloadSize = kPayloadBytes;
  properties.maxTaskSharedMemorySize = properties.maxMeshSharedMemorySize = shared_bytes;
  properties.maxTaskPayloadAndSharedMemorySize = kPayloadBytes + shared_bytes;
  properties.maxMeshPayloadAndSharedMemorySize = kPayloadBytes + shared_bytes;
  properties.maxMeshOutputMemorySize = kOutputBytes;
  properties.maxMeshPayloadAndOutputMemorySize = kPayloadBytes + kOutputBytes;

  properties.maxMeshOutputComponents = 4 * spirv::kMaxLocations;
  properties.maxMeshOutputVertices = properties.maxMeshOutputPrimitives = spirv::kMaxMeshOutputs;
  properties.maxMeshOutputLayers = limits.maxFramebufferLayers;
  properties.maxMeshMultiviewViewCount = kMaxViews;
  properties.meshOutputPerVertexGranularity = properties.meshOutputPerPrimitiveGranularity = 1;

  // An invocation that writes the element of its own index makes part of a vector store. Every vertex is projected,
  // used or not, while a culled primitive costs almost nothing.
  properties.maxPreferredTaskWorkGroupInvocations = 64;
  properties.maxPreferredMeshWorkGroupInvocations = 128;
  properties.prefersLocalInvocationVertexOutput = properties.prefersLocalInvocationPrimitiveOutput = VK_TRUE;
  properties.prefersCompactVertexOutput = VK_TRUE;
  properties.prefersCompactPrimitiveOutput = VK_FALSE;
}

}  // namespace scoria::api
