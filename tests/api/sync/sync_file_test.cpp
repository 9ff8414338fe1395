// Fences and semaphores that are passed on as sync files. Only a GPU's kernel driver makes real ones, so an eventfd
// stands in: it too becomes readable when it is signalled.

#include <fcntl.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "api/sync/submit.h"

namespace scoria::test {
namespace {

constexpr auto kFenceFile = VK_EXTERNAL_FENCE_HANDLE_TYPE_SYNC_FD_BIT;
constexpr auto kSemaphoreFile = VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT;

class SharingGpu : public Gpu {
 public:
  SharingGpu() : Gpu({.extensions = {"VK_KHR_external_fence_fd", "VK_KHR_external_semaphore_fd"}, .validate = false}) {}

  VkFence exportable_fence() {
    const VkExportFenceCreateInfo exported{VK_STRUCTURE_TYPE_EXPORT_FENCE_CREATE_INFO, nullptr, kFenceFile};
    return create(vkCreateFence, vkDestroyFence, {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO, &exported});
  }
  VkSemaphore exportable_semaphore() {
    const VkExportSemaphoreCreateInfo exported{VK_STRUCTURE_TYPE_EXPORT_SEMAPHORE_CREATE_INFO, nullptr, kSemaphoreFile};
    return create(vkCreateSemaphore, vkDestroySemaphore, {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &exported});
  }

  int file_of(VkFence fence) const {
    const VkFenceGetFdInfoKHR info{VK_STRUCTURE_TYPE_FENCE_GET_FD_INFO_KHR, nullptr, fence, kFenceFile};
    int file = 0;
    VK_CHECK(VK_FUNCTION(*this, vkGetFenceFdKHR)(*this, &info, &file));
    return file;
  }
  int file_of(VkSemaphore semaphore) const {
    const VkSemaphoreGetFdInfoKHR info{VK_STRUCTURE_TYPE_SEMAPHORE_GET_FD_INFO_KHR, nullptr, semaphore, kSemaphoreFile};
    int file = 0;
    VK_CHECK(VK_FUNCTION(*this, vkGetSemaphoreFdKHR)(*this, &info, &file));
    return file;
  }

  VkResult import_into(VkFence fence, int file) const {
    const VkImportFenceFdInfoKHR info{
        VK_STRUCTURE_TYPE_IMPORT_FENCE_FD_INFO_KHR, nullptr, fence, VK_FENCE_IMPORT_TEMPORARY_BIT, kFenceFile, file};
    return VK_FUNCTION(*this, vkImportFenceFdKHR)(*this, &info);
  }
  VkResult import_into(VkSemaphore semaphore, int file) const {
    const VkImportSemaphoreFdInfoKHR info{VK_STRUCTURE_TYPE_IMPORT_SEMAPHORE_FD_INFO_KHR,
                                          nullptr,
                                          semaphore,
                                          VK_SEMAPHORE_IMPORT_TEMPORARY_BIT,
                                          kSemaphoreFile,
                                          file};
    return VK_FUNCTION(*this, vkImportSemaphoreFdKHR)(*this, &info);
  }
};

}  // namespace

TEST_CASE("exporting a sync file takes the signal from a fence or semaphore, and importing it passes that on") {
  SharingGpu gpu;
  const VkFence fence = gpu.exportable_fence();
  const VkSemaphore semaphore = gpu.exportable_semaphore();
  const Buffer source = gpu.buffer(Words{0});
  const Buffer middle = gpu.buffer(Words{0});
  const Buffer target = gpu.buffer(Words{0});
  for (uint32_t round = 1; round <= 2; ++round) {
    source.span<uint32_t>()[0] = round;
    submit(gpu.queue(), {{.commands = record_copy(gpu, source, middle), .signals = {{semaphore}}}});
    const VkSemaphore imported = gpu.semaphore();
    REQUIRE(gpu.import_into(imported, gpu.file_of(semaphore)) == VK_SUCCESS);
    submit(gpu.queue(0, 1), {{.waits = {{imported}}, .commands = record_copy(gpu, middle, target)}}, fence);
    const VkFence done = gpu.fence();
    REQUIRE(gpu.import_into(done, gpu.file_of(fence)) == VK_SUCCESS);
    CHECK(vkGetFenceStatus(gpu, fence) == VK_NOT_READY);
    CHECK(wait(gpu, done) == VK_SUCCESS);
    CHECK(target.read<uint32_t>() == Words{round});
    VK_CHECK(vkResetFences(gpu, 1, &done));
    CHECK(vkGetFenceStatus(gpu, done) == VK_NOT_READY);
  }
}

TEST_CASE("the host and a queue wait for an imported sync file, which the driver then closes") {
  SharingGpu gpu;
  const int event = eventfd(0, EFD_CLOEXEC);
  const int owned_by_fence = dup(event);
  const VkFence fence = gpu.fence();
  const VkSemaphore semaphore = gpu.semaphore();
  REQUIRE(gpu.import_into(fence, owned_by_fence) == VK_SUCCESS);
  REQUIRE(gpu.import_into(semaphore, dup(event)) == VK_SUCCESS);
  const VkFence done = gpu.fence();
  submit(gpu.queue(), {{.waits = {{semaphore}}}}, done);
  CHECK(wait(gpu, fence, kMomentNs) == VK_TIMEOUT);
  CHECK(wait(gpu, done, kMomentNs) == VK_TIMEOUT);
  CHECK(eventfd_write(event, 1) == 0);
  CHECK(wait(gpu, fence) == VK_SUCCESS);
  CHECK(wait(gpu, done) == VK_SUCCESS);
  VK_CHECK(vkResetFences(gpu, 1, &fence));
  CHECK(fcntl(owned_by_fence, F_GETFD) == -1);
  close(event);
}

TEST_CASE("a closed sync file, and the export of a semaphore that nothing signals, are refused") {
  const ProcessResult child = in_child_process({}, [] {
    SharingGpu gpu;
    const VkFence fence = gpu.fence();
    CHECK(gpu.import_into(fence, 100'000) == VK_ERROR_INVALID_EXTERNAL_HANDLE);
    CHECK(gpu.import_into(fence, -2) == VK_ERROR_INVALID_EXTERNAL_HANDLE);
    CHECK(vkGetFenceStatus(gpu, fence) == VK_NOT_READY);
    CHECK(gpu.import_into(gpu.semaphore(VK_SEMAPHORE_TYPE_TIMELINE), -1) == VK_ERROR_INVALID_EXTERNAL_HANDLE);
    CHECK_THROWS(gpu.file_of(gpu.exportable_semaphore()));
  });
  CHECK(contains(child.errors, "no signal has been submitted"));
}

}  // namespace scoria::test
