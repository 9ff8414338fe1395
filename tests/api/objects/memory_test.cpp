#include <sys/mman.h>
#include <unistd.h>

#include <cstring>
#include <span>

#include "api/harness.h"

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

}  // namespace scoria::test
