#include "api/sync/queue.h"

#include <utility>

#include "api/command/command_buffer.h"
#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/sync/fence.h"
#include "api/sync/semaphore.h"
#include "base/error.h"

namespace scoria::api {
namespace {

// A payload imported for a while lasts until a wait on it has been submitted.
void drop_temporary_payload(VkSemaphore semaphore) { object_of<Semaphore>(semaphore).payload().drop_temporary(); }

}  // namespace

Queue::Queue(Device& device, uint32_t family, uint32_t index)
    : device_(device), queue_(device.engine().create_queue({family, index, debug_name().share()})) {}

VkResult Queue::submit(std::list<exec::Submission> submissions) {
  if (device_.engine().lost()) return VK_ERROR_DEVICE_LOST;
  queue_->submit(std::move(submissions));
  return VK_SUCCESS;
}

VkResult Queue::submit_action(std::function<void(exec::Executor&)> action, std::span<const VkSemaphore> waits,
                              std::span<const VkFence> fences) {
  std::list<exec::Submission> submissions(1);
  exec::Submission& submission = submissions.front();
  submission.action = std::move(action);
  for (VkSemaphore semaphore : waits) submission.waits.push_back(object_of<Semaphore>(semaphore).point());
  for (VkFence fence : fences) {
    if (fence != VK_NULL_HANDLE) submission.signals.push_back(object_of<Fence>(fence).signalled_point());
  }
  const VkResult result = submit(std::move(submissions));
  for (VkSemaphore semaphore : waits) drop_temporary_payload(semaphore);
  return result;
}

namespace {

// Stage masks do not matter: a submission starts after all its waits, and signals when all of it has finished.
exec::Submission translate(const VkSubmitInfo2& info) {
  exec::Submission submission;
  for (const VkSemaphoreSubmitInfo& wait : array_of(info.pWaitSemaphoreInfos, info.waitSemaphoreInfoCount)) {
    submission.waits.push_back(object_of<Semaphore>(wait.semaphore).point(wait.value));
  }
  for (const VkCommandBufferSubmitInfo& commands : array_of(info.pCommandBufferInfos, info.commandBufferInfoCount)) {
    submission.lists.push_back(&object_of<CommandBuffer>(commands.commandBuffer).executable_list());
  }
  for (const VkSemaphoreSubmitInfo& signal : array_of(info.pSignalSemaphoreInfos, info.signalSemaphoreInfoCount)) {
    submission.signals.push_back(object_of<Semaphore>(signal.semaphore).point(signal.value));
  }
  return submission;
}

void add_points(std::vector<exec::SyncPoint>& points, std::span<const VkSemaphore> semaphores,
                std::span<const uint64_t> values) {
  for (size_t i = 0; i < semaphores.size(); ++i) {
    points.push_back(object_of<Semaphore>(semaphores[i]).point(i < values.size() ? values[i] : 0));
  }
}

exec::Submission translate(const VkSubmitInfo& info) {
  std::span<const uint64_t> wait_values;
  std::span<const uint64_t> signal_values;
  if (const auto* timeline =
          find_in_chain<VkTimelineSemaphoreSubmitInfo>(info.pNext, VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO)) {
    if (timeline->pWaitSemaphoreValues != nullptr) {
      wait_values = array_of(timeline->pWaitSemaphoreValues, timeline->waitSemaphoreValueCount);
    }
    if (timeline->pSignalSemaphoreValues != nullptr) {
      signal_values = array_of(timeline->pSignalSemaphoreValues, timeline->signalSemaphoreValueCount);
    }
  }
  exec::Submission submission;
  add_points(submission.waits, array_of(info.pWaitSemaphores, info.waitSemaphoreCount), wait_values);
  for (VkCommandBuffer commands : array_of(info.pCommandBuffers, info.commandBufferCount)) {
    submission.lists.push_back(&object_of<CommandBuffer>(commands).executable_list());
  }
  add_points(submission.signals, array_of(info.pSignalSemaphores, info.signalSemaphoreCount), signal_values);
  return submission;
}

void drop_temporary_payloads(const VkSubmitInfo2& info) {
  for (const VkSemaphoreSubmitInfo& wait : array_of(info.pWaitSemaphoreInfos, info.waitSemaphoreInfoCount)) {
    drop_temporary_payload(wait.semaphore);
  }
}

void drop_temporary_payloads(const VkSubmitInfo& info) {
  for (VkSemaphore wait : array_of(info.pWaitSemaphores, info.waitSemaphoreCount)) drop_temporary_payload(wait);
}

template <typename Info>
VkResult queue_submit(Queue& queue, uint32_t count, const Info* infos, Fence* fence) {
  std::list<exec::Submission> submissions;
  for (const Info& info : array_of(infos, count)) submissions.push_back(translate(info));
  if (fence != nullptr) {
    if (submissions.empty()) submissions.emplace_back();
    submissions.back().signals.push_back(fence->signalled_point());
  }
  const VkResult result = queue.submit(std::move(submissions));
  for (const Info& info : array_of(infos, count)) drop_temporary_payloads(info);
  return result;
}

// Programs load it with the rest of Vulkan 1.0, whether or not they use it.
void queue_bind_sparse(Queue&, uint32_t, const VkBindSparseInfo*, VkFence) {
  fail(VK_ERROR_FEATURE_NOT_PRESENT, "no queue supports sparse binding");
}

VkResult queue_wait_idle(Queue& queue) { return queue.wait_idle(); }

VkResult device_wait_idle(Device& device) {
  for (const Device::QueueSlot& slot : device.queues()) slot.queue->wait_idle();
  return device.engine().lost() ? VK_ERROR_DEVICE_LOST : VK_SUCCESS;
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkQueueSubmit, queue_submit<VkSubmitInfo>),
                    SCORIA_ENTRY(vkQueueSubmit2, queue_submit<VkSubmitInfo2>),
                    SCORIA_ENTRY(vkQueueBindSparse, queue_bind_sparse), SCORIA_ENTRY(vkQueueWaitIdle, queue_wait_idle),
                    SCORIA_ENTRY(vkDeviceWaitIdle, device_wait_idle))

}  // namespace
}  // namespace scoria::api
