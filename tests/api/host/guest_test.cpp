#include <xmmintrin.h>

#include <bit>
#include <cfenv>
#include <csignal>
#include <mutex>
#include <thread>

#include "api/harness.h"
#include "api/host/mixed_work.h"

namespace scoria::test {
namespace {

std::vector<uintptr_t> signal_state() {
  sigset_t blocked;
  pthread_sigmask(SIG_SETMASK, nullptr, &blocked);
  std::vector<uintptr_t> state;
  for (int signal = 1; signal < 32; ++signal) {
    struct sigaction action{};
    sigaction(signal, nullptr, &action);
    state.push_back(reinterpret_cast<uintptr_t>(action.sa_handler));
    state.push_back(sigismember(&blocked, signal));
  }
  return state;
}

}  // namespace

TEST_CASE("the host's signal handlers and mask are left alone") {
  in_child_process({}, [] {
    const std::vector<uintptr_t> before = signal_state();
    Device device;
    CHECK(MixedWork().run(device, 1));
    CHECK(signal_state() == before);
  });
}

TEST_CASE("the host's floating-point mode neither changes nor changes results") {
  in_child_process({}, [] {
    const MixedWork work;
    const Spirv shader = compute_shader(R"(
      layout(constant_id = 0) const float three = 1;
      layout(binding = 0) buffer Data { float x[]; };
      void main() { x[0] = x[0] / x[1]; x[1] = 1 / three; x[2] = x[2] / x[2]; x[3] = x[3] * 0.5; })");
    Device device;
    const Buffer data = device.buffer(std::vector{1.0F, 3.0F, 0.0F, std::bit_cast<float>(0x00800000)});
    const uint32_t usual = _mm_getcsr();
    const uint32_t odd = (_MM_MASK_MASK & ~_MM_MASK_INVALID & ~_MM_MASK_DIV_ZERO) | _MM_ROUND_DOWN | _MM_FLUSH_ZERO_ON;
    _mm_setcsr(odd);
    const Pipeline pipeline =
        device.compute_pipeline({.shader = shader, .bindings = {data}, .constants = {0x40400000}});
    device.run([&](Commands commands) { commands.dispatch(pipeline); });
    const bool right = work.run(device, 7);
    const uint32_t after = _mm_getcsr() & ~_MM_EXCEPT_MASK;
    _mm_setcsr(usual);

    CHECK(right);
    CHECK(after == odd);
    constexpr uint32_t kNearestThird = 0x3EAAAAAB;
    CHECK(data.span<uint32_t>()[0] == kNearestThird);
    CHECK(data.span<uint32_t>()[1] == kNearestThird);
  });
}

TEST_CASE("many threads create pipelines, record and submit on one device") {
  Gpu gpu({.validate = false});
  const Spirv shader = compute_shader(R"(
    layout(local_size_x = 64) in;
    layout(constant_id = 0) const uint step = 0;
    layout(binding = 0) buffer Sum { uint sum; };
    void main() { atomicAdd(sum, step); })");
  const VkPipelineCache cache =
      gpu.create(vkCreatePipelineCache, vkDestroyPipelineCache, {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO});
  const Buffer sum = gpu.buffer(4);
  std::array<std::mutex, 2> queue_mutexes;
  const auto add = [&](uint32_t step) {
    const Pipeline pipeline =
        gpu.compute_pipeline({.shader = shader, .bindings = {sum}, .constants = {step}, .cache = cache});
    const VkCommandBufferAllocateInfo allocation{
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr,
        gpu.create(vkCreateCommandPool, vkDestroyCommandPool, {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO}),
        VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    VkCommandBuffer commands = VK_NULL_HANDLE;
    VK_CHECK(vkAllocateCommandBuffers(gpu, &allocation, &commands));
    const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    VK_CHECK(vkBeginCommandBuffer(commands, &begin));
    Commands(commands).dispatch(pipeline, 500);
    VK_CHECK(vkEndCommandBuffer(commands));
    const VkFence fence = gpu.fence();
    const VkSubmitInfo submit{
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
    {
      const std::lock_guard lock(queue_mutexes[step % 2]);
      VK_CHECK(vkQueueSubmit(gpu.queue(0, step % 2), 1, &submit, fence));
    }
    VK_CHECK(vkWaitForFences(gpu, 1, &fence, VK_TRUE, UINT64_MAX));
  };
  {
    std::array<std::jthread, 8> threads;
    for (std::jthread& thread : threads) {
      thread = std::jthread([&] {
        for (uint32_t step = 1; step <= 10; ++step) add(step);
      });
    }
  }
  CHECK(sum.read<uint32_t>().at(0) == 8 * 55 * 500 * 64);
}

}  // namespace scoria::test
