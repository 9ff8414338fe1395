// Fences and semaphores within one device.

#include <array>

#include "api/sync/submit.h"

namespace scoria::test {

TEST_CASE("a timeline holds a submission back until it reaches the value, and then takes the signalled one") {
  Gpu gpu;
  constexpr uint64_t kLarge = uint64_t{1} << 40;
  const VkSemaphore timeline = gpu.semaphore(VK_SEMAPHORE_TYPE_TIMELINE, 5);
  const Buffer input = gpu.buffer(4);
  const Buffer output = gpu.buffer(4);
  const VkFence fence = gpu.fence();
  submit(gpu.queue(), {{{{timeline, kLarge}}, record_copy(gpu, input, output), {{timeline, kLarge + 10}}}}, fence);
  CHECK(value_of(gpu, timeline) == 5);
  signal(gpu, timeline, kLarge - 1);
  CHECK(wait(gpu, fence, kMomentNs) == VK_TIMEOUT);
  CHECK(vkGetFenceStatus(gpu, fence) == VK_NOT_READY);
  CHECK(value_of(gpu, timeline) == kLarge - 1);

  input.span<uint32_t>()[0] = 42;
  signal(gpu, timeline, kLarge + 1);
  CHECK(wait(gpu, fence) == VK_SUCCESS);
  CHECK(value_of(gpu, timeline) == kLarge + 10);
  CHECK(output.read<uint32_t>()[0] == 42);
}

TEST_CASE("a wait for any ends with one fence or semaphore, and a wait for all does not") {
  // After a wait for any, Debian 12's validation layer itself waits for all.
  Gpu gpu({.validate = false});
  const std::array fences{gpu.fence(), gpu.fence()};
  const std::array timelines{gpu.semaphore(VK_SEMAPHORE_TYPE_TIMELINE), gpu.semaphore(VK_SEMAPHORE_TYPE_TIMELINE)};
  const auto check_waits = [&](bool for_all, VkResult expected) {
    const uint64_t timeout_ns = expected == VK_SUCCESS ? kPatienceNs : kMomentNs;
    const std::array<uint64_t, 2> values{3, 4};
    const VkSemaphoreWaitInfo info{VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO,
                                   nullptr,
                                   for_all ? 0 : VkFlags{VK_SEMAPHORE_WAIT_ANY_BIT},
                                   2,
                                   timelines.data(),
                                   values.data()};
    CHECK(vkWaitSemaphores(gpu, &info, timeout_ns) == expected);
    CHECK(vkWaitForFences(gpu, 2, fences.data(), for_all, timeout_ns) == expected);
  };
  check_waits(false, VK_TIMEOUT);
  submit(gpu.queue(), {{.signals = {{timelines[1], 4}}}}, fences[1]);
  check_waits(false, VK_SUCCESS);
  check_waits(true, VK_TIMEOUT);
  submit(gpu.queue(), {{.signals = {{timelines[0], 9}}}}, fences[0]);
  check_waits(true, VK_SUCCESS);

  VK_CHECK(vkResetFences(gpu, 1, &fences[1]));
  CHECK(vkGetFenceStatus(gpu, fences[0]) == VK_SUCCESS);
  CHECK(vkGetFenceStatus(gpu, fences[1]) == VK_NOT_READY);
}

TEST_CASE("binary semaphores pass work back and forth between two queues, and each wait uses up one signal") {
  Gpu gpu;
  const Buffer number = gpu.buffer(4);
  const auto appending = [&](uint32_t digit) {
    const Pipeline pipeline = gpu.compute_pipeline({compute_shader(R"(
      layout(constant_id = 0) const uint kDigit = 0;
      layout(binding = 0) buffer Number { uint number; };
      void main() { number = 10 * number + kDigit; })"),
                                                    {number},
                                                    {digit}});
    return gpu.record([&](Commands commands) { commands.dispatch(pipeline); });
  };
  const std::array commands{appending(1), appending(2)};
  const std::array queues{gpu.queue(0, 0), gpu.queue(0, 1)};
  const std::array turns{gpu.semaphore(), gpu.semaphore()};
  submit(queues[1], {{.signals = {{turns[0]}}}});
  for (uint32_t step = 0; step < 8; ++step) {
    submit(queues[step % 2], {{{{turns[step % 2]}}, commands[step % 2], {{turns[1 - step % 2]}}}});
  }
  VK_CHECK(vkDeviceWaitIdle(gpu));
  CHECK(number.read<uint32_t>()[0] == 12'12'12'12);
}

TEST_CASE("a fence with no batch is signalled after all earlier submissions") {
  Gpu gpu;
  const VkSemaphore gate = gpu.semaphore(VK_SEMAPHORE_TYPE_TIMELINE);
  const VkFence fence = gpu.fence();
  submit(gpu.queue(), {{.waits = {{gate, 1}}}});
  VK_CHECK(vkQueueSubmit(gpu.queue(), 0, nullptr, fence));
  CHECK(wait(gpu, fence, kMomentNs) == VK_TIMEOUT);
  signal(gpu, gate, 1);
  CHECK(wait(gpu, fence) == VK_SUCCESS);
}

TEST_CASE("vkQueueSubmit takes timeline values from its chain, and ignores those of binary semaphores") {
  Gpu gpu;
  const std::array semaphores{gpu.semaphore(), gpu.semaphore(VK_SEMAPHORE_TYPE_TIMELINE)};
  const std::array<uint64_t, 2> waits{99, 3};
  const std::array<uint64_t, 2> signals{99, 8};
  const std::array<VkPipelineStageFlags, 2> stages{VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                                                   VK_PIPELINE_STAGE_ALL_COMMANDS_BIT};
  const VkTimelineSemaphoreSubmitInfo values{
      VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO, nullptr, 2, waits.data(), 2, signals.data()};
  const VkSubmitInfo info{
      VK_STRUCTURE_TYPE_SUBMIT_INFO, &values, 2, semaphores.data(), stages.data(), 0, nullptr, 2, semaphores.data()};
  const VkFence fence = gpu.fence();
  submit(gpu.queue(), {{.signals = {{semaphores[0]}}}});
  VK_CHECK(vkQueueSubmit(gpu.queue(), 1, &info, fence));
  CHECK(wait(gpu, fence, kMomentNs) == VK_TIMEOUT);
  signal(gpu, semaphores[1], 3);
  CHECK(wait(gpu, fence) == VK_SUCCESS);
  CHECK(value_of(gpu, semaphores[1]) == 8);
}

}  // namespace scoria::test
