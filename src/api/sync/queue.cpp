#include "api/sync/queue.h"

#include <utility>
#include <vector>

#include "api/command/command_buffer.h"
#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/resource/sparse_binding.h"
#include "api/sync/fence.h"
#include "api/sync/semaphore.h"
#include "base/error.h"
#include "base/function_ref.h"

namespace scoria::api {
namespace {

// Translates the semaphore waits of one call. A wait ends a temporary import ("Importing Semaphore Payloads"), so what
// comes later in the call, a signal in the same batch included, uses the permanent payload. If the call fails, the
// imports are put back.
class SemaphoreWaits {
 public:
  SemaphoreWaits() = default;
  SemaphoreWaits(const SemaphoreWaits&) = delete;
  SemaphoreWaits& operator=(const SemaphoreWaits&) = delete;
  ~SemaphoreWaits() {
    for (auto& [payload, timeline] : ended_imports_) payload->restore_temporary(std::move(timeline));
  }

  void add(exec::Submission& submission, VkSemaphore handle, uint64_t value = 0,
           VkPipelineStageFlags2 stages = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT) {
    Semaphore& semaphore = object_of<Semaphore>(handle);
    submission.waits.push_back(semaphore.point(value));
    submission.waits.back().stages = stages;
    SyncPayload& payload = semaphore.payload();
    if (!payload.is_temporary()) return;
    ended_imports_.emplace_back(&payload, payload.current());
    payload.drop_temporary();
  }

  // Call once the waits have been submitted.
  void commit() noexcept { ended_imports_.clear(); }

 private:
  std::vector<std::pair<SyncPayload*, std::shared_ptr<exec::Timeline>>> ended_imports_;
};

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
  SemaphoreWaits semaphore_waits;
  for (VkSemaphore semaphore : waits) semaphore_waits.add(submission, semaphore);
  for (VkFence fence : fences) {
    if (fence != VK_NULL_HANDLE) submission.signals.push_back(object_of<Fence>(fence).signalled_point());
  }
  const VkResult result = submit(std::move(submissions));
  semaphore_waits.commit();
  return result;
}

namespace {

// Stage masks matter only to the check for hazards: a submission starts after all its waits, and signals when all of it
// has finished.
exec::Submission translate(const VkSubmitInfo2& info, SemaphoreWaits& waits) {
  exec::Submission submission;
  for (const VkSemaphoreSubmitInfo& wait : array_of(info.pWaitSemaphoreInfos, info.waitSemaphoreInfoCount)) {
    waits.add(submission, wait.semaphore, wait.value, wait.stageMask);
  }
  for (const VkCommandBufferSubmitInfo& commands : array_of(info.pCommandBufferInfos, info.commandBufferInfoCount)) {
    submission.lists.push_back(&object_of<CommandBuffer>(commands.commandBuffer).executable_list());
  }
  for (const VkSemaphoreSubmitInfo& signal : array_of(info.pSignalSemaphoreInfos, info.signalSemaphoreInfoCount)) {
    submission.signals.push_back(object_of<Semaphore>(signal.semaphore).point(signal.value));
  }
  return submission;
}

// For a VkSubmitInfo or a VkBindSparseInfo.
template <typename Info>
exec::Submission translate_semaphores(const Info& info, SemaphoreWaits& waits,
                                      FunctionRef<VkPipelineStageFlags2(uint32_t)> stages_of_wait) {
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
  // Binary semaphores need no values.
  const auto value_at = [](std::span<const uint64_t> values, uint32_t i) { return i < values.size() ? values[i] : 0; };
  exec::Submission submission;
  for (uint32_t i = 0; i < info.waitSemaphoreCount; ++i) {
    waits.add(submission, info.pWaitSemaphores[i], value_at(wait_values, i), stages_of_wait(i));
  }
  for (uint32_t i = 0; i < info.signalSemaphoreCount; ++i) {
    submission.signals.push_back(object_of<Semaphore>(info.pSignalSemaphores[i]).point(value_at(signal_values, i)));
  }
  return submission;
}

exec::Submission translate(const VkSubmitInfo& info, SemaphoreWaits& waits) {
  exec::Submission submission = translate_semaphores(
      info, waits, [&](uint32_t i) { return info.pWaitDstStageMask != nullptr ? info.pWaitDstStageMask[i] : 0; });
  for (VkCommandBuffer commands : array_of(info.pCommandBuffers, info.commandBufferCount)) {
    submission.lists.push_back(&object_of<CommandBuffer>(commands).executable_list());
  }
  return submission;
}

// A bind's waits order the batch and its signals, but no stage of the commands that follow it on the queue.
exec::Submission translate(const VkBindSparseInfo& info, SemaphoreWaits& waits) {
  exec::Submission submission = translate_semaphores(info, waits, [](uint32_t) { return VK_PIPELINE_STAGE_2_NONE; });
  submission.sparse_binds = plan_sparse_binds(info);
  return submission;
}

template <typename Info>
VkResult queue_submit(Queue& queue, uint32_t count, const Info* infos, Fence* fence) {
  SemaphoreWaits waits;
  std::list<exec::Submission> submissions;
  for (const Info& info : array_of(infos, count)) submissions.push_back(translate(info, waits));
  if (fence != nullptr) {
    if (submissions.empty()) submissions.emplace_back();
    submissions.back().signals.push_back(fence->signalled_point());
  }
  const VkResult result = queue.submit(std::move(submissions));
  waits.commit();
  return result;
}

VkResult queue_wait_idle(Queue& queue) { return queue.wait_idle(); }

VkResult device_wait_idle(Device& device) {
  for (const Device::QueueSlot& slot : device.queues()) slot.queue->wait_idle();
  return device.engine().lost() ? VK_ERROR_DEVICE_LOST : VK_SUCCESS;
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkQueueSubmit, queue_submit<VkSubmitInfo>),
                    SCORIA_ENTRY(vkQueueSubmit2, queue_submit<VkSubmitInfo2>),
                    SCORIA_ENTRY(vkQueueBindSparse, queue_submit<VkBindSparseInfo>),
                    SCORIA_ENTRY(vkQueueWaitIdle, queue_wait_idle), SCORIA_ENTRY(vkDeviceWaitIdle, device_wait_idle))

}  // namespace
}  // namespace scoria::api
