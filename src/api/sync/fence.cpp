#include "api/sync/fence.h"

#include <vector>

#include "api/device/device.h"
#include "api/device/physical_device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "base/error.h"
#include "platform/os/clock.h"

namespace scoria::api {
namespace {

constexpr VkExternalFenceHandleTypeFlagBits kOpaqueFile = VK_EXTERNAL_FENCE_HANDLE_TYPE_OPAQUE_FD_BIT;
constexpr VkExternalFenceHandleTypeFlagBits kSyncFile = VK_EXTERNAL_FENCE_HANDLE_TYPE_SYNC_FD_BIT;

bool is_exportable(const VkFenceCreateInfo& info) {
  const auto* exported = find_in_chain<VkExportFenceCreateInfo>(info.pNext, VK_STRUCTURE_TYPE_EXPORT_FENCE_CREATE_INFO);
  return exported != nullptr && (exported->handleTypes & kOpaqueFile) != 0;
}

}  // namespace

Fence::Fence(Device&, const VkFenceCreateInfo& info)
    : payload_(exec::Timeline::create((info.flags & VK_FENCE_CREATE_SIGNALED_BIT) != 0 ? 1 : 0, is_exportable(info))) {}

void Fence::signal_from_host(Device& device) {
  // A thread that waits may destroy the fence as soon as it is signalled.
  const std::shared_ptr<exec::Timeline> timeline = payload_.current();
  device.engine().signal(*timeline, 1);
}

void Fence::reset() {
  payload_.drop_temporary();
  payload_.current()->reset();
}

VkResult Fence::poll(Device& device) {
  if (device.engine().lost()) return VK_ERROR_DEVICE_LOST;
  if (const exec::Timeline& timeline = *payload_.current(); timeline.value() != 0) {
    device.engine().note_seen(timeline, 1);
    return VK_SUCCESS;
  }
  const uint64_t wait_ns = backoff_.begin_poll(os::read_clock_ns(os::Clock::Monotonic));
  if (wait_ns == 0) return VK_NOT_READY;
  const exec::SyncPoint point = signalled_point();
  const VkResult result = device.engine().wait_for_all({&point, 1}, wait_ns);
  if (result != VK_TIMEOUT) return result;
  backoff_.end_wait(os::read_clock_ns(os::Clock::Monotonic));
  return VK_NOT_READY;
}

namespace {

void reset_fences(Device&, uint32_t count, const VkFence* fences) {
  for (VkFence fence : array_of(fences, count)) object_of<Fence>(fence).reset();
}

VkResult get_fence_status(Device& device, Fence& fence) { return fence.poll(device); }

VkResult wait_for_fences(Device& device, uint32_t count, const VkFence* fences, VkBool32 wait_all,
                         uint64_t timeout_ns) {
  exec::Engine& engine = device.engine();
  if (count == 1) {
    const exec::SyncPoint point = object_of<Fence>(*fences).signalled_point();
    return engine.wait_for_all({&point, 1}, timeout_ns);
  }
  std::vector<exec::SyncPoint> points;
  for (VkFence fence : array_of(fences, count)) points.push_back(object_of<Fence>(fence).signalled_point());
  return wait_all != VK_FALSE ? engine.wait_for_all(points, timeout_ns) : engine.wait_for_any(points, timeout_ns);
}

void get_external_properties(PhysicalDevice&, const VkPhysicalDeviceExternalFenceInfo& info,
                             VkExternalFenceProperties& properties) {
  fill_output(properties, {});
  if (info.handleType != kOpaqueFile && info.handleType != kSyncFile) return;
  properties.exportFromImportedHandleTypes = info.handleType;
  properties.compatibleHandleTypes = info.handleType;
  properties.externalFenceFeatures =
      VK_EXTERNAL_FENCE_FEATURE_EXPORTABLE_BIT | VK_EXTERNAL_FENCE_FEATURE_IMPORTABLE_BIT;
}

// It takes the payload, as a reset does. A lost device will signal nothing more, so that ends the wait too.
int export_sync_file(Device& device, Fence& fence) {
  const exec::SyncPoint point = fence.signalled_point();
  device.engine().wait_for_all({&point, 1}, UINT64_MAX);
  fence.reset();
  return kSignalledSyncFile;
}

void get_fence_fd(Device& device, const VkFenceGetFdInfoKHR& info, int& file) {
  if (info.handleType != kOpaqueFile && info.handleType != kSyncFile) {
    fail_invalid("a fence can be exported only as an opaque file descriptor or a sync file");
  }
  Fence& fence = object_of<Fence>(info.fence);
  file = info.handleType == kSyncFile ? export_sync_file(device, fence) : fence.payload().current()->export_file();
}

void import_fence_fd(Device&, const VkImportFenceFdInfoKHR& info) {
  SyncPayload& payload = object_of<Fence>(info.fence).payload();
  const bool temporarily = (info.flags & VK_FENCE_IMPORT_TEMPORARY_BIT) != 0;
  if (info.handleType == kSyncFile && temporarily) return payload.import_sync_file(info.fd);
  if (info.handleType != kOpaqueFile) {
    fail(VK_ERROR_INVALID_EXTERNAL_HANDLE,
         "a fence can be imported only from an opaque file descriptor, or temporarily from a sync file");
  }
  payload.import_file(info.fd, temporarily);
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateFence, create_object<Fence, VkFenceCreateInfo>),
                    SCORIA_ENTRY(vkDestroyFence, destroy_object<Fence>), SCORIA_ENTRY(vkResetFences, reset_fences),
                    SCORIA_ENTRY(vkGetFenceStatus, get_fence_status), SCORIA_ENTRY(vkWaitForFences, wait_for_fences),
                    SCORIA_ENTRY(vkGetPhysicalDeviceExternalFenceProperties, get_external_properties),
                    SCORIA_ENTRY(vkGetFenceFdKHR, get_fence_fd), SCORIA_ENTRY(vkImportFenceFdKHR, import_fence_fd))

}  // namespace
}  // namespace scoria::api
