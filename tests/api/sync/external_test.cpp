// Fences and semaphores that are shared through file descriptors.

#include <fcntl.h>
#include <unistd.h>

#include "api/sync/submit.h"

namespace scoria::test {
namespace {

constexpr auto kFenceFile = VK_EXTERNAL_FENCE_HANDLE_TYPE_OPAQUE_FD_BIT;
constexpr auto kSemaphoreFile = VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT;

// Debian 12's validation layer loses track of payloads that another device signals.
class SharingGpu : public Gpu {
 public:
  SharingGpu() : Gpu({.extensions = {"VK_KHR_external_fence_fd", "VK_KHR_external_semaphore_fd"}, .validate = false}) {}

  VkFence exportable_fence(VkFenceCreateFlags flags = 0) {
    const VkExportFenceCreateInfo exported{VK_STRUCTURE_TYPE_EXPORT_FENCE_CREATE_INFO, nullptr, kFenceFile};
    return create(vkCreateFence, vkDestroyFence, {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO, &exported, flags});
  }

  VkSemaphore exportable_semaphore(VkSemaphoreType type = VK_SEMAPHORE_TYPE_BINARY, uint64_t value = 0) {
    const VkExportSemaphoreCreateInfo exported{VK_STRUCTURE_TYPE_EXPORT_SEMAPHORE_CREATE_INFO, nullptr, kSemaphoreFile};
    const VkSemaphoreTypeCreateInfo typed{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, &exported, type, value};
    return create(vkCreateSemaphore, vkDestroySemaphore, {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &typed});
  }

  int file_of(VkFence fence) const {
    const VkFenceGetFdInfoKHR info{VK_STRUCTURE_TYPE_FENCE_GET_FD_INFO_KHR, nullptr, fence, kFenceFile};
    int file = -1;
    VK_CHECK(VK_FUNCTION(*this, vkGetFenceFdKHR)(*this, &info, &file));
    return file;
  }

  int file_of(VkSemaphore semaphore) const {
    const VkSemaphoreGetFdInfoKHR info{VK_STRUCTURE_TYPE_SEMAPHORE_GET_FD_INFO_KHR, nullptr, semaphore, kSemaphoreFile};
    int file = -1;
    VK_CHECK(VK_FUNCTION(*this, vkGetSemaphoreFdKHR)(*this, &info, &file));
    return file;
  }

  VkResult import_into(VkFence fence, int file, VkFenceImportFlags flags = 0) const {
    const VkImportFenceFdInfoKHR info{
        VK_STRUCTURE_TYPE_IMPORT_FENCE_FD_INFO_KHR, nullptr, fence, flags, kFenceFile, file};
    return VK_FUNCTION(*this, vkImportFenceFdKHR)(*this, &info);
  }

  VkResult import_into(VkSemaphore semaphore, int file, VkSemaphoreImportFlags flags = 0) const {
    const VkImportSemaphoreFdInfoKHR info{
        VK_STRUCTURE_TYPE_IMPORT_SEMAPHORE_FD_INFO_KHR, nullptr, semaphore, flags, kSemaphoreFile, file};
    return VK_FUNCTION(*this, vkImportSemaphoreFdKHR)(*this, &info);
  }
};

}  // namespace

TEST_CASE("fences and semaphores can be exported and imported as opaque descriptors and as sync files") {
  Gpu gpu;
  for (const bool opaque : {true, false}) {
    const VkPhysicalDeviceExternalFenceInfo fence_info{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_FENCE_INFO, nullptr,
                                                       opaque ? kFenceFile : VK_EXTERNAL_FENCE_HANDLE_TYPE_SYNC_FD_BIT};
    VkExternalFenceProperties fence{VK_STRUCTURE_TYPE_EXTERNAL_FENCE_PROPERTIES, nullptr, ~0U, ~0U, ~0U};
    vkGetPhysicalDeviceExternalFenceProperties(gpu.physical_device(), &fence_info, &fence);
    const VkPhysicalDeviceExternalSemaphoreInfo semaphore_info{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_SEMAPHORE_INFO, nullptr,
        opaque ? kSemaphoreFile : VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT};
    VkExternalSemaphoreProperties semaphore{VK_STRUCTURE_TYPE_EXTERNAL_SEMAPHORE_PROPERTIES, nullptr, ~0U, ~0U, ~0U};
    vkGetPhysicalDeviceExternalSemaphoreProperties(gpu.physical_device(), &semaphore_info, &semaphore);
    // Each type goes only with itself. Export and import are bits 0 and 1 of the features.
    const auto only = [](uint32_t type) { return Words{type, type, 3}; };
    CHECK(Words{fence.exportFromImportedHandleTypes, fence.compatibleHandleTypes, fence.externalFenceFeatures} ==
          only(fence_info.handleType));
    CHECK(Words{semaphore.exportFromImportedHandleTypes, semaphore.compatibleHandleTypes,
                semaphore.externalSemaphoreFeatures} == only(semaphore_info.handleType));
  }
}

TEST_CASE("an imported fence is signalled and reset together with the one that another device exported") {
  SharingGpu exporter;
  SharingGpu importer;
  const VkFence original = exporter.exportable_fence();
  const VkFence imported = importer.fence();
  REQUIRE(importer.import_into(imported, exporter.file_of(original)) == VK_SUCCESS);
  CHECK(wait(importer, imported, kMomentNs) == VK_TIMEOUT);
  submit(exporter.queue(), {}, original);
  CHECK(wait(importer, imported) == VK_SUCCESS);
  VK_CHECK(vkQueueWaitIdle(exporter.queue()));
  VK_CHECK(vkResetFences(importer, 1, &imported));
  CHECK(vkGetFenceStatus(exporter, original) == VK_NOT_READY);
}

TEST_CASE("a reset ends a fence's temporary import, and leaves the imported payload alone") {
  SharingGpu gpu;
  const VkFence signalled = gpu.exportable_fence(VK_FENCE_CREATE_SIGNALED_BIT);
  const VkFence fence = gpu.fence();
  REQUIRE(gpu.import_into(fence, gpu.file_of(signalled), VK_FENCE_IMPORT_TEMPORARY_BIT) == VK_SUCCESS);
  CHECK(vkGetFenceStatus(gpu, fence) == VK_SUCCESS);
  VK_CHECK(vkResetFences(gpu, 1, &fence));
  CHECK(vkGetFenceStatus(gpu, fence) == VK_NOT_READY);
  CHECK(vkGetFenceStatus(gpu, signalled) == VK_SUCCESS);
}

TEST_CASE("a shared timeline carries its value between devices, and wakes the other's queue") {
  SharingGpu exporter;
  SharingGpu importer;
  const VkSemaphore original = exporter.exportable_semaphore(VK_SEMAPHORE_TYPE_TIMELINE, 7);
  const VkSemaphore imported = importer.semaphore(VK_SEMAPHORE_TYPE_TIMELINE, 3);
  REQUIRE(importer.import_into(imported, exporter.file_of(original)) == VK_SUCCESS);
  CHECK(value_of(importer, imported) == 7);
  const VkFence fence = importer.fence();
  submit(importer.queue(), {{.waits = {{imported, 8}}, .signals = {{imported, 20}}}}, fence);
  CHECK(wait(importer, fence, kMomentNs) == VK_TIMEOUT);
  signal(exporter, original, 8);
  CHECK(wait(importer, fence) == VK_SUCCESS);
  CHECK(value_of(exporter, original) == 20);
}

TEST_CASE("each wait on a shared binary semaphore is for the next signal from the other device") {
  SharingGpu exporter;
  SharingGpu importer;
  const VkSemaphore original = exporter.exportable_semaphore();
  const VkSemaphore imported = importer.semaphore();
  const VkSemaphore gate = exporter.semaphore(VK_SEMAPHORE_TYPE_TIMELINE);
  REQUIRE(importer.import_into(imported, exporter.file_of(original)) == VK_SUCCESS);
  for (const uint64_t round : {1, 2}) {
    const VkFence fence = importer.fence();
    submit(exporter.queue(), {{.waits = {{gate, round}}, .signals = {{original}}}});
    submit(importer.queue(), {{.waits = {{imported}}}}, fence);
    CHECK(wait(importer, fence, kMomentNs) == VK_TIMEOUT);
    signal(exporter, gate, round);
    CHECK(wait(importer, fence) == VK_SUCCESS);
  }
}

// "Importing Semaphore Payloads": the semaphore is restored "after submitting the next semaphore wait operation".
TEST_CASE("a wait ends a semaphore's temporary import at once, so a signal in the same call is of its own payload") {
  SharingGpu gpu;
  const VkSemaphore source = gpu.exportable_semaphore();
  const VkSemaphore semaphore = gpu.semaphore();
  submit(gpu.queue(), {{.signals = {{source}}}});
  REQUIRE(gpu.import_into(semaphore, gpu.file_of(source), VK_SEMAPHORE_IMPORT_TEMPORARY_BIT) == VK_SUCCESS);
  const int form = GENERATE(0, 1, 2);
  if (form == 0) {
    submit(gpu.queue(), {{.waits = {{semaphore}}}, {.signals = {{semaphore}}}});
  } else if (form == 1) {
    submit(gpu.queue(), {{.waits = {{semaphore}}, .signals = {{semaphore}}}});
  } else {
    const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    const VkSubmitInfo info{VK_STRUCTURE_TYPE_SUBMIT_INFO, nullptr, 1, &semaphore, &stage, 0, nullptr, 1, &semaphore};
    VK_CHECK(vkQueueSubmit(gpu.queue(), 1, &info, VK_NULL_HANDLE));
  }
  const VkFence fence = gpu.fence();
  submit(gpu.queue(), {{.waits = {{semaphore}}}}, fence);
  const VkResult result = wait(gpu, fence);
  CHECK(result == VK_SUCCESS);
  // Lets the device be destroyed.
  if (result != VK_SUCCESS) submit(gpu.queue(0, 1), {{.signals = {{semaphore}}}});
}

TEST_CASE("a submission that is refused leaves a semaphore's temporary import in place") {
  in_child_process({}, [] {
    SharingGpu gpu;
    const VkSemaphore source = gpu.exportable_semaphore();
    const VkSemaphore semaphore = gpu.semaphore();
    submit(gpu.queue(), {{.signals = {{source}}}});
    REQUIRE(gpu.import_into(semaphore, gpu.file_of(source), VK_SEMAPHORE_IMPORT_TEMPORARY_BIT) == VK_SUCCESS);
    const VkCommandBuffer never_ended = gpu.record([](Commands) {});
    VK_CHECK(vkResetCommandBuffer(never_ended, 0));
    CHECK_THROWS_AS(submit(gpu.queue(), {{.waits = {{semaphore}}}, {.commands = never_ended}}), VulkanError);

    const VkFence fence = gpu.fence();
    submit(gpu.queue(), {{.waits = {{semaphore}}}}, fence);
    const VkResult result = wait(gpu, fence);
    CHECK(result == VK_SUCCESS);
    if (result != VK_SUCCESS) submit(gpu.queue(0, 1), {{.signals = {{semaphore}}}});
  });
}

TEST_CASE("a file that is no exported payload is refused, and stays open") {
  in_child_process({}, [] {
    SharingGpu gpu;
    const int file = open("/dev/null", O_RDWR | O_CLOEXEC);
    const VkFence fence = gpu.exportable_fence(VK_FENCE_CREATE_SIGNALED_BIT);
    CHECK(gpu.import_into(fence, file) == VK_ERROR_INVALID_EXTERNAL_HANDLE);
    CHECK(gpu.import_into(gpu.semaphore(), file) == VK_ERROR_INVALID_EXTERNAL_HANDLE);
    CHECK(vkGetFenceStatus(gpu, fence) == VK_SUCCESS);
    CHECK(close(file) == 0);
  });
}

}  // namespace scoria::test
