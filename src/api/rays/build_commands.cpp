// Builds and updates of acceleration structures, on a queue and on the host.

#include <algorithm>

#include "api/command/command_buffer.h"
#include "api/device/device.h"
#include "api/rays/acceleration_structure.h"
#include "api/rays/build_request.h"
#include "api/rays/deferred_operation.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"

namespace scoria::api {
namespace {

using BuildInfo = VkAccelerationStructureBuildGeometryInfoKHR;
using Range = VkAccelerationStructureBuildRangeInfoKHR;

void get_sizes(Device& /*device*/, VkAccelerationStructureBuildTypeKHR /*where*/, const BuildInfo& info,
               const uint32_t* max_counts, VkAccelerationStructureBuildSizesInfoKHR& sizes) {
  uint64_t count = 0;
  for (const uint32_t each : array_of(max_counts, info.geometryCount)) count += each;
  sizes.accelerationStructureSize = rays::max_size_bytes(
      primitive_kind(info), static_cast<uint32_t>(std::min<uint64_t>(count, rays::kMaxPrimitives)));
  sizes.buildScratchSize = sizes.updateScratchSize = kScratchBytes;
}

std::span<BuildRequest> copy_requests(std::span<const BuildInfo> infos, Arena& arena) {
  if (infos.empty()) return {};
  const std::span requests = arena.make_array<BuildRequest>(infos.size());
  for (size_t index = 0; index < infos.size(); ++index) requests[index] = BuildRequest(infos[index], arena);
  return requests;
}

std::span<BuildRequest> copy_requests(std::span<const BuildInfo> infos, const Range* const* ranges, Arena& arena) {
  const std::span requests = copy_requests(infos, arena);
  for (size_t index = 0; index < requests.size(); ++index) {
    if (requests[index].ranges.empty()) continue;
    if (ranges == nullptr || ranges[index] == nullptr) fail_null_argument();
    std::copy_n(ranges[index], requests[index].ranges.size(), requests[index].ranges.begin());
  }
  return requests;
}

void record_builds(CommandBuffer& commands, const char* name, std::span<const BuildRequest> requests) {
  commands.record(exec::CommandKind::Build, name,
                  [requests, tables = live_tables(commands.device())](exec::Executor& executor) {
                    executor.build([&](rays::ParallelFor parallel_for) {
                      runtime::AddressLookup addresses(tables.memory);
                      BuildInputs inputs(requests, &addresses);
                      rays::build(inputs.builds(), tables, parallel_for);
                      inputs.note_accesses(executor, tables);
                    });
                  });
}

void cmd_build(CommandBuffer& commands, uint32_t count, const BuildInfo* infos, const Range* const* ranges) {
  record_builds(commands, "vkCmdBuildAccelerationStructuresKHR",
                copy_requests(array_of(infos, count), ranges, commands.arena()));
}

void cmd_build_indirect(CommandBuffer& commands, uint32_t count, const BuildInfo* infos,
                        const VkDeviceAddress* addresses, const uint32_t* strides, const uint32_t* const* max_counts) {
  const std::span requests = copy_requests(array_of(infos, count), commands.arena());
  for (size_t index = 0; index < requests.size(); ++index) {
    BuildRequest& request = requests[index];
    request.is_indirect = true;
    request.ranges_address = addresses[index];
    request.ranges_stride_bytes = strides[index];
    for (size_t geometry = 0; geometry < request.ranges.size(); ++geometry) {
      request.ranges[geometry].primitiveCount = max_counts[index][geometry];
    }
  }
  record_builds(commands, "vkCmdBuildAccelerationStructuresIndirectKHR", requests);
}

// Whether the builds take less time than handing them to another thread.
bool are_brief(std::span<const BuildInfo> infos, const Range* const* ranges) {
  constexpr uint64_t kMostPrimitives = 256;
  uint64_t primitives = 0;
  for (size_t index = 0; index < infos.size(); ++index) {
    if (ranges == nullptr || ranges[index] == nullptr) continue;
    for (const Range& range : std::span(ranges[index], infos[index].geometryCount)) primitives += range.primitiveCount;
  }
  return primitives <= kMostPrimitives;
}

VkResult build_on_host(Device& device, VkDeferredOperationKHR operation, uint32_t count, const BuildInfo* infos,
                       const Range* const* ranges) {
  const auto work = [=, &device] {
    Arena arena;
    const BuildInputs inputs(copy_requests(array_of(infos, count), ranges, arena), nullptr);
    device.engine().build_on_host(
        [&](rays::ParallelFor parallel_for) { rays::build(inputs.builds(), live_tables(device), parallel_for); });
    return VK_SUCCESS;
  };
  return run_or_defer(operation, "vkBuildAccelerationStructuresKHR", work, are_brief(array_of(infos, count), ranges));
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkGetAccelerationStructureBuildSizesKHR, get_sizes),
                    SCORIA_ENTRY(vkCmdBuildAccelerationStructuresKHR, cmd_build),
                    SCORIA_ENTRY(vkCmdBuildAccelerationStructuresIndirectKHR, cmd_build_indirect),
                    SCORIA_ENTRY(vkBuildAccelerationStructuresKHR, build_on_host))

}  // namespace
}  // namespace scoria::api
