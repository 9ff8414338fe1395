#pragma once

#include <cstdint>
#include <vector>

#include "api/harness.h"

namespace scoria::test {

using Words = std::vector<uint32_t>;

// Long enough for any machine, and short enough that a wait which can never end fails its test.
inline constexpr uint64_t kPatienceNs = 20'000'000'000;
// For waits that are meant to time out.
inline constexpr uint64_t kMomentNs = 2'000'000;

struct SemaphoreValue {
  VkSemaphore semaphore;
  uint64_t value = 0;
};

struct Batch {
  std::vector<SemaphoreValue> waits;
  VkCommandBuffer commands = VK_NULL_HANDLE;
  std::vector<SemaphoreValue> signals;
};

// One call of vkQueueSubmit2. It does not wait.
inline void submit(VkQueue queue, const std::vector<Batch>& batches, VkFence fence = VK_NULL_HANDLE) {
  std::vector<std::vector<VkSemaphoreSubmitInfo>> semaphores;
  const auto describe = [&](const std::vector<SemaphoreValue>& given) {
    std::vector<VkSemaphoreSubmitInfo>& infos = semaphores.emplace_back();
    for (const auto& [semaphore, value] : given) {
      infos.push_back(
          {VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, semaphore, value, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT});
    }
    return infos.data();
  };
  std::vector<VkCommandBufferSubmitInfo> commands(batches.size());
  std::vector<VkSubmitInfo2> infos(batches.size());
  for (size_t i = 0; i < batches.size(); ++i) {
    const Batch& batch = batches[i];
    commands[i] = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, nullptr, batch.commands};
    infos[i] = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
                .waitSemaphoreInfoCount = count_of(batch.waits),
                .pWaitSemaphoreInfos = describe(batch.waits),
                .commandBufferInfoCount = batch.commands != VK_NULL_HANDLE ? 1U : 0U,
                .pCommandBufferInfos = &commands[i],
                .signalSemaphoreInfoCount = count_of(batch.signals),
                .pSignalSemaphoreInfos = describe(batch.signals)};
  }
  VK_CHECK(vkQueueSubmit2(queue, count_of(infos), infos.data(), fence));
}

inline VkResult wait(VkDevice device, VkFence fence, uint64_t timeout_ns = kPatienceNs) {
  return vkWaitForFences(device, 1, &fence, VK_TRUE, timeout_ns);
}

inline void signal(VkDevice device, VkSemaphore timeline, uint64_t value) {
  const VkSemaphoreSignalInfo info{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, timeline, value};
  VK_CHECK(vkSignalSemaphore(device, &info));
}

inline uint64_t value_of(VkDevice device, VkSemaphore timeline) {
  uint64_t value = 0;
  VK_CHECK(vkGetSemaphoreCounterValue(device, timeline, &value));
  return value;
}

inline VkCommandBuffer record_copy(Gpu& gpu, const Buffer& from, const Buffer& to) {
  return gpu.record([&](Commands commands) {
    const VkBufferCopy region{0, 0, from.size_bytes};
    vkCmdCopyBuffer(commands, from, to, 1, &region);
    commands.barrier();
  });
}

}  // namespace scoria::test
