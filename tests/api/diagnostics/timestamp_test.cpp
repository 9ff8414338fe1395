#include <algorithm>
#include <ctime>

#include "api/harness.h"
#include "vulkan_additions.h"

namespace scoria::test {
namespace {

constexpr VkPipelineStageFlags2 kAllCommands = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT;

uint64_t host_ns(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return static_cast<uint64_t>(time.tv_sec) * 1'000'000'000 + time.tv_nsec;
}

bool rises(const std::vector<uint64_t>& times) { return times.front() != 0 && std::ranges::is_sorted(times); }

}  // namespace

TEST_CASE("timestamps of every form rise through passes, secondary buffers and submissions") {
  Gpu gpu({.extensions = {VK_KHR_SYNCHRONIZATION_2_EXTENSION_NAME}});
  CHECK(gpu.properties().limits.timestampPeriod == 1);
  const VkQueryPool pool = gpu.query_pool(VK_QUERY_TYPE_TIMESTAMP, 7);
  const Image target = gpu.image({.width = 8, .height = 8});

  const VkCommandBuffer outside =
      gpu.record_secondary([&](Commands commands) { vkCmdWriteTimestamp2(commands, kAllCommands, pool, 1); });
  const VkCommandBufferInheritanceRenderingInfo rendering{
      .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_RENDERING_INFO,
      .colorAttachmentCount = 1,
      .pColorAttachmentFormats = &target.info.format,
      .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
  const VkCommandBuffer inside = gpu.record_secondary(
      [&](Commands commands) { vkCmdWriteTimestamp2(commands, kAllCommands, pool, 3); }, {.pNext = &rendering});
  gpu.run([&](Commands commands) {
    vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, pool, 0);
    vkCmdExecuteCommands(commands, 1, &outside);
    commands.begin_rendering({.colors = {target}});
    VK_FUNCTION(gpu, vkCmdWriteTimestamp2KHR)(commands, VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT, pool, 2);
    commands.end_rendering();
    commands.begin_rendering({.colors = {target}, .flags = VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT});
    vkCmdExecuteCommands(commands, 1, &inside);
    commands.end_rendering();
    vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool, 4);
  });
  for (const uint32_t query : {5, 6}) {
    gpu.run([&](Commands commands) { vkCmdWriteTimestamp2(commands, VK_PIPELINE_STAGE_2_NONE, pool, query); });
  }
  CHECK(rises(gpu.query_results(pool, 7)));
}

TEST_CASE("timestamps rise along a chain of all queues, submitted in reverse") {
  Gpu gpu;
  std::vector<std::pair<uint32_t, uint32_t>> queues;
  const auto families =
      enumerate<VkQueueFamilyProperties>(vkGetPhysicalDeviceQueueFamilyProperties, gpu.physical_device());
  for (uint32_t family = 0; family < families.size(); ++family) {
    CHECK(families[family].timestampValidBits == 64);
    for (uint32_t index = 0; index < families[family].queueCount; ++index) queues.emplace_back(family, index);
  }
  REQUIRE(queues.size() >= 2);
  const VkQueryPool pool = gpu.query_pool(VK_QUERY_TYPE_TIMESTAMP, count_of(queues));
  const VkSemaphore turn = gpu.semaphore(VK_SEMAPHORE_TYPE_TIMELINE);
  for (uint32_t i = count_of(queues); i-- != 0;) {
    const VkCommandBufferSubmitInfo commands{
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, nullptr,
        gpu.record([&](Commands it) { vkCmdWriteTimestamp2(it, kAllCommands, pool, i); }, queues[i].first)};
    const VkSemaphoreSubmitInfo wait{VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, turn, i, kAllCommands};
    const VkSemaphoreSubmitInfo signal{VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, turn, i + 1, kAllCommands};
    const VkSubmitInfo2 submit{VK_STRUCTURE_TYPE_SUBMIT_INFO_2, nullptr, 0, 1, &wait, 1, &commands, 1, &signal};
    VK_CHECK(vkQueueSubmit2(gpu.queue(queues[i].first, queues[i].second), 1, &submit, VK_NULL_HANDLE));
  }
  VK_CHECK(vkDeviceWaitIdle(gpu));
  CHECK(rises(gpu.query_results(pool, count_of(queues))));
}

// Each draw reads the device clock itself, so this needs no guess at how long anything takes.
TEST_CASE("each draw of a pass runs wholly between its own pair of timestamps") {
  VkPhysicalDeviceShaderClockFeaturesKHR clock{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_CLOCK_FEATURES_KHR, nullptr,
                                               VK_TRUE, VK_TRUE};
  Gpu gpu({.extensions = {VK_KHR_SHADER_CLOCK_EXTENSION_NAME}, .features = &clock});
  constexpr uint32_t kDraws = 5;
  constexpr uint32_t kHeavyDraw = 2;
  constexpr uint32_t kHeavyNs = 5'000'000;
  const Buffer first = gpu.buffer(std::vector<uint64_t>(kDraws, UINT64_MAX));
  const Buffer last = gpu.buffer(std::vector<uint64_t>(kDraws, 0));
  const Pipeline pipeline = gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(),
                                                   .fragment = fragment_shader(R"(
    #extension GL_EXT_shader_realtime_clock : require
    #extension GL_EXT_shader_atomic_int64 : require
    layout(push_constant) uniform Draw { uint index; uint busy_ns; };
    layout(binding = 0) buffer First { uint64_t first[]; };
    layout(binding = 1) buffer Last { uint64_t last[]; };
    layout(location = 0) out vec4 color;
    void main() {
      uint64_t start = clockRealtimeEXT();
      atomicMin(first[index], start);
      while (gl_FragCoord.x == 100.5 && gl_FragCoord.y == 100.5 && clockRealtimeEXT() < start + busy_ns) {}
      atomicMax(last[index], clockRealtimeEXT());
      color = vec4(1);
    })"),
                                                   .bindings = {first, last}});
  const VkQueryPool pool = gpu.query_pool(VK_QUERY_TYPE_TIMESTAMP, kDraws + 1);
  gpu.render(130, 130, [&](Commands commands) {
    vkCmdWriteTimestamp2(commands, VK_PIPELINE_STAGE_2_NONE, pool, 0);
    for (uint32_t draw = 0; draw < kDraws; ++draw) {
      commands.push(pipeline, std::array<uint32_t, 2>{draw, draw == kHeavyDraw ? kHeavyNs : 0});
      commands.draw(pipeline, 3);
      vkCmdWriteTimestamp2(commands, kAllCommands, pool, draw + 1);
    }
  });
  const std::vector<uint64_t> times = gpu.query_results(pool, kDraws + 1);
  for (uint32_t draw = 0; draw < kDraws; ++draw) {
    CHECK(rises({times[draw], first.span<uint64_t>()[draw], last.span<uint64_t>()[draw], times[draw + 1]}));
  }
  CHECK(times[kHeavyDraw + 1] - times[kHeavyDraw] >= kHeavyNs);
}

TEST_CASE("under multiview the first query holds the time, and the others zero") {
  Gpu gpu;
  const VkQueryPool pool = gpu.query_pool(VK_QUERY_TYPE_TIMESTAMP, 4);
  const Image target = gpu.image({.width = 4, .height = 4, .layers = 4});
  gpu.run([&](Commands commands) {
    commands.begin_rendering({.colors = {target}, .view_mask = 0b1011});
    vkCmdWriteTimestamp2(commands, kAllCommands, pool, 0);
    commands.end_rendering();
  });
  std::vector<uint64_t> results(8, 7);
  CHECK(vkGetQueryPoolResults(gpu, pool, 0, 4, 64, results.data(), 16,
                              VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WITH_AVAILABILITY_BIT) == VK_NOT_READY);
  CHECK(results[0] > 7);
  CHECK(results == std::vector<uint64_t>{results[0], 1, 0, 1, 0, 1, 7, 0});
}

TEST_CASE("results follow their flags and stride, on the host and in a copy") {
  Gpu gpu;
  const VkQueryPool pool = gpu.query_pool(VK_QUERY_TYPE_TIMESTAMP, 2);
  const Buffer narrow = gpu.buffer(std::vector<uint32_t>(6, 7));
  const Buffer wide = gpu.buffer(std::vector<uint64_t>(5, 7));
  gpu.run([&](Commands commands) {
    for (const uint32_t query : {0, 1}) vkCmdWriteTimestamp2(commands, kAllCommands, pool, query);
    vkCmdCopyQueryPoolResults(commands, pool, 0, 2, narrow, 0, 12,
                              VK_QUERY_RESULT_WAIT_BIT | VK_QUERY_RESULT_WITH_AVAILABILITY_BIT);
    vkCmdCopyQueryPoolResults(commands, pool, 0, 2, wide, 8, 16, VK_QUERY_RESULT_WAIT_BIT | VK_QUERY_RESULT_64_BIT);
  });
  const std::vector<uint64_t> times = gpu.query_results(pool, 2);
  const auto low = [&](int query) { return static_cast<uint32_t>(times[query]); };
  CHECK(wide.read<uint64_t>() == std::vector<uint64_t>{7, times[0], 7, times[1], 7});
  CHECK(narrow.read<uint32_t>() == std::vector<uint32_t>{low(0), 1, 7, low(1), 1, 7});

  vkResetQueryPool(gpu, pool, 0, 1);
  std::vector<uint32_t> results(4, 7);
  CHECK(vkGetQueryPoolResults(gpu, pool, 0, 2, 16, results.data(), 8, VK_QUERY_RESULT_WITH_AVAILABILITY_BIT) ==
        VK_NOT_READY);
  CHECK(results == std::vector<uint32_t>{7, 0, low(1), 1});
}

TEST_CASE("a read without the wait flag returns while the queue is blocked") {
  Gpu gpu;
  const VkQueryPool pool = gpu.query_pool(VK_QUERY_TYPE_TIMESTAMP, 1);
  const VkSemaphore gate = gpu.semaphore(VK_SEMAPHORE_TYPE_TIMELINE);
  const VkCommandBufferSubmitInfo commands{
      VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, nullptr,
      gpu.record([&](Commands it) { vkCmdWriteTimestamp2(it, kAllCommands, pool, 0); })};
  const VkSemaphoreSubmitInfo wait{VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, gate, 1, kAllCommands};
  const VkSubmitInfo2 submit{VK_STRUCTURE_TYPE_SUBMIT_INFO_2, nullptr, 0, 1, &wait, 1, &commands};
  VK_CHECK(vkQueueSubmit2(gpu.queue(), 1, &submit, VK_NULL_HANDLE));
  uint64_t time = 0;
  CHECK(vkGetQueryPoolResults(gpu, pool, 0, 1, 8, &time, 8, VK_QUERY_RESULT_64_BIT) == VK_NOT_READY);
  const VkSemaphoreSignalInfo open{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, gate, 1};
  VK_CHECK(vkSignalSemaphore(gpu, &open));
  CHECK(gpu.query_results(pool, 1).at(0) != 0);
  VK_CHECK(vkDeviceWaitIdle(gpu));
}

TEST_CASE("calibrated timestamps bracket a query and agree with the host's clocks") {
  const std::string suffix = GENERATE("EXT", "KHR");
  const std::string extension = "VK_" + suffix + "_calibrated_timestamps";
  Gpu gpu({.extensions = {extension.c_str()}, .validate = suffix == "EXT"});
  const auto list_domains = reinterpret_cast<PFN_vkGetPhysicalDeviceCalibrateableTimeDomainsKHR>(
      vkGetInstanceProcAddr(gpu.instance(), ("vkGetPhysicalDeviceCalibrateableTimeDomains" + suffix).c_str()));
  const auto calibrate = reinterpret_cast<PFN_vkGetCalibratedTimestampsKHR>(
      vkGetDeviceProcAddr(gpu, ("vkGetCalibratedTimestamps" + suffix).c_str()));
  const auto domains = enumerate<VkTimeDomainKHR>(list_domains, gpu.physical_device());
  REQUIRE(domains == std::vector<VkTimeDomainKHR>{VK_TIME_DOMAIN_DEVICE_KHR, VK_TIME_DOMAIN_CLOCK_MONOTONIC_KHR,
                                                  VK_TIME_DOMAIN_CLOCK_MONOTONIC_RAW_KHR});
  std::array<VkCalibratedTimestampInfoKHR, 3> infos{};
  for (size_t i = 0; i < 3; ++i) infos[i] = {VK_STRUCTURE_TYPE_CALIBRATED_TIMESTAMP_INFO_KHR, nullptr, domains[i]};

  const VkQueryPool pool = gpu.query_pool(VK_QUERY_TYPE_TIMESTAMP, 1);
  std::array<uint64_t, 3> before{};
  std::array<uint64_t, 3> after{};
  uint64_t deviation_ns = 0;
  const uint64_t start_ns = host_ns(CLOCK_MONOTONIC);
  const uint64_t raw_start_ns = host_ns(CLOCK_MONOTONIC_RAW);
  VK_CHECK(calibrate(gpu, 3, infos.data(), before.data(), &deviation_ns));
  gpu.run([&](Commands commands) { vkCmdWriteTimestamp2(commands, kAllCommands, pool, 0); });
  VK_CHECK(calibrate(gpu, 3, infos.data(), after.data(), &deviation_ns));
  CHECK(rises({before[0], gpu.query_results(pool, 1).at(0), after[0]}));
  CHECK(rises({start_ns, before[1], after[1], host_ns(CLOCK_MONOTONIC)}));
  CHECK(rises({raw_start_ns, before[2], after[2], host_ns(CLOCK_MONOTONIC_RAW)}));
  CHECK(rises({deviation_ns, host_ns(CLOCK_MONOTONIC) - start_ns}));
}

}  // namespace scoria::test
