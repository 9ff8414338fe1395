// Building, updating and copying acceleration structures, on the device and on the host.

#include <cstring>
#include <thread>

#include "api/harness/ray_gpu.h"

namespace scoria::test {
namespace {

constexpr auto kBottomLevel = VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR;
constexpr auto kTopLevel = VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR;

// A serialised structure begins with this, and then the addresses of its bottom levels.
struct SerialisedHeader {
  std::array<uint8_t, 2 * VK_UUID_SIZE> version;
  uint64_t serialised_bytes;
  uint64_t structure_bytes;
  uint64_t address_count;
};

// Number n is at x = 2 n.
std::vector<Triangle> spaced_triangles(uint32_t count) {
  std::vector<Triangle> triangles(count);
  for (uint32_t index = 0; index < count; ++index) triangles[index] = triangle_at(static_cast<float>(2 * index));
  return triangles;
}

const Words kSpaced{0, kMiss, 1, kMiss, 2};

uint64_t property(RayGpu& gpu, VkAccelerationStructureKHR structure, VkQueryType type) {
  const VkQueryPool pool = gpu.query_pool(type, 1);
  gpu.run([&](Commands commands) {
    VK_FUNCTION(gpu, vkCmdWriteAccelerationStructuresPropertiesKHR)(commands, 1, &structure, type, pool, 0);
  });
  return gpu.query_results(pool, 1).at(0);
}

Buffer serialise(RayGpu& gpu, VkAccelerationStructureKHR structure) {
  const Buffer data =
      gpu.buffer(property(gpu, structure, VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_SIZE_KHR), kBuildInput);
  const VkCopyAccelerationStructureToMemoryInfoKHR info{
      VK_STRUCTURE_TYPE_COPY_ACCELERATION_STRUCTURE_TO_MEMORY_INFO_KHR,
      nullptr,
      structure,
      {data.address},
      VK_COPY_ACCELERATION_STRUCTURE_MODE_SERIALIZE_KHR};
  gpu.run([&](Commands commands) { VK_FUNCTION(gpu, vkCmdCopyAccelerationStructureToMemoryKHR)(commands, &info); });
  return data;
}

StoredStructure deserialise(RayGpu& gpu, VkAccelerationStructureTypeKHR type, const std::vector<uint8_t>& bytes) {
  const Buffer data = gpu.buffer(bytes, kBuildInput);
  const StoredStructure structure(gpu, type, data.span<SerialisedHeader>()[0].structure_bytes);
  const VkCopyMemoryToAccelerationStructureInfoKHR info{
      VK_STRUCTURE_TYPE_COPY_MEMORY_TO_ACCELERATION_STRUCTURE_INFO_KHR,
      nullptr,
      {data.address},
      structure,
      VK_COPY_ACCELERATION_STRUCTURE_MODE_DESERIALIZE_KHR};
  gpu.run([&](Commands commands) { VK_FUNCTION(gpu, vkCmdCopyMemoryToAccelerationStructureKHR)(commands, &info); });
  return structure;
}

VkAccelerationStructureCompatibilityKHR compatibility(RayGpu& gpu, const std::vector<uint8_t>& bytes) {
  const VkAccelerationStructureVersionInfoKHR info{VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_VERSION_INFO_KHR, nullptr,
                                                   bytes.data()};
  VkAccelerationStructureCompatibilityKHR result{};
  VK_FUNCTION(gpu, vkGetDeviceAccelerationStructureCompatibilityKHR)(gpu, &info, &result);
  return result;
}

}  // namespace

TEST_CASE("vertices come in every required format, with indices, offsets and a transform") {
  RayGpu gpu;
  // Each has the corners (0, 0), (1, 0) and (0, 1), at z = -1 where it has a z.
  const struct {
    VkFormat format;
    Words x_y_z[3];
    float t;
  } cases[] = {
      {VK_FORMAT_R32G32_SFLOAT, {{0, 0}, {0x3f800000, 0}, {0, 0x3f800000}}, 5},
      {VK_FORMAT_R32G32B32_SFLOAT, {{0, 0, 0xbf800000}, {0x3f800000, 0, 0xbf800000}, {0, 0x3f800000, 0xbf800000}}, 3},
      {VK_FORMAT_R16G16_SFLOAT, {{0}, {0x3c00}, {0x3c000000}}, 5},
      {VK_FORMAT_R16G16B16A16_SFLOAT, {{0, 0xbc00}, {0x3c00, 0xbc00}, {0x3c000000, 0xbc00}}, 3},
      {VK_FORMAT_R16G16_SNORM, {{0}, {0x7fff}, {0x7fff0000}}, 5},
      {VK_FORMAT_R16G16B16A16_SNORM, {{0, 0x8000}, {0x7fff, 0x8001}, {0x7fff0000, 0x8000}}, 3}};
  std::vector<Geometry> geometries;
  std::vector<Ray> rays;
  for (const auto& one : cases) {
    const auto x = static_cast<float>(2 * geometries.size());
    Words words(5 * 4, ~0U);  // two vertices come before those that count
    for (size_t corner = 0; corner < 3; ++corner) std::ranges::copy(one.x_y_z[corner], &words[(2 + corner) * 4]);
    const Buffer indices = gpu.buffer<uint16_t>({9, 9, 1, 2, 0, 9}, kBuildInput);
    const Buffer transforms =
        gpu.buffer<VkTransformMatrixKHR>({{}, {{{1, 0, 0, x}, {0, 1, 0, 0}, {0, 0, 2, 5}}}}, kBuildInput);
    Geometry geometry = triangle_geometry(gpu.buffer(words, kBuildInput), indices, 16);
    geometry.description.geometry.triangles.vertexFormat = one.format;
    geometry.description.geometry.triangles.indexType = VK_INDEX_TYPE_UINT16;
    geometry.description.geometry.triangles.transformData = {transforms.address};
    geometry.range = {.primitiveCount = 1, .primitiveOffset = 4, .firstVertex = 2, .transformOffset = 48};
    geometries.push_back(geometry);
    rays.push_back({.origin = {x + 0.5F, 0.125F, 0}});
  }
  const std::vector<Hit> hits = gpu.cast(gpu.scene_of(geometries), rays);
  for (uint32_t index = 0; index < hits.size(); ++index) {
    CAPTURE(index);
    CHECK(hits[index] == Hit{.primitive = 0, .geometry = index, .t = cases[index].t, .barycentrics = {0.125F, 0.375F}});
  }
}

TEST_CASE("a structure's address is a multiple of 256, wherever its buffer may be bound") {
  RayGpu gpu;
  for (VkDeviceSize size_bytes = 600; size_bytes < 1000; size_bytes += 50) {
    const StoredStructure structure(gpu, kBottomLevel, size_bytes);
    CHECK(structure.address % 256 == 0);
    VkMemoryRequirements requirements{};
    vkGetBufferMemoryRequirements(gpu, structure.storage, &requirements);
    CHECK(requirements.alignment % 256 == 0);
  }
}

TEST_CASE("an update moves triangles and instances, in place or into another structure") {
  RayGpu gpu;
  constexpr auto kUpdatable = VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_UPDATE_BIT_KHR;
  std::vector<Triangle> first = spaced_triangles(500);
  first[499].fill({0, 0, 0});  // a degenerate one may come to life
  const Buffer vertices = gpu.buffer(first, kBuildInput);
  const AccelerationStructure bottom = build_bottom_level(gpu, {triangle_geometry(vertices)}, kUpdatable);
  const AccelerationStructure other(gpu, {triangle_geometry(vertices)}, kUpdatable);
  for (uint32_t index = 0; index < 500; ++index) {
    vertices.span<Triangle>()[index] = triangle_at(static_cast<float>(499 - index));
  }
  gpu.run([&](Commands commands) { other.update(commands, bottom); });
  CHECK(gpu.scan(gpu.top_over(other), 3) == Words{499, 498, 497});

  const Buffer instances = gpu.buffer(std::vector{instance_of(bottom)}, kBuildInput);
  const AccelerationStructure top(gpu, {instance_geometry(instances)}, kUpdatable);
  gpu.run([&](Commands commands) { top.build(commands); });
  CHECK(gpu.scan(top, 5) == kSpaced);
  instances.span<VkAccelerationStructureInstanceKHR>()[0].transform = translation(1, 0, 0);
  gpu.run([&](Commands commands) {
    bottom.update(commands);
    commands.barrier();
    top.update(commands);
  });
  CHECK(gpu.scan(top, 3) == Words{kMiss, 499, 498});
}

TEST_CASE("a clone or a compacted copy stands without its original") {
  RayGpu gpu;
  const AccelerationStructure original = build_bottom_level(gpu, {gpu.geometry_of(spaced_triangles(300))},
                                                            VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_COMPACTION_BIT_KHR);
  const uint64_t compacted_bytes = property(gpu, original, VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR);
  CHECK(compacted_bytes < original.storage.size_bytes);
  const StoredStructure compacted(gpu, kBottomLevel, compacted_bytes);
  const StoredStructure clone(gpu, kBottomLevel, original.storage.size_bytes);
  gpu.run([&](Commands commands) {
    for (const auto& [target, mode] : {std::pair{compacted.handle, VK_COPY_ACCELERATION_STRUCTURE_MODE_COMPACT_KHR},
                                       {clone.handle, VK_COPY_ACCELERATION_STRUCTURE_MODE_CLONE_KHR}}) {
      const VkCopyAccelerationStructureInfoKHR info{VK_STRUCTURE_TYPE_COPY_ACCELERATION_STRUCTURE_INFO_KHR, nullptr,
                                                    original, target, mode};
      VK_FUNCTION(gpu, vkCmdCopyAccelerationStructureKHR)(commands, &info);
    }
  });
  std::memset(original.storage.data, 0, original.storage.size_bytes);
  CHECK(gpu.scan(gpu.top_over(compacted), 5) == kSpaced);
  CHECK(gpu.scan(gpu.top_over(clone), 5) == kSpaced);
}

TEST_CASE("serialised structures move to another device") {
  std::vector<uint8_t> bottom_bytes;
  std::vector<uint8_t> top_bytes;
  {
    RayGpu gpu;
    const AccelerationStructure bottom = build_bottom_level(gpu, {gpu.geometry_of(spaced_triangles(50))});
    const AccelerationStructure top = gpu.top_over(bottom);
    CHECK(property(gpu, top, VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_BOTTOM_LEVEL_POINTERS_KHR) == 1);
    bottom_bytes = serialise(gpu, bottom).read<uint8_t>();
    const Buffer top_data = serialise(gpu, top);
    CHECK(top_data.span<SerialisedHeader>()[0].serialised_bytes == top_data.size_bytes);
    CHECK(top_data.span<SerialisedHeader>()[0].address_count == 1);
    CHECK(top_data.span<uint64_t>()[sizeof(SerialisedHeader) / 8] == bottom.address);
    top_bytes = top_data.read<uint8_t>();
  }
  RayGpu gpu;
  CHECK(compatibility(gpu, top_bytes) == VK_ACCELERATION_STRUCTURE_COMPATIBILITY_COMPATIBLE_KHR);
  const StoredStructure bottom = deserialise(gpu, kBottomLevel, bottom_bytes);
  std::memcpy(&top_bytes[sizeof(SerialisedHeader)], &bottom.address, sizeof bottom.address);
  CHECK(gpu.scan(deserialise(gpu, kTopLevel, top_bytes), 5) == kSpaced);
  ++top_bytes[VK_UUID_SIZE];
  CHECK(compatibility(gpu, top_bytes) == VK_ACCELERATION_STRUCTURE_COMPATIBILITY_INCOMPATIBLE_KHR);
}

TEST_CASE("the vertices before the first need not be in memory") {
  RayGpu gpu(Validate::No);
  Geometry geometry = gpu.geometry_of(spaced_triangles(3));
  geometry.range.firstVertex = 1000;
  geometry.description.geometry.triangles.maxVertex += 1000;
  geometry.description.geometry.triangles.vertexData.deviceAddress -= 1000 * sizeof(Position);
  CHECK(gpu.scan(gpu.scene_of({geometry}), 5) == kSpaced);
}

TEST_CASE("an indirect build reads its range when it runs") {
  RayGpu gpu;
  const AccelerationStructure bottom(gpu, {gpu.geometry_of(spaced_triangles(9))});
  const Buffer range = gpu.buffer(sizeof(VkAccelerationStructureBuildRangeInfoKHR));
  gpu.run([&](Commands commands) {
    const VkAccelerationStructureBuildRangeInfoKHR wanted{.primitiveCount = 1, .firstVertex = 3};
    vkCmdUpdateBuffer(commands, range, 0, sizeof wanted, &wanted);
    commands.barrier();
    const VkAccelerationStructureBuildGeometryInfoKHR info = bottom.build_info();
    const uint32_t stride = sizeof wanted;
    const uint32_t* const most = &bottom.ranges[0].primitiveCount;
    VK_FUNCTION(gpu, vkCmdBuildAccelerationStructuresIndirectKHR)(commands, 1, &info, &range.address, &stride, &most);
  });
  CHECK(gpu.scan(gpu.top_over(bottom), 5) == Words{kMiss, kMiss, 0, kMiss, kMiss});
}

TEST_CASE("the host builds, measures, copies and serialises, at once or deferred") {
  RayGpu gpu(Validate::No);  // Debian's layer leaks its copy of a host build
  const std::vector<Triangle> triangles = spaced_triangles(1000);
  AccelerationStructure bottom(gpu, {gpu.geometry_of(triangles)},
                               VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_COMPACTION_BIT_KHR);
  bottom.geometries[0].geometry.triangles.vertexData.hostAddress = triangles.data();
  VkDeferredOperationKHR operation = VK_NULL_HANDLE;
  VK_CHECK(VK_FUNCTION(gpu, vkCreateDeferredOperationKHR)(gpu, nullptr, &operation));
  const auto build = [&](const AccelerationStructure& structure, VkDeferredOperationKHR deferral) {
    VkAccelerationStructureBuildGeometryInfoKHR info = structure.build_info();
    info.scratchData.hostAddress = structure.scratch.data;
    const VkAccelerationStructureBuildRangeInfoKHR* const ranges = structure.ranges.data();
    const VkResult result = VK_FUNCTION(gpu, vkBuildAccelerationStructuresKHR)(gpu, deferral, 1, &info, &ranges);
    if (result != VK_OPERATION_DEFERRED_KHR) return result;
    CHECK(VK_FUNCTION(gpu, vkGetDeferredOperationResultKHR)(gpu, deferral) == VK_NOT_READY);
    CHECK(VK_FUNCTION(gpu, vkGetDeferredOperationMaxConcurrencyKHR)(gpu, deferral) > 0);
    const auto join = [&] { VK_FUNCTION(gpu, vkDeferredOperationJoinKHR)(gpu, deferral); };
    {
      const std::jthread first(join);
      const std::jthread second(join);
    }
    return VK_FUNCTION(gpu, vkGetDeferredOperationResultKHR)(gpu, deferral);
  };
  CHECK(build(bottom, operation) == VK_SUCCESS);

  const auto size_of = [&](VkAccelerationStructureKHR structure, VkQueryType type) {
    uint64_t size_bytes = 0;
    VK_CHECK(VK_FUNCTION(gpu, vkWriteAccelerationStructuresPropertiesKHR)(gpu, 1, &structure, type, 8, &size_bytes, 8));
    return size_bytes;
  };
  const StoredStructure compacted(gpu, kBottomLevel,
                                  size_of(bottom, VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR));
  const VkCopyAccelerationStructureInfoKHR copy{VK_STRUCTURE_TYPE_COPY_ACCELERATION_STRUCTURE_INFO_KHR, nullptr, bottom,
                                                compacted, VK_COPY_ACCELERATION_STRUCTURE_MODE_COMPACT_KHR};
  VK_CHECK(VK_FUNCTION(gpu, vkCopyAccelerationStructureKHR)(gpu, VK_NULL_HANDLE, &copy));

  const Buffer data = gpu.buffer(size_of(compacted, VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_SIZE_KHR));
  const VkCopyAccelerationStructureToMemoryInfoKHR out{VK_STRUCTURE_TYPE_COPY_ACCELERATION_STRUCTURE_TO_MEMORY_INFO_KHR,
                                                       nullptr,
                                                       compacted,
                                                       {.hostAddress = data.data},
                                                       VK_COPY_ACCELERATION_STRUCTURE_MODE_SERIALIZE_KHR};
  VK_CHECK(VK_FUNCTION(gpu, vkCopyAccelerationStructureToMemoryKHR)(gpu, VK_NULL_HANDLE, &out));
  const StoredStructure restored(gpu, kBottomLevel, data.span<SerialisedHeader>()[0].structure_bytes);
  const VkCopyMemoryToAccelerationStructureInfoKHR in{VK_STRUCTURE_TYPE_COPY_MEMORY_TO_ACCELERATION_STRUCTURE_INFO_KHR,
                                                      nullptr,
                                                      {.hostAddress = data.data},
                                                      restored,
                                                      VK_COPY_ACCELERATION_STRUCTURE_MODE_DESERIALIZE_KHR};
  VK_CHECK(VK_FUNCTION(gpu, vkCopyMemoryToAccelerationStructureKHR)(gpu, VK_NULL_HANDLE, &in));

  // On the host an instance names its bottom level by handle.
  VkAccelerationStructureInstanceKHR instance = instance_of(restored);
  AccelerationStructure top(gpu, {instance_geometry(gpu.buffer(std::vector{instance}, kBuildInput))});
  instance.accelerationStructureReference = reinterpret_cast<uint64_t>(restored.handle);
  top.geometries[0].geometry.instances.data.hostAddress = &instance;
  CHECK(build(top, operation) == VK_OPERATION_NOT_DEFERRED_KHR);
  CHECK(VK_FUNCTION(gpu, vkGetDeferredOperationResultKHR)(gpu, operation) == VK_SUCCESS);
  VK_FUNCTION(gpu, vkDestroyDeferredOperationKHR)(gpu, operation, nullptr);
  CHECK(gpu.scan(top, 5) == kSpaced);
}

TEST_CASE("a structure is made at an address, and is found by it") {
  RayGpu gpu(
      Validate::No,
      {{"VK_KHR_device_address_commands", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEVICE_ADDRESS_COMMANDS_FEATURES_KHR},
       {"VK_EXT_descriptor_buffer", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_FEATURES_EXT}});
  AccelerationStructure bottom(gpu, {gpu.geometry_of(spaced_triangles(3))});
  const Buffer storage =
      gpu.buffer(bottom.storage.size_bytes + 256, VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR);
  bottom.address = storage.address + 256;
  bottom.handle = gpu.create(VK_FUNCTION(gpu, vkCreateAccelerationStructure2KHR),
                             VK_FUNCTION(gpu, vkDestroyAccelerationStructureKHR),
                             {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_CREATE_INFO_2_KHR,
                              .createFlags = VK_ACCELERATION_STRUCTURE_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT,
                              .addressRange = {bottom.address, bottom.storage.size_bytes},
                              .type = kBottomLevel});
  gpu.run([&](Commands commands) { bottom.build(commands); });
  CHECK(gpu.scan(gpu.top_over(bottom), 5) == kSpaced);

  const VkAccelerationStructureCaptureDescriptorDataInfoEXT capture{
      VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_CAPTURE_DESCRIPTOR_DATA_INFO_EXT, nullptr, bottom};
  std::array<uint8_t, 64> data{};
  CHECK(VK_FUNCTION(gpu, vkGetAccelerationStructureOpaqueCaptureDescriptorDataEXT)(gpu, &capture, data.data()) ==
        VK_SUCCESS);
}

}  // namespace scoria::test
