// Copying, compacting and serialising acceleration structures, and the queries of the sizes for that. Each is on a
// queue and on the host.

#include <cstring>

#include "api/command/address_ranges.h"
#include "api/device/device.h"
#include "api/query/query_pool.h"
#include "api/rays/acceleration_structure.h"
#include "api/rays/deferred_operation.h"
#include "api/rays/structure_accesses.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/registry/properties.h"
#include "base/text.h"
#include "rays/build/copy.h"

namespace scoria::api {
namespace {

constexpr observe::Stages kCopyStages =
    VK_PIPELINE_STAGE_2_ACCELERATION_STRUCTURE_COPY_BIT_KHR | VK_PIPELINE_STAGE_2_ACCELERATION_STRUCTURE_BUILD_BIT_KHR;

rays::VersionData version_data() {
  uint8_t uuids[2][VK_UUID_SIZE];
  set_driver_uuid(uuids[0]);
  set_uuid(uuids[1], format_text("Scoria acceleration structure %u", rays::kLayoutVersion));
  return std::bit_cast<rays::VersionData>(uuids);
}

void get_compatibility(Device& /*device*/, const VkAccelerationStructureVersionInfoKHR& info,
                       VkAccelerationStructureCompatibilityKHR& compatibility) {
  if (info.pVersionData == nullptr) fail_null_argument();
  const rays::VersionData version = version_data();
  compatibility = std::memcmp(info.pVersionData, version.data(), version.size()) == 0
                      ? VK_ACCELERATION_STRUCTURE_COMPATIBILITY_COMPATIBLE_KHR
                      : VK_ACCELERATION_STRUCTURE_COMPATIBILITY_INCOMPATIBLE_KHR;
}

// What a copy has to work with, wherever it runs.
struct CopyContext {
  // From that address of the host or the device on.
  std::span<std::byte> memory_at(uint64_t address, const runtime::AddressUse& use) const {
    if (address == 0) throw runtime::BadAddress(use, 0, 0);
    if (is_on_host) return {reinterpret_cast<std::byte*>(address), uint64_t{1} << 62};
    return runtime::AddressLookup(tables.memory).range(address, UINT64_MAX, use);
  }

  rays::Structure read(uint64_t address) {
    const rays::Structure structure = finder.find(address, rays::Level::Either);
    accesses.add(StructureAccesses::kStructureRead, address, structure.header.size_bytes());
    return structure;
  }

  rays::LiveTables tables;
  rays::ParallelFor parallel_for;
  bool is_on_host;
  rays::StructureFinder finder{tables};
  StructureAccesses accesses;
};

struct Clone {
  explicit Clone(const VkCopyAccelerationStructureInfoKHR& info)
      : source(object_of<AccelerationStructure>(info.src).address()),
        target(object_of<AccelerationStructure>(info.dst).address()) {}

  void operator()(CopyContext& context) const {
    const rays::Structure structure = context.read(source);
    rays::clone(structure, target, context.finder, context.parallel_for);
    context.accesses.add(StructureAccesses::kStructureWrite, target, structure.header.size_bytes());
  }

  static constexpr const char* kNames[] = {"vkCmdCopyAccelerationStructureKHR", "vkCopyAccelerationStructureKHR"};
  uint64_t source;
  uint64_t target;
};

struct Serialise {
  explicit Serialise(const VkCopyAccelerationStructureToMemoryInfoKHR& info)
      : source(object_of<AccelerationStructure>(info.src).address()), target(info.dst.deviceAddress) {}

  void operator()(CopyContext& context) const {
    const rays::Structure structure = context.read(source);
    rays::serialise(structure, version_data(), context.memory_at(target, {"the serialised data", true}),
                    context.parallel_for);
    context.accesses.add(StructureAccesses::kSerialWrite, target, rays::serialised_bytes(structure.header));
  }

  static constexpr const char* kNames[] = {"vkCmdCopyAccelerationStructureToMemoryKHR",
                                           "vkCopyAccelerationStructureToMemoryKHR"};
  uint64_t source;
  uint64_t target;
};

struct Deserialise {
  explicit Deserialise(const VkCopyMemoryToAccelerationStructureInfoKHR& info)
      : source(info.src.deviceAddress), target(object_of<AccelerationStructure>(info.dst).address()) {}

  void operator()(CopyContext& context) const {
    const rays::Header header = rays::deserialise(context.memory_at(source, {"the serialised data"}), version_data(),
                                                  target, context.finder, context.parallel_for);
    context.accesses.add(StructureAccesses::kSerialRead, source, rays::serialised_bytes(header));
    context.accesses.add(StructureAccesses::kStructureWrite, target, header.size_bytes());
  }

  static constexpr const char* kNames[] = {"vkCmdCopyMemoryToAccelerationStructureKHR",
                                           "vkCopyMemoryToAccelerationStructureKHR"};
  uint64_t source;
  uint64_t target;
};

// Calls work(CopyContext&, exec::Executor&) when the command runs.
template <typename Work>
void record_on_queue(CommandBuffer& commands, const char* name, Work work) {
  commands.record(exec::CommandKind::Build, name,
                  [work, tables = live_tables(commands.device())](exec::Executor& executor) {
                    executor.build([&](rays::ParallelFor parallel_for) {
                      CopyContext context{tables, parallel_for, false};
                      work(context, executor);
                      context.accesses.note(executor, kCopyStages);
                    });
                  });
}

template <typename Copy, typename Info>
void cmd_copy(CommandBuffer& commands, const Info& info) {
  record_on_queue(commands, Copy::kNames[0],
                  [copy = Copy(info)](CopyContext& context, exec::Executor& /*executor*/) { copy(context); });
}

template <typename Copy, typename Info>
VkResult copy_on_host(Device& device, VkDeferredOperationKHR operation, const Info& info) {
  return run_or_defer(operation, Copy::kNames[1], [copy = Copy(info), &device] {
    device.engine().build_on_host([&](rays::ParallelFor parallel_for) {
      CopyContext context{live_tables(device), parallel_for, true};
      copy(context);
    });
    return VK_SUCCESS;
  });
}

uint64_t property_of(const rays::Header& header, VkQueryType type) {
  switch (type) {
    case VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR:
    case VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SIZE_KHR: return header.size_bytes();
    case VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_SIZE_KHR: return rays::serialised_bytes(header);
    case VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_BOTTOM_LEVEL_POINTERS_KHR:
      return rays::serialised_pointer_count(header);
    default: fail_invalid("query type %d is no property of an acceleration structure", type);
  }
}

void cmd_write_properties(CommandBuffer& commands, uint32_t count, const VkAccelerationStructureKHR* handles,
                          VkQueryType type, VkQueryPool pool, uint32_t first) {
  if (count == 0) return;
  observe::QuerySet* set = &queries_of(pool, first, count);
  const std::span addresses = commands.arena().make_array<uint64_t>(count);
  for (uint32_t index = 0; index < count; ++index) {
    addresses[index] = object_of<AccelerationStructure>(handles[index]).address();
  }
  record_on_queue(
      commands, "vkCmdWriteAccelerationStructuresPropertiesKHR", [=](CopyContext& context, exec::Executor& executor) {
        for (uint32_t index = 0; index < count; ++index) {
          executor.write_query(*set, first + index, property_of(context.read(addresses[index]).header, type));
        }
      });
}

void write_properties(Device& device, uint32_t count, const VkAccelerationStructureKHR* handles, VkQueryType type,
                      size_t size_bytes, void* data, size_t stride_bytes) {
  if (strided_size_bytes(count, stride_bytes, sizeof(uint64_t)) > size_bytes) {
    fail_invalid("the properties of %u acceleration structures do not fit in %zu bytes", count, size_bytes);
  }
  rays::StructureFinder finder(live_tables(device));
  for (uint32_t index = 0; index < count; ++index) {
    const uint64_t address = object_of<AccelerationStructure>(handles[index]).address();
    const uint64_t value = property_of(finder.find(address, rays::Level::Either).header, type);
    std::memcpy(static_cast<std::byte*>(data) + index * stride_bytes, &value, sizeof value);
  }
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkGetDeviceAccelerationStructureCompatibilityKHR, get_compatibility),
                    SCORIA_ENTRY(vkCmdCopyAccelerationStructureKHR,
                                 cmd_copy<Clone, VkCopyAccelerationStructureInfoKHR>),
                    SCORIA_ENTRY(vkCopyAccelerationStructureKHR,
                                 copy_on_host<Clone, VkCopyAccelerationStructureInfoKHR>),
                    SCORIA_ENTRY(vkCmdCopyAccelerationStructureToMemoryKHR,
                                 cmd_copy<Serialise, VkCopyAccelerationStructureToMemoryInfoKHR>),
                    SCORIA_ENTRY(vkCopyAccelerationStructureToMemoryKHR,
                                 copy_on_host<Serialise, VkCopyAccelerationStructureToMemoryInfoKHR>),
                    SCORIA_ENTRY(vkCmdCopyMemoryToAccelerationStructureKHR,
                                 cmd_copy<Deserialise, VkCopyMemoryToAccelerationStructureInfoKHR>),
                    SCORIA_ENTRY(vkCopyMemoryToAccelerationStructureKHR,
                                 copy_on_host<Deserialise, VkCopyMemoryToAccelerationStructureInfoKHR>),
                    SCORIA_ENTRY(vkCmdWriteAccelerationStructuresPropertiesKHR, cmd_write_properties),
                    SCORIA_ENTRY(vkWriteAccelerationStructuresPropertiesKHR, write_properties))

}  // namespace
}  // namespace scoria::api
