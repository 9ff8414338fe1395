#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <span>

#include "api/harness.h"
#include "api/harness/extended_gpu.h"

namespace scoria::test {
namespace {

VkResult try_allocate(Gpu& gpu, VkDeviceSize size_bytes, VkDeviceMemory& memory, const void* next = nullptr) {
  const VkMemoryAllocateInfo info{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, next, size_bytes, 0};
  return vkAllocateMemory(gpu, &info, nullptr, &memory);
}

std::span<uint8_t> map(Gpu& gpu, VkDeviceMemory memory, size_t size_bytes) {
  void* data = nullptr;
  VK_CHECK(vkMapMemory(gpu, memory, 0, VK_WHOLE_SIZE, 0, &data));
  return {static_cast<uint8_t*>(data), size_bytes};
}

VkPhysicalDeviceMemoryBudgetPropertiesEXT budget_of(Gpu& gpu) {
  VkPhysicalDeviceMemoryBudgetPropertiesEXT budget{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_BUDGET_PROPERTIES_EXT};
  VkPhysicalDeviceMemoryProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_PROPERTIES_2, &budget};
  vkGetPhysicalDeviceMemoryProperties2(gpu.physical_device(), &properties);
  return budget;
}

}  // namespace

TEST_CASE("new memory is zeroed and aligned, also where freed memory was") {
  Gpu gpu;
  const size_t size_bytes = GENERATE(1, 1000, 300'000, 5'000'000);
  for (int round = 0; round < 2; ++round) {
    VkDeviceMemory memory = VK_NULL_HANDLE;
    REQUIRE(try_allocate(gpu, size_bytes, memory) == VK_SUCCESS);
    const std::span<uint8_t> bytes = map(gpu, memory, size_bytes);
    CHECK(reinterpret_cast<uintptr_t>(bytes.data()) % gpu.properties().limits.minMemoryMapAlignment == 0);
    CHECK(std::vector<uint8_t>(size_bytes) == std::vector(bytes.begin(), bytes.end()));
    std::memset(bytes.data(), 0xAB, size_bytes);
    vkFreeMemory(gpu, memory, nullptr);
  }
}

TEST_CASE("an absurd allocation is refused and counts for nothing") {
  Gpu gpu({.extensions = {VK_EXT_MEMORY_BUDGET_EXTENSION_NAME}, .validate = false});
  for (const VkDeviceSize size_bytes :
       {VkDeviceSize{1} << 50, VkDeviceSize{UINT64_MAX}, VkDeviceSize{UINT64_MAX - 4095}}) {
    VkDeviceMemory memory = VK_NULL_HANDLE;
    CHECK(try_allocate(gpu, size_bytes, memory) == VK_ERROR_OUT_OF_DEVICE_MEMORY);
  }
  CHECK(budget_of(gpu).heapUsage[0] == 0);
}

TEST_CASE("the budget follows allocations, and freed memory goes back to the system") {
  constexpr size_t kSizeBytes = 8 << 20;
  Gpu gpu({.extensions = {VK_EXT_MEMORY_BUDGET_EXTENSION_NAME}});
  VkDeviceMemory memory = VK_NULL_HANDLE;
  REQUIRE(try_allocate(gpu, kSizeBytes, memory) == VK_SUCCESS);
  CHECK(budget_of(gpu).heapUsage[0] == kSizeBytes);
  CHECK(budget_of(gpu).heapBudget[0] >= kSizeBytes);

  uint8_t* const middle = &map(gpu, memory, kSizeBytes)[kSizeBytes / 2];
  void* const page = middle - reinterpret_cast<uintptr_t>(middle) % getpagesize();
  unsigned char resident = 0;
  CHECK(mincore(page, 1, &resident) == 0);
  vkFreeMemory(gpu, memory, nullptr);
  CHECK(mincore(page, 1, &resident) == -1);
  CHECK(budget_of(gpu).heapUsage[0] == 0);
}

TEST_CASE("memory exported as a file is shared with another device") {
  constexpr size_t kSizeBytes = 5000;
  constexpr auto kType = VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT;
  const GpuInfo info{.extensions = {VK_KHR_EXTERNAL_MEMORY_FD_EXTENSION_NAME}};
  Gpu exporter(info);
  Gpu importer(info);
  const VkExportMemoryAllocateInfo exported{VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO, nullptr, kType};
  const VkDeviceMemory original = exporter.allocate({kSizeBytes, 1, 1}, &exported);
  const VkMemoryGetFdInfoKHR request{VK_STRUCTURE_TYPE_MEMORY_GET_FD_INFO_KHR, nullptr, original, kType};
  VkImportMemoryFdInfoKHR imported{VK_STRUCTURE_TYPE_IMPORT_MEMORY_FD_INFO_KHR, nullptr, kType};
  REQUIRE(VK_FUNCTION(exporter, vkGetMemoryFdKHR)(exporter, &request, &imported.fd) == VK_SUCCESS);

  // A failed import leaves the descriptor with the caller, so the second one can use it.
  VkDeviceMemory too_large = VK_NULL_HANDLE;
  CHECK(try_allocate(importer, 100 * kSizeBytes, too_large, &imported) == VK_ERROR_INVALID_EXTERNAL_HANDLE);
  const std::span<uint8_t> seen = map(importer, importer.allocate({kSizeBytes, 1, 1}, &imported), kSizeBytes);
  map(exporter, original, kSizeBytes).back() = 99;
  CHECK(seen.back() == 99);
}

TEST_CASE("the device writes straight into imported host memory") {
  constexpr auto kType = VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT;
  alignas(4096) uint32_t words[1024] = {};
  Gpu gpu({.extensions = {VK_EXT_EXTERNAL_MEMORY_HOST_EXTENSION_NAME}});
  const VkImportMemoryHostPointerInfoEXT imported{VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT, nullptr, kType,
                                                  words};
  const VkExternalMemoryBufferCreateInfo external{VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO, nullptr, kType};
  const VkDeviceMemory memory = gpu.allocate({sizeof words, 1, 1}, &imported);
  const VkBuffer buffer =
      gpu.create(vkCreateBuffer, vkDestroyBuffer,
                 {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, &external, 0, 8, VK_BUFFER_USAGE_TRANSFER_DST_BIT});
  VK_CHECK(vkBindBufferMemory(gpu, buffer, memory, 256));
  gpu.run([&](Commands commands) { vkCmdFillBuffer(commands, buffer, 0, 8, 5); });
  CHECK(std::vector(words + 63, words + 67) == std::vector<uint32_t>{0, 5, 5, 0});
}

TEST_CASE("imported host pointers have a memory type, and files of other kinds than Scoria's have none") {
  Gpu gpu({.extensions = {VK_EXT_EXTERNAL_MEMORY_HOST_EXTENSION_NAME, VK_KHR_EXTERNAL_MEMORY_FD_EXTENSION_NAME},
           .validate = false});
  alignas(4096) const char page[4096] = {};
  VkMemoryHostPointerPropertiesEXT pointer{VK_STRUCTURE_TYPE_MEMORY_HOST_POINTER_PROPERTIES_EXT};
  CHECK(VK_FUNCTION(gpu, vkGetMemoryHostPointerPropertiesEXT)(
            gpu, VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT, page, &pointer) == VK_SUCCESS);
  CHECK(pointer.memoryTypeBits == 1);
  VkMemoryFdPropertiesKHR file{VK_STRUCTURE_TYPE_MEMORY_FD_PROPERTIES_KHR};
  CHECK(VK_FUNCTION(gpu, vkGetMemoryFdPropertiesKHR)(gpu, VK_EXTERNAL_MEMORY_HANDLE_TYPE_DMA_BUF_BIT_EXT, -1, &file) ==
        VK_ERROR_INVALID_EXTERNAL_HANDLE);

  constexpr VkFlags kImport = VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT;
  for (const auto& [type, features] :
       {std::pair{VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT, kImport | VK_EXTERNAL_MEMORY_FEATURE_EXPORTABLE_BIT},
        {VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT, kImport},
        {VK_EXTERNAL_MEMORY_HANDLE_TYPE_D3D12_HEAP_BIT, 0}}) {
    const VkPhysicalDeviceExternalBufferInfo info{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_BUFFER_INFO, nullptr, 0,
                                                  VK_BUFFER_USAGE_TRANSFER_DST_BIT, type};
    VkExternalBufferProperties buffer{VK_STRUCTURE_TYPE_EXTERNAL_BUFFER_PROPERTIES};
    vkGetPhysicalDeviceExternalBufferProperties(gpu.physical_device(), &info, &buffer);
    CHECK(buffer.externalMemoryProperties.externalMemoryFeatures == features);
    CHECK((buffer.externalMemoryProperties.compatibleHandleTypes & type) != 0);
  }
}

TEST_CASE("buffers bound side by side in one allocation are seen through each way of mapping it") {
  ExtendedGpu gpu({{"VK_KHR_map_memory2"},
                   {"VK_EXT_memory_priority", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_PRIORITY_FEATURES_EXT},
                   {"VK_EXT_pageable_device_local_memory",
                    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PAGEABLE_DEVICE_LOCAL_MEMORY_FEATURES_EXT}},
                  Validate::No);
  const VkBufferCreateInfo info{VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, 10,
                                VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
  const std::array buffers{gpu.create(vkCreateBuffer, vkDestroyBuffer, info),
                           gpu.create(vkCreateBuffer, vkDestroyBuffer, info)};
  VkMemoryRequirements2 by_handle{VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
  VkMemoryRequirements2 by_description = by_handle;
  const VkBufferMemoryRequirementsInfo2 handle{VK_STRUCTURE_TYPE_BUFFER_MEMORY_REQUIREMENTS_INFO_2, nullptr,
                                               buffers[0]};
  const VkDeviceBufferMemoryRequirements description{VK_STRUCTURE_TYPE_DEVICE_BUFFER_MEMORY_REQUIREMENTS, nullptr,
                                                     &info};
  vkGetBufferMemoryRequirements2(gpu, &handle, &by_handle);
  vkGetDeviceBufferMemoryRequirements(gpu, &description, &by_description);
  const auto [size, alignment, types] = by_handle.memoryRequirements;
  CHECK(size >= 10);
  CHECK(by_description.memoryRequirements.size == size);
  CHECK(by_description.memoryRequirements.alignment == alignment);

  const VkDeviceSize second = (size + alignment - 1) / alignment * alignment;
  const VkDeviceMemory memory = gpu.allocate({second + size, alignment, types});
  const std::array<VkBindBufferMemoryInfo, 2> binds{
      {{VK_STRUCTURE_TYPE_BIND_BUFFER_MEMORY_INFO, nullptr, buffers[0], memory, 0},
       {VK_STRUCTURE_TYPE_BIND_BUFFER_MEMORY_INFO, nullptr, buffers[1], memory, second}}};
  VK_CHECK(vkBindBufferMemory2(gpu, 2, binds.data()));

  const VkMappedMemoryRange all{VK_STRUCTURE_TYPE_MAPPED_MEMORY_RANGE, nullptr, memory, 0, VK_WHOLE_SIZE};
  std::memcpy(map(gpu, memory, 10).data(), "012345678", 10);
  VK_CHECK(vkFlushMappedMemoryRanges(gpu, 1, &all));
  vkUnmapMemory(gpu, memory);
  // A low priority lets a driver move the memory, but not lose what it holds.
  VK_FUNCTION(gpu, vkSetDeviceMemoryPriorityEXT)(gpu, memory, 0);
  const VkBufferCopy region{0, 0, 10};
  gpu.run([&](Commands commands) { vkCmdCopyBuffer(commands, buffers[0], buffers[1], 1, &region); });

  const VkMemoryMapInfoKHR tail{VK_STRUCTURE_TYPE_MEMORY_MAP_INFO_KHR, nullptr, 0, memory, second, VK_WHOLE_SIZE};
  const VkMappedMemoryRange mapped{VK_STRUCTURE_TYPE_MAPPED_MEMORY_RANGE, nullptr, memory, second, VK_WHOLE_SIZE};
  void* data = nullptr;
  VK_CHECK(VK_FUNCTION(gpu, vkMapMemory2KHR)(gpu, &tail, &data));
  VK_CHECK(vkInvalidateMappedMemoryRanges(gpu, 1, &mapped));
  CHECK(std::string(static_cast<const char*>(data), 9) == "012345678");
  const VkMemoryUnmapInfoKHR unmap{VK_STRUCTURE_TYPE_MEMORY_UNMAP_INFO_KHR, nullptr, 0, memory};
  CHECK(VK_FUNCTION(gpu, vkUnmapMemory2KHR)(gpu, &unmap) == VK_SUCCESS);
}

TEST_CASE("one buffer that cannot be bound leaves the others bound, and each is told its own result") {
  in_child_process({}, [] {
    ExtendedGpu gpu({{"VK_KHR_maintenance6", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_6_FEATURES_KHR}},
                    Validate::No);
    const Buffer backing = gpu.buffer(64);
    std::array results{VK_NOT_READY, VK_NOT_READY};
    std::array<VkBindMemoryStatusKHR, 2> statuses{};
    std::array<VkBindBufferMemoryInfo, 2> binds{};
    for (size_t i = 0; i < 2; ++i) {
      const VkBufferCreateInfo info{VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, i == 0 ? 1U << 20 : 4,
                                    VK_BUFFER_USAGE_TRANSFER_DST_BIT};
      statuses[i] = {VK_STRUCTURE_TYPE_BIND_MEMORY_STATUS_KHR, nullptr, &results[i]};
      binds[i] = {VK_STRUCTURE_TYPE_BIND_BUFFER_MEMORY_INFO, &statuses[i],
                  gpu.create(vkCreateBuffer, vkDestroyBuffer, info), backing.memory};
    }
    CHECK(vkBindBufferMemory2(gpu, 2, binds.data()) < VK_SUCCESS);
    CHECK(results[0] < VK_SUCCESS);
    CHECK(results[1] == VK_SUCCESS);
    gpu.run([&](Commands commands) { vkCmdFillBuffer(commands, binds[1].buffer, 0, 4, 7); });
    CHECK(backing.span<uint32_t>()[0] == 7);

    // No memory type is lazily allocated, so all of it counts as committed.
    VkDeviceSize committed = 0;
    vkGetDeviceMemoryCommitment(gpu, gpu.allocate({1000, 1, 1}), &committed);
    CHECK(committed == 1000);
  });
}

}  // namespace scoria::test
