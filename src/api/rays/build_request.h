#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "api/rays/structure_accesses.h"
#include "base/arena.h"
#include "rays/build/build.h"

namespace scoria::api {

// A build takes memory of its own. Programs expect to need some scratch, and the hazard check watches it.
inline constexpr VkDeviceSize kScratchBytes = 256;

// Throws Error for geometries that do not suit the type, or each other.
rays::PrimitiveKind primitive_kind(const VkAccelerationStructureBuildGeometryInfoKHR& info);

// A copy of one build's description, which lives in an arena.
struct BuildRequest {
  BuildRequest() = default;
  BuildRequest(const VkAccelerationStructureBuildGeometryInfoKHR& info, Arena& arena);

  rays::PrimitiveKind kind = rays::PrimitiveKind::Triangle;
  uint64_t source = 0;
  uint64_t target = 0;
  uint64_t scratch = 0;
  std::span<VkAccelerationStructureGeometryKHR> geometries;

  // One for each geometry. An indirect build has its ranges in device memory, and here only their greatest counts.
  std::span<VkAccelerationStructureBuildRangeInfoKHR> ranges;
  bool is_indirect = false;
  uint64_t ranges_address = 0;
  uint32_t ranges_stride_bytes = 0;
};

// Finds the memory that requests name, as their command runs.
class BuildInputs {
 public:
  // For a host command, `addresses` is null. Throws Error for input that is invalid or outside live memory.
  BuildInputs(std::span<const BuildRequest> requests, runtime::AddressLookup* addresses);

  std::span<const rays::Build> builds() const { return builds_; }
  // After the builds have run.
  void note_accesses(exec::Executor& executor, const rays::LiveTables& tables);

 private:
  const std::byte* input(VkDeviceOrHostAddressConstKHR address, uint64_t offset_bytes, uint64_t size_bytes,
                         const char* name);
  VkAccelerationStructureBuildRangeInfoKHR range_of(const BuildRequest& request, uint32_t geometry);
  void find_triangles(const VkAccelerationStructureGeometryTrianglesDataKHR& given,
                      const VkAccelerationStructureBuildRangeInfoKHR& range, rays::Geometry& geometry);
  void find_instances(const VkAccelerationStructureGeometryInstancesDataKHR& given, uint32_t offset_bytes,
                      rays::Geometry& geometry);

  runtime::AddressLookup* addresses_;
  std::vector<rays::Build> builds_;
  std::deque<std::vector<VkAccelerationStructureInstanceKHR>> gathered_instances_;
  StructureAccesses accesses_;
};

}  // namespace scoria::api
