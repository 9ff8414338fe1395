#include "api/sync/semaphore.h"

#include <vector>

#include "api/device/device.h"
#include "api/device/physical_device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "base/error.h"

namespace scoria::api {
namespace {

constexpr VkExternalSemaphoreHandleTypeFlagBits kOpaqueFile = VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT;
constexpr VkExternalSemaphoreHandleTypeFlagBits kSyncFile = VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT;

// Null for a binary semaphore.
const VkSemaphoreTypeCreateInfo* timeline_info(const void* chain) {
  const auto* type = find_in_chain<VkSemaphoreTypeCreateInfo>(chain, VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO);
  return type != nullptr && type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE ? type : nullptr;
}

std::shared_ptr<exec::Timeline> make_timeline(const VkSemaphoreCreateInfo& info) {
  const VkSemaphoreTypeCreateInfo* timeline = timeline_info(info.pNext);
  const auto* exported =
      find_in_chain<VkExportSemaphoreCreateInfo>(info.pNext, VK_STRUCTURE_TYPE_EXPORT_SEMAPHORE_CREATE_INFO);
  return exec::Timeline::create(timeline != nullptr ? timeline->initialValue : 0,
                                exported != nullptr && (exported->handleTypes & kOpaqueFile) != 0);
}

}  // namespace

Semaphore::Semaphore(Device&, const VkSemaphoreCreateInfo& info)
    : payload_(make_timeline(info)), is_binary_(timeline_info(info.pNext) == nullptr) {}

void Semaphore::signal_from_host(Device& device, uint64_t value) {
  // A thread that waits may destroy the semaphore as soon as the value is there.
  const std::shared_ptr<exec::Timeline> timeline = payload_.current();
  device.engine().signal(*timeline, is_binary_ ? timeline->take_signal_turn() : value);
}

namespace {

VkResult get_counter_value(Device& device, Semaphore& semaphore, uint64_t& value) {
  value = semaphore.payload().current()->value();
  device.engine().note_seen(*semaphore.payload().current(), value);
  return device.engine().lost() ? VK_ERROR_DEVICE_LOST : VK_SUCCESS;
}

VkResult wait_semaphores(Device& device, const VkSemaphoreWaitInfo& info, uint64_t timeout_ns) {
  std::vector<exec::SyncPoint> points;
  points.reserve(info.semaphoreCount);
  for (uint32_t i = 0; i < info.semaphoreCount; ++i) {
    points.push_back(object_of<Semaphore>(info.pSemaphores[i]).point(info.pValues[i]));
  }
  exec::Engine& engine = device.engine();
  return (info.flags & VK_SEMAPHORE_WAIT_ANY_BIT) != 0 ? engine.wait_for_any(points, timeout_ns)
                                                       : engine.wait_for_all(points, timeout_ns);
}

void signal_semaphore(Device& device, const VkSemaphoreSignalInfo& info) {
  object_of<Semaphore>(info.semaphore).signal_from_host(device, info.value);
}

bool can_share(VkExternalSemaphoreHandleTypeFlagBits type, bool is_binary) {
  return type == kOpaqueFile || (type == kSyncFile && is_binary);
}

void get_external_properties(PhysicalDevice&, const VkPhysicalDeviceExternalSemaphoreInfo& info,
                             VkExternalSemaphoreProperties& properties) {
  fill_output(properties, {});
  if (!can_share(info.handleType, timeline_info(info.pNext) == nullptr)) return;
  properties.exportFromImportedHandleTypes = info.handleType;
  properties.compatibleHandleTypes = info.handleType;
  properties.externalSemaphoreFeatures =
      VK_EXTERNAL_SEMAPHORE_FEATURE_EXPORTABLE_BIT | VK_EXTERNAL_SEMAPHORE_FEATURE_IMPORTABLE_BIT;
}

// It takes the signal, as a queue's wait does. A lost device will signal nothing more, so that ends the wait too.
int export_sync_file(Device& device, SyncPayload& payload) {
  exec::SyncPoint point{payload.current()};
  if (point.timeline->has_spare_signal()) {
    point.value = point.timeline->take_wait_turn();
    device.engine().wait_for_all({&point, 1}, UINT64_MAX);
  } else if (!device.engine().lost()) {
    fail_invalid("the semaphore is not signalled, and no signal has been submitted");
  }
  payload.drop_temporary();
  return kSignalledSyncFile;
}

void get_semaphore_fd(Device& device, const VkSemaphoreGetFdInfoKHR& info, int& file) {
  Semaphore& semaphore = object_of<Semaphore>(info.semaphore);
  if (!can_share(info.handleType, semaphore.is_binary())) {
    fail_invalid("a semaphore can be exported only as an opaque file descriptor, or a binary one as a sync file");
  }
  SyncPayload& payload = semaphore.payload();
  file = info.handleType == kSyncFile ? export_sync_file(device, payload) : payload.current()->export_file();
}

void import_semaphore_fd(Device&, const VkImportSemaphoreFdInfoKHR& info) {
  Semaphore& semaphore = object_of<Semaphore>(info.semaphore);
  const bool temporarily = (info.flags & VK_SEMAPHORE_IMPORT_TEMPORARY_BIT) != 0;
  if (!can_share(info.handleType, semaphore.is_binary() && temporarily)) {
    fail(VK_ERROR_INVALID_EXTERNAL_HANDLE,
         "a semaphore can be imported only from an opaque file descriptor, or a binary one temporarily from a sync "
         "file");
  }
  if (info.handleType == kSyncFile) return semaphore.payload().import_sync_file(info.fd);
  semaphore.payload().import_file(info.fd, temporarily);
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateSemaphore, create_object<Semaphore, VkSemaphoreCreateInfo>),
                    SCORIA_ENTRY(vkDestroySemaphore, destroy_object<Semaphore>),
                    SCORIA_ENTRY(vkGetSemaphoreCounterValue, get_counter_value),
                    SCORIA_ENTRY(vkWaitSemaphores, wait_semaphores), SCORIA_ENTRY(vkSignalSemaphore, signal_semaphore),
                    SCORIA_ENTRY(vkGetPhysicalDeviceExternalSemaphoreProperties, get_external_properties),
                    SCORIA_ENTRY(vkGetSemaphoreFdKHR, get_semaphore_fd),
                    SCORIA_ENTRY(vkImportSemaphoreFdKHR, import_semaphore_fd))

}  // namespace
}  // namespace scoria::api
