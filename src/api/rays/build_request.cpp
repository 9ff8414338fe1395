#include "api/rays/build_request.h"

#include <algorithm>

#include "api/command/address_ranges.h"
#include "api/indirect/decoder.h"
#include "api/rays/acceleration_structure.h"
#include "format/features.h"

namespace scoria::api {
namespace {

using rays::PrimitiveKind;
using Instance = VkAccelerationStructureInstanceKHR;
using Range = VkAccelerationStructureBuildRangeInfoKHR;

// Nothing tells where an array of the host's ends.
constexpr uint64_t kUnboundedBytes = uint64_t{1} << 62;

const VkAccelerationStructureGeometryKHR& geometry_at(const VkAccelerationStructureBuildGeometryInfoKHR& info,
                                                      uint32_t index) {
  if (info.pGeometries != nullptr) return info.pGeometries[index];
  if (info.ppGeometries == nullptr || info.ppGeometries[index] == nullptr) fail_null_argument();
  return *info.ppGeometries[index];
}

PrimitiveKind kind_of(VkGeometryTypeKHR type) {
  switch (type) {
    case VK_GEOMETRY_TYPE_TRIANGLES_KHR: return PrimitiveKind::Triangle;
    case VK_GEOMETRY_TYPE_AABBS_KHR: return PrimitiveKind::Box;
    case VK_GEOMETRY_TYPE_INSTANCES_KHR: return PrimitiveKind::Instance;
    default: fail_invalid("geometry type %d needs an extension that the device lacks", type);
  }
}

uint32_t index_bytes_of(VkIndexType type) {
  if (type == VK_INDEX_TYPE_NONE_KHR) return 0;
  if (type != VK_INDEX_TYPE_UINT16 && type != VK_INDEX_TYPE_UINT32) fail_invalid("a build has no index type %d", type);
  return type == VK_INDEX_TYPE_UINT16 ? sizeof(uint16_t) : sizeof(uint32_t);
}

// From the lowest vertex that is used to the highest.
void add_vertices(const rays::Geometry& geometry, StructureAccesses& accesses) {
  uint64_t lowest = UINT64_MAX;
  uint64_t highest = 0;
  for (uint32_t corner = 0; corner < 3 * geometry.count; ++corner) {
    lowest = std::min(lowest, geometry.vertex_index(corner));
    highest = std::max(highest, geometry.vertex_index(corner));
  }
  accesses.add(StructureAccesses::kInput, geometry.data.data() + lowest * geometry.stride_bytes,
               (highest - lowest) * geometry.stride_bytes + geometry.format->block_bytes);
}

}  // namespace

PrimitiveKind primitive_kind(const VkAccelerationStructureBuildGeometryInfoKHR& info) {
  const bool is_top = info.type == VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR;
  if (info.geometryCount == 0) return is_top ? PrimitiveKind::Instance : PrimitiveKind::Triangle;
  const PrimitiveKind kind = kind_of(geometry_at(info, 0).geometryType);
  for (uint32_t index = 1; index < info.geometryCount; ++index) {
    if (kind_of(geometry_at(info, index).geometryType) != kind) fail_invalid("a build mixes types of geometry");
  }
  if (is_top != (kind == PrimitiveKind::Instance) || (is_top && info.geometryCount != 1)) {
    fail_invalid("a top level, and only that, is built from one geometry of instances");
  }
  return kind;
}

BuildRequest::BuildRequest(const VkAccelerationStructureBuildGeometryInfoKHR& info, Arena& arena)
    : kind(primitive_kind(info)),
      target(object_of<AccelerationStructure>(info.dstAccelerationStructure).address()),
      scratch(info.scratchData.deviceAddress) {
  if (info.mode == VK_BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR) {
    source = object_of<AccelerationStructure>(info.srcAccelerationStructure).address();
  }
  if (info.geometryCount == 0) return;
  geometries = arena.make_array<VkAccelerationStructureGeometryKHR>(info.geometryCount);
  ranges = arena.make_array<Range>(info.geometryCount);
  for (uint32_t index = 0; index < info.geometryCount; ++index) geometries[index] = geometry_at(info, index);
}

BuildInputs::BuildInputs(std::span<const BuildRequest> requests, runtime::AddressLookup* addresses)
    : addresses_(addresses) {
  for (const BuildRequest& request : requests) {
    rays::Build& build = builds_.emplace_back(rays::Build{request.kind, {}, request.target, request.source});
    accesses_.add(StructureAccesses::kScratch, request.scratch, kScratchBytes);
    for (uint32_t index = 0; index < request.geometries.size(); ++index) {
      const VkAccelerationStructureGeometryKHR& given = request.geometries[index];
      const Range range = range_of(request, index);
      rays::Geometry& geometry = build.geometries.emplace_back(
          rays::Geometry{range.primitiveCount, (given.flags & VK_GEOMETRY_OPAQUE_BIT_KHR) != 0});
      if (geometry.count == 0) continue;
      if (geometry.count > rays::kMaxPrimitives) fail_invalid("%u primitives are past the limit", geometry.count);
      if (request.kind == PrimitiveKind::Triangle) {
        find_triangles(given.geometry.triangles, range, geometry);
      } else if (request.kind == PrimitiveKind::Instance) {
        find_instances(given.geometry.instances, range.primitiveOffset, geometry);
      } else {
        geometry.stride_bytes = given.geometry.aabbs.stride;
        const uint64_t size_bytes =
            strided_size_bytes(geometry.count, geometry.stride_bytes, sizeof(VkAabbPositionsKHR));
        geometry.data = {input(given.geometry.aabbs.data, range.primitiveOffset, size_bytes, "the boxes"), size_bytes};
      }
    }
  }
}

const std::byte* BuildInputs::input(VkDeviceOrHostAddressConstKHR address, uint64_t offset_bytes, uint64_t size_bytes,
                                    const char* name) {
  if (addresses_ == nullptr) {
    if (address.hostAddress == nullptr) fail_null_argument();
    return static_cast<const std::byte*>(address.hostAddress) + offset_bytes;
  }
  const std::byte* first = addresses_->checked_range(address.deviceAddress + offset_bytes, size_bytes, {name});
  accesses_.add(StructureAccesses::kInput, first, size_bytes);
  return first;
}

Range BuildInputs::range_of(const BuildRequest& request, uint32_t geometry) {
  if (!request.is_indirect) return request.ranges[geometry];
  const std::byte* parameters = addresses_->checked_range(
      request.ranges_address + uint64_t{geometry} * request.ranges_stride_bytes, sizeof(Range), {"the build's range"});
  accesses_.add(StructureAccesses::kParameters, parameters, sizeof(Range));
  const auto range = read_parameters<Range>(parameters);
  if (const uint32_t most = request.ranges[geometry].primitiveCount; range.primitiveCount > most) {
    fail_invalid("geometry %u has %u primitives, and its maximum is %u", geometry, range.primitiveCount, most);
  }
  return range;
}

void BuildInputs::find_triangles(const VkAccelerationStructureGeometryTrianglesDataKHR& given, const Range& range,
                                 rays::Geometry& geometry) {
  geometry.format = &format::info(given.vertexFormat);
  if ((format::buffer_features(*geometry.format) & VK_FORMAT_FEATURE_2_ACCELERATION_STRUCTURE_VERTEX_BUFFER_BIT_KHR) ==
      0) {
    fail_unsupported("format %d for the vertices of an acceleration structure", given.vertexFormat);
  }
  if (given.vertexStride > UINT32_MAX) fail_invalid("a vertex stride of %lu is past the limit", given.vertexStride);
  geometry.stride_bytes = given.vertexStride;
  geometry.index_bytes = index_bytes_of(given.indexType);
  if (geometry.index_bytes != 0) {
    geometry.indices = input(given.indexData, range.primitiveOffset,
                             uint64_t{3} * geometry.count * geometry.index_bytes, "the indices");
  }
  if (given.transformData.deviceAddress != 0) {
    geometry.transform =
        input(given.transformData, range.transformOffset, sizeof(VkTransformMatrixKHR), "the transform");
  }
  // Only the vertices that are used need be in memory.
  const uint64_t offset_bytes =
      range.firstVertex * given.vertexStride + (geometry.index_bytes == 0 ? range.primitiveOffset : 0);
  if (addresses_ == nullptr) {
    geometry.data = {input(given.vertexData, offset_bytes, 0, ""), kUnboundedBytes};
  } else {
    geometry.data = addresses_->range(given.vertexData.deviceAddress + offset_bytes, UINT64_MAX, {"the vertices"});
  }
}

void BuildInputs::find_instances(const VkAccelerationStructureGeometryInstancesDataKHR& given, uint32_t offset_bytes,
                                 rays::Geometry& geometry) {
  const bool has_pointers = given.arrayOfPointers != VK_FALSE;
  const uint64_t element_bytes = has_pointers ? sizeof(VkDeviceAddress) : sizeof(Instance);
  const std::byte* elements = input(given.data, offset_bytes, geometry.count * element_bytes, "the instances");
  geometry.stride_bytes = sizeof(Instance);
  geometry.data = {elements, geometry.count * sizeof(Instance)};
  if (!has_pointers && addresses_ != nullptr) return;

  std::vector<Instance>& instances = gathered_instances_.emplace_back(geometry.count);
  for (uint32_t index = 0; index < geometry.count; ++index) {
    const std::byte* element = elements + index * element_bytes;
    if (has_pointers) {
      element = input(read_parameters<VkDeviceOrHostAddressConstKHR>(element), 0, sizeof(Instance), "an instance");
    }
    uint64_t& reference = (instances[index] = read_parameters<Instance>(element)).accelerationStructureReference;
    if (addresses_ == nullptr) reference = address_of(reinterpret_cast<VkAccelerationStructureKHR>(reference));
  }
  geometry.data = std::as_bytes(std::span(instances));
}

void BuildInputs::note_accesses(exec::Executor& executor, const rays::LiveTables& tables) {
  if (!StructureAccesses::are_wanted()) return;
  rays::StructureFinder finder(tables);
  const auto add_structure = [&](StructureAccesses::Use use, uint64_t address) {
    if (address != 0) accesses_.add(use, address, finder.find(address, rays::Level::Either).header.size_bytes());
  };
  for (const rays::Build& build : builds_) {
    add_structure(StructureAccesses::kStructureWrite, build.target);
    if (build.source != build.target) add_structure(StructureAccesses::kStructureRead, build.source);
    for (const rays::Geometry& geometry : build.geometries) {
      if (build.kind == PrimitiveKind::Triangle && geometry.count != 0) add_vertices(geometry, accesses_);
      for (uint32_t index = 0; build.kind == PrimitiveKind::Instance && index < geometry.count; ++index) {
        const auto instance = read_parameters<Instance>(geometry.data.data() + index * sizeof(Instance));
        add_structure(StructureAccesses::kStructureRead, instance.accelerationStructureReference);
      }
    }
  }
  accesses_.note(executor, VK_PIPELINE_STAGE_2_ACCELERATION_STRUCTURE_BUILD_BIT_KHR);
}

}  // namespace scoria::api
