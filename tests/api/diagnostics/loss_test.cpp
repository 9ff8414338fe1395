#include <thread>

#include "api/diagnostics/names.h"
#include "api/harness.h"
#include "vulkan_additions.h"

namespace scoria::test {
namespace {

constexpr VkResult kLost = VK_ERROR_DEVICE_LOST;
const Environment kShortTimeout = {"SCORIA_TIMEOUT_MS=100"};

// The validation layer waits for ever on work that a lost device never finishes.
class DiagnosticGpu : public Gpu {
 public:
  explicit DiagnosticGpu(bool robust = false)
      : Gpu({.extensions = {VK_NV_DEVICE_DIAGNOSTIC_CHECKPOINTS_EXTENSION_NAME, VK_AMD_BUFFER_MARKER_EXTENSION_NAME,
                            VK_EXT_DEVICE_FAULT_EXTENSION_NAME, VK_KHR_DEVICE_FAULT_EXTENSION_NAME,
                            VK_KHR_SYNCHRONIZATION_2_EXTENSION_NAME},
             .robust = robust,
             .validate = false}) {}

  void checkpoint(Commands commands, uintptr_t marker) {
    VK_FUNCTION(*this, vkCmdSetCheckpointNV)(commands, reinterpret_cast<void*>(marker));
  }

  // At the top of the pipe, then at the bottom. Both forms of the query must agree.
  std::vector<uintptr_t> checkpoints(VkQueue queue) {
    std::vector<VkCheckpointDataNV> first(4, {VK_STRUCTURE_TYPE_CHECKPOINT_DATA_NV});
    std::vector<VkCheckpointData2NV> second(4, {VK_STRUCTURE_TYPE_CHECKPOINT_DATA_2_NV});
    uint32_t count = 4;
    VK_FUNCTION(*this, vkGetQueueCheckpointDataNV)(queue, &count, first.data());
    VK_FUNCTION(*this, vkGetQueueCheckpointData2NV)(queue, &count, second.data());
    std::vector<uintptr_t> markers;
    for (uint32_t i = 0; i < count; ++i) {
      CHECK(first[i].stage == (i == 0 ? VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT : VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT));
      CHECK(second[i].stage == first[i].stage);
      CHECK(second[i].pCheckpointMarker == first[i].pCheckpointMarker);
      markers.push_back(reinterpret_cast<uintptr_t>(first[i].pCheckpointMarker));
    }
    return markers;
  }

  VkDeviceFaultInfoKHR fault_report() {
    VkDeviceFaultInfoKHR report{VK_STRUCTURE_TYPE_DEVICE_FAULT_INFO_KHR};
    uint32_t count = 1;
    VK_CHECK(VK_FUNCTION(*this, vkGetDeviceFaultReportsKHR)(*this, 0, &count, &report));
    return report;
  }
};

// Ends only if `stop` is not zero.
const std::string kSpin = R"(
  layout(push_constant) uniform Push { uint stop; };
  float spin() { float x = 0; while (stop == 0) x += 1; return x; }
)";

Pipeline spinning_compute(Gpu& gpu) {
  return gpu.compute_pipeline(
      {.shader = compute_shader(kSpin + "layout(binding = 0) buffer Out { float x; }; void main() { x = spin(); }"),
       .bindings = {gpu.buffer(4)}});
}

Pipeline pointer_pipeline(Gpu& gpu, const std::string& statement) {
  return gpu.compute_pipeline({.shader = compute_shader(R"(
    layout(buffer_reference) buffer Word { uint value; };
    layout(push_constant) uniform Push { Word word; };
    layout(binding = 0) buffer Out { uint result; };
    void main() { )" + statement + "}"),
                               .bindings = {gpu.buffer(4)}});
}

void check_new_device_works() {
  Gpu gpu({.validate = false});
  const Buffer out = gpu.buffer(4);
  gpu.compute("layout(binding = 0) buffer Out { uint x; }; void main() { x = 42; }", {out});
  CHECK(out.read<uint32_t>().at(0) == 42);
}

// The third of four draws never ends.
void hang_in_draw(const std::string& vertex_term, const std::string& fragment_term) {
  DiagnosticGpu gpu;
  const Pipeline pipeline = gpu.graphics_pipeline(
      {.vertex = vertex_shader(kSpin + "void main() { gl_Position = vec4(gl_VertexIndex & 1, gl_VertexIndex / 2, " +
                               vertex_term + ", 1); }"),
       .fragment = fragment_shader(kSpin + "layout(location = 0) out vec4 color; void main() { color = vec4(" +
                                   fragment_term + "); }")});
  const Image target = gpu.image({.width = 200, .height = 200});
  CHECK(gpu.try_run([&](Commands commands) {
    commands.begin_rendering({.colors = {target}});
    for (uint32_t draw = 1; draw <= 4; ++draw) {
      gpu.checkpoint(commands, draw);
      commands.push(pipeline, uint32_t{draw != 3});
      commands.draw(pipeline, 3);
    }
    commands.end_rendering();
  }) == kLost);
  CHECK(gpu.checkpoints(gpu.queue()) == std::vector<uintptr_t>{3, 3});
}

void read_past_end(bool robust) {
  DiagnosticGpu gpu(robust);
  const Pipeline pipeline = gpu.compute_pipeline({.shader = glsl(VK_SHADER_STAGE_COMPUTE_BIT, R"(#version 450
layout(local_size_x = 11) in;
layout(binding = 0) buffer Out { uint copy[]; };
layout(binding = 1) buffer In { uint words[]; };
void main() {
  copy[gl_LocalInvocationIndex] = words[gl_LocalInvocationIndex];
})",
                                                                 {.debug_info = true, .file_name = "copy.comp"}),
                                                  .bindings = {gpu.buffer(64), gpu.buffer(40)}});
  CHECK(gpu.try_run([&](Commands commands) { commands.dispatch(pipeline); }) == (robust ? VK_SUCCESS : kLost));
}

}  // namespace

TEST_CASE("every queue family says where it has checkpoints") {
  Gpu gpu;
  uint32_t count = 0;
  vkGetPhysicalDeviceQueueFamilyProperties2(gpu.physical_device(), &count, nullptr);
  std::vector<VkQueueFamilyCheckpointProperties2NV> second(count,
                                                           {VK_STRUCTURE_TYPE_QUEUE_FAMILY_CHECKPOINT_PROPERTIES_2_NV});
  std::vector<VkQueueFamilyCheckpointPropertiesNV> first(count);
  std::vector<VkQueueFamilyProperties2> families(count);
  for (uint32_t i = 0; i < count; ++i) {
    first[i] = {VK_STRUCTURE_TYPE_QUEUE_FAMILY_CHECKPOINT_PROPERTIES_NV, &second[i]};
    families[i] = {VK_STRUCTURE_TYPE_QUEUE_FAMILY_PROPERTIES_2, &first[i]};
  }
  vkGetPhysicalDeviceQueueFamilyProperties2(gpu.physical_device(), &count, families.data());
  constexpr VkFlags kEnds = VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT | VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT;
  for (uint32_t i = 0; i < count; ++i) {
    CHECK(first[i].checkpointExecutionStageMask == kEnds);
    CHECK(second[i].checkpointExecutionStageMask == kEnds);
  }
}

TEST_CASE("an endless dispatch is named by checkpoints, markers, fault info and one report") {
  const ProcessResult child = in_child_process(kShortTimeout, [] {
    {
      DiagnosticGpu gpu;
      const Pipeline pipeline = spinning_compute(gpu);
      set_name(gpu, VK_OBJECT_TYPE_PIPELINE, pipeline.handle, "solver");
      const VkQueue other_queue = gpu.queue(0, 1);
      const VkCommandBuffer healthy = gpu.record([&](Commands commands) { gpu.checkpoint(commands, 77); });
      const VkSubmitInfo submit{
          .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &healthy};
      VK_CHECK(vkQueueSubmit(other_queue, 1, &submit, VK_NULL_HANDLE));
      VK_CHECK(vkQueueWaitIdle(other_queue));

      const Buffer markers = gpu.buffer(12);
      CHECK(gpu.try_run([&](Commands commands) {
        begin_label(gpu, commands, "physics");
        for (uint32_t step = 0; step < 3; ++step) {
          gpu.checkpoint(commands, 0x10 + step);
          VK_FUNCTION(gpu, vkCmdWriteBufferMarkerAMD)
          (commands, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, markers, step * 4, step + 1);
          commands.push(pipeline, uint32_t{step != 1});
          commands.dispatch(pipeline, 100);
        }
        end_label(gpu, commands);
      }) == kLost);
      CHECK(gpu.checkpoints(gpu.queue()) == std::vector<uintptr_t>{0x11, 0x11});
      CHECK(gpu.checkpoints(other_queue) == std::vector<uintptr_t>{77, 77});
      CHECK(markers.read<uint32_t>() == std::vector<uint32_t>{1, 2, 0});
      CHECK(gpu.fault_report().flags ==
            (VK_DEVICE_FAULT_FLAG_DEVICE_LOST_KHR | VK_DEVICE_FAULT_FLAG_WATCHDOG_TIMEOUT_KHR));
    }
    check_new_device_works();
  });
  CAPTURE(child.errors);
  for (const char* part : {"timeout: the compute shader ran for more than 100 ms", "vkCmdDispatch, dispatch number 2",
                           "physics", "0x11", "\"solver\"", "entry point \"main\""}) {
    CHECK(contains(child.errors, part));
  }
  CHECK(child.errors.find("device lost") == child.errors.rfind("device lost"));
}

TEST_CASE("an endless vertex or fragment shader is blamed on its own draw") {
  const std::string vertex = in_child_process(kShortTimeout, [] { hang_in_draw("spin()", "1"); }).errors;
  CHECK(contains(vertex, "the vertex shader ran for more than"));
  CHECK(contains(vertex, "draw number 3"));
  const std::string fragment = in_child_process(kShortTimeout, [] { hang_in_draw("0", "spin()"); }).errors;
  CHECK(contains(fragment, "the fragment shader ran for more than"));
  CHECK(contains(fragment, "draw number 3"));
}

TEST_CASE("waits of every kind that are under way return when the device is lost") {
  in_child_process(kShortTimeout, [] {
    DiagnosticGpu gpu;
    const Pipeline pipeline = spinning_compute(gpu);
    const VkQueryPool pool = gpu.query_pool(VK_QUERY_TYPE_TIMESTAMP, 1);
    const VkSemaphore semaphore = gpu.semaphore(VK_SEMAPHORE_TYPE_TIMELINE);
    const VkFence fence = gpu.fence();
    const VkCommandBuffer work = gpu.record([&](Commands commands) {
      commands.push(pipeline, 0U);
      commands.dispatch(pipeline);
      vkCmdWriteTimestamp2(commands, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, pool, 0);
    });
    const VkSubmitInfo submit{
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &work};
    VK_CHECK(vkQueueSubmit(gpu.queue(), 1, &submit, fence));

    uint64_t value = 1;
    uint64_t time = 0;
    const VkSemaphoreWaitInfo wait{VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO, nullptr, 0, 1, &semaphore, &value};
    std::vector<VkResult> results(4);
    {
      const std::jthread first([&] { results[0] = vkWaitForFences(gpu, 1, &fence, VK_TRUE, UINT64_MAX); });
      const std::jthread second([&] { results[1] = vkWaitSemaphores(gpu, &wait, UINT64_MAX); });
      const std::jthread third([&] {
        results[2] =
            vkGetQueryPoolResults(gpu, pool, 0, 1, 8, &time, 8, VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT);
      });
      results[3] = vkQueueWaitIdle(gpu.queue());
    }
    CHECK(results == std::vector(4, kLost));
    CHECK(vkDeviceWaitIdle(gpu) == kLost);
    CHECK(vkGetFenceStatus(gpu, fence) == kLost);
    CHECK(vkQueueSubmit(gpu.queue(), 1, &submit, VK_NULL_HANDLE) == kLost);
  });
}

TEST_CASE("a store to address 0x10 loses the device and not the process") {
  const ProcessResult child = in_child_process({}, [] {
    {
      DiagnosticGpu gpu;
      const Pipeline pipeline = pointer_pipeline(gpu, "word.value = 1;");
      CHECK(gpu.try_run([&](Commands commands) {
        commands.push(pipeline, uint64_t{0x10});
        commands.dispatch(pipeline);
      }) == kLost);
      VkDeviceFaultCountsEXT counts{VK_STRUCTURE_TYPE_DEVICE_FAULT_COUNTS_EXT};
      VK_CHECK(VK_FUNCTION(gpu, vkGetDeviceFaultInfoEXT)(gpu, &counts, nullptr));
      REQUIRE(counts.addressInfoCount == 1);
      VkDeviceFaultAddressInfoEXT address{};
      VkDeviceFaultInfoEXT info{.sType = VK_STRUCTURE_TYPE_DEVICE_FAULT_INFO_EXT, .pAddressInfos = &address};
      VK_CHECK(VK_FUNCTION(gpu, vkGetDeviceFaultInfoEXT)(gpu, &counts, &info));
      CHECK(address.addressType == VK_DEVICE_FAULT_ADDRESS_TYPE_WRITE_INVALID_EXT);
      CHECK(address.reportedAddress == 0x10);
      CHECK(contains(info.description, "invalid write"));
    }
    check_new_device_works();
  });
  CHECK(contains(child.errors, "wrote 4 bytes at address 0x10"));
}

TEST_CASE("a load from memory that has been freed is caught") {
  in_child_process({}, [] {
    DiagnosticGpu gpu;
    const VkMemoryAllocateFlagsInfo flags{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO, nullptr,
                                          VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
    const VkMemoryAllocateInfo allocation{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, &flags, 256, 0};
    VkDeviceMemory memory = VK_NULL_HANDLE;
    VK_CHECK(vkAllocateMemory(gpu, &allocation, nullptr, &memory));
    const VkBuffer buffer = gpu.create(vkCreateBuffer, vkDestroyBuffer,
                                       {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                        .size = 256,
                                        .usage = VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT});
    VK_CHECK(vkBindBufferMemory(gpu, buffer, memory, 0));
    const VkBufferDeviceAddressInfo which{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr, buffer};
    const VkDeviceAddress address = vkGetBufferDeviceAddress(gpu, &which) + 16;
    const Pipeline pipeline = pointer_pipeline(gpu, "result = word.value;");
    const VkCommandBuffer work = gpu.record([&](Commands commands) {
      commands.push(pipeline, address);
      commands.dispatch(pipeline);
    });
    CHECK(gpu.submit(work) == VK_SUCCESS);
    vkFreeMemory(gpu, memory, nullptr);
    CHECK(gpu.submit(work) == kLost);
    const VkDeviceFaultInfoKHR report = gpu.fault_report();
    CHECK(report.faultAddressInfo.addressType == VK_DEVICE_FAULT_ADDRESS_TYPE_READ_INVALID_KHR);
    CHECK(report.faultAddressInfo.reportedAddress == address);
  });
}

TEST_CASE("a loop of a million rounds runs to its end") {
  Gpu gpu;
  const Buffer state = gpu.buffer(std::vector<uint32_t>{1'000'000, 1});
  gpu.compute(R"(
    layout(binding = 0) buffer State { uint rounds; uint value; };
    void main() { uint x = value; for (uint i = 0; i < rounds; ++i) x = x * 1664525 + i; value = x; })",
              {state});
  uint32_t expected = 1;
  for (uint32_t i = 0; i < 1'000'000; ++i) expected = expected * 1664525 + i;
  CHECK(state.read<uint32_t>().at(1) == expected);
}

TEST_CASE("a job far longer than the timeout survives as long as its workgroups end") {
  const ProcessResult child = in_child_process(kShortTimeout, [] {
    Gpu gpu({.extensions = {VK_KHR_SHADER_CLOCK_EXTENSION_NAME}, .validate = false});
    const Buffer count = gpu.buffer(4);
    gpu.compute(R"(
      #extension GL_EXT_shader_realtime_clock : require
      layout(binding = 0) buffer Count { uint count; };
      void main() {
        uint64_t start = clockRealtimeEXT();
        while (clockRealtimeEXT() < start + 1000000) {}
        atomicAdd(count, 1);
      })",
                {count}, 600);
    CHECK(count.read<uint32_t>().at(0) == 600);
  });
  CHECK(child.errors.empty());
}

TEST_CASE("the bounds check names the binding, offset and source line, unless robustness covers the access") {
  const std::string report = in_child_process({"SCORIA_CHECK=bounds"}, [] { read_past_end(false); }).errors;
  CAPTURE(report);
  CHECK(contains(report, "compute shader read 4 bytes at offset 40 of set 0, binding 1, whose range is 40 bytes"));
  CHECK(contains(report, "copy.comp:6: copy[gl_LocalInvocationIndex] = words"));
  CHECK(in_child_process({"SCORIA_CHECK=bounds"}, [] { read_past_end(true); }).errors.empty());
}

}  // namespace scoria::test
