// The driver under the limits of `ulimit`.

#include <sys/mman.h>

#include "api/harness.h"
#include "api/host/mixed_work.h"
#include "api/host/resource_limit.h"

namespace scoria::test {
namespace {

constexpr size_t kMiB = size_t{1} << 20;

VkDeviceSize heap_budget(const Device& device) {
  VkPhysicalDeviceMemoryBudgetPropertiesEXT budget{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_BUDGET_PROPERTIES_EXT};
  VkPhysicalDeviceMemoryProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_PROPERTIES_2, &budget};
  vkGetPhysicalDeviceMemoryProperties2(device.physical_device(), &properties);
  return budget.heapBudget[0];
}

VkResult try_to_allocate(const Device& device, VkDeviceSize size_bytes, const void* next = nullptr) {
  const VkMemoryAllocateInfo info{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, next, size_bytes, 0};
  VkDeviceMemory memory = VK_NULL_HANDLE;
  const VkResult result = vkAllocateMemory(device, &info, nullptr, &memory);
  if (result == VK_SUCCESS) vkFreeMemory(device, memory, nullptr);
  return result;
}

// The results of making a page of memory, 2 MiB of it, a fence and a semaphore, all for export.
std::vector<VkResult> make_exportable_objects(const Device& device, rlim_t file_size_limit_bytes) {
  const VkExportMemoryAllocateInfo memory_export{VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO, nullptr,
                                                 VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT};
  const VkExportFenceCreateInfo fence_export{VK_STRUCTURE_TYPE_EXPORT_FENCE_CREATE_INFO, nullptr,
                                             VK_EXTERNAL_FENCE_HANDLE_TYPE_OPAQUE_FD_BIT};
  const VkExportSemaphoreCreateInfo semaphore_export{VK_STRUCTURE_TYPE_EXPORT_SEMAPHORE_CREATE_INFO, nullptr,
                                                     VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT};
  const VkFenceCreateInfo fence_info{VK_STRUCTURE_TYPE_FENCE_CREATE_INFO, &fence_export};
  const VkSemaphoreCreateInfo semaphore_info{VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &semaphore_export};
  VkFence fence = VK_NULL_HANDLE;
  VkSemaphore semaphore = VK_NULL_HANDLE;

  const ResourceLimit limit(RLIMIT_FSIZE, file_size_limit_bytes);
  std::vector results{try_to_allocate(device, 4096, &memory_export), try_to_allocate(device, 2 * kMiB, &memory_export),
                      vkCreateFence(device, &fence_info, nullptr, &fence),
                      vkCreateSemaphore(device, &semaphore_info, nullptr, &semaphore)};
  vkDestroyFence(device, fence, nullptr);
  vkDestroySemaphore(device, semaphore, nullptr);
  return results;
}

}  // namespace

// A sanitizer reserves terabytes of address space, so these two cannot run under one.
TEST_CASE("under a limit on address space the heap shrinks to fit, and work runs", "[unsanitized]") {
  in_child_process({"SCORIA_THREADS=4"}, [] {
    const ResourceLimit limit(RLIMIT_AS, 1024 * kMiB);
    Device device;
    VkPhysicalDeviceMemoryProperties memory{};
    vkGetPhysicalDeviceMemoryProperties(device.physical_device(), &memory);
    CHECK(memory.memoryHeaps[0].size <= 1024 * kMiB);
    CHECK(MixedWork().run(device, 5));
  });
}

TEST_CASE("the heap's budget leaves out what the host has mapped, and can be allocated", "[unsanitized]") {
  in_child_process({}, [] {
    REQUIRE(mmap(nullptr, 800 * kMiB, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0) !=
            MAP_FAILED);
    for (const int resource : {RLIMIT_AS, RLIMIT_DATA}) {
      const ResourceLimit limit(resource, 1024 * kMiB);
      Device device({.extensions = {"VK_EXT_memory_budget"}});
      const VkDeviceSize budget = heap_budget(device);
      CHECK(budget <= 224 * kMiB);
      REQUIRE(budget >= 64 * kMiB);
      CHECK(try_to_allocate(device, budget - 4 * kMiB) == VK_SUCCESS);
      // The budget includes what is allocated.
      device.allocate({32 * kMiB, 1, 1});
      CHECK(heap_budget(device) >= budget - 4 * kMiB);
    }
  });
}

TEST_CASE("past the limit on file size, objects for export are refused and the host lives") {
  const ProcessResult child = in_child_process({}, [] {
    const Device device(
        {.extensions = {"VK_KHR_external_memory_fd", "VK_KHR_external_fence_fd", "VK_KHR_external_semaphore_fd"}});
    CHECK(make_exportable_objects(device, kMiB) ==
          std::vector{VK_SUCCESS, VK_ERROR_OUT_OF_DEVICE_MEMORY, VK_SUCCESS, VK_SUCCESS});

    // Standard error is a file here, so the driver's messages are over the limit too.
    CHECK(make_exportable_objects(device, 0) == std::vector{VK_ERROR_OUT_OF_DEVICE_MEMORY,
                                                            VK_ERROR_OUT_OF_DEVICE_MEMORY, VK_ERROR_OUT_OF_HOST_MEMORY,
                                                            VK_ERROR_OUT_OF_HOST_MEMORY});
  });
  CHECK(contains(child.errors, "ulimit -f"));
}

TEST_CASE("past the limit on file size, the trace, the profile and the cache give way and work runs") {
  const TemporaryFolder folder;
  const ProcessResult child =
      in_child_process({"SCORIA_TIER=jit", "SCORIA_TRACE=" + folder / "trace", "SCORIA_CACHE=" + folder / "cache",
                        "SCORIA_PROFILE=" + folder / "profile"},
                       [] {
                         const MixedWork work;
                         const ResourceLimit limit(RLIMIT_FSIZE, 1024);
                         Device device;
                         CHECK(work.run(device, 3));
                       });
  CHECK(contains(child.errors, "cannot write the trace"));
  CHECK(read_file(folder / "trace").ends_with("]}\n"));
}

}  // namespace scoria::test
