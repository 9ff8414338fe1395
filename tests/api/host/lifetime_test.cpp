#include <dlfcn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <cstdlib>

#include "api/harness.h"
#include "api/host/mixed_work.h"
#include "api/host/process_state.h"

namespace scoria::test {
namespace {

Spirv storing_through_a_pointer() {
  return compute_shader(R"(
    layout(buffer_reference) buffer Word { uint value; };
    layout(push_constant) uniform Push { Word word; bool spin; };
    void main() { while (spin) {} word.value = 1; })");
}

struct Push {
  uint64_t address;
  uint64_t spin;
};

}  // namespace

TEST_CASE("a thousand instances and devices leave no memory, thread or descriptor behind") {
  in_child_process({"SCORIA_THREADS=3", "SCORIA_TIER=interp"}, [] {
    const MixedWork work;
    const auto cycle = [&](uint32_t count) {
      for (uint32_t i = 0; i < count; ++i) {
        Device device;
        if (i % 10 == 0) REQUIRE(work.run(device, i));
        device.run([](Commands) {});
      }
    };
    cycle(50);
    const size_t threads = thread_count();
    const size_t descriptors = descriptor_count();
    const size_t heap = heap_bytes_in_use();
    const size_t resident = resident_bytes();
    cycle(1000);
    CHECK(thread_count() <= threads + 2);
    CHECK(descriptor_count() == descriptors);
    CHECK(heap_bytes_in_use() < heap + 32'000);
    // A sanitizer holds freed memory back, and looks for leaks itself.
    if (!kSanitized) CHECK(resident_bytes() < resident + 4'000'000);
  });
}

TEST_CASE("the driver can be closed and opened again") {
  in_child_process({"SCORIA_TIER=jit"}, [] {
    for (uint32_t round = 1; round <= 3; ++round) {
      void* library = dlopen(build_path("icd/libvulkan_scoria.so").c_str(), RTLD_NOW);
      REQUIRE(library != nullptr);
      {
        Device device;
        CHECK(MixedWork().run(device, round));
      }
      CHECK(dlclose(library) == 0);
    }
  });
}

TEST_CASE("a process can exit while its device is busy") {
  const ProcessResult child = in_child_process({}, [] {
    static auto* const device = new Device();
    const Pipeline pipeline = device->compute_pipeline({.shader = storing_through_a_pointer()});
    const VkCommandBuffer endless = device->record([&](Commands commands) {
      commands.push(pipeline, Push{0, 1});
      commands.dispatch(pipeline, 64);
    });
    const VkSubmitInfo submit{
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &endless};
    const VkFence fence = device->fence();
    VK_CHECK(vkQueueSubmit(device->queue(), 1, &submit, fence));
    CHECK(vkWaitForFences(*device, 1, &fence, VK_TRUE, 20'000'000) == VK_TIMEOUT);
  });
  CHECK(child.errors.empty());
}

TEST_CASE("an exit handler can use and destroy a device after the driver's libraries have run theirs") {
  const char* const setting = GENERATE("USE_BEFORE_EXIT=1", "USE_BEFORE_EXIT");
  const ProcessResult child = in_child_process({"SCORIA_THREADS=3", setting}, [] {
    static const MixedWork* work = nullptr;
    static Device* device = nullptr;
    // Handlers run in reverse order, and the driver is not loaded yet.
    const int refused = std::atexit([] {
      if (!work->run(*device, 2)) _exit(1);
      delete device;
    });
    REQUIRE(refused == 0);
    work = new MixedWork();
    device = new Device();
    if (std::getenv("USE_BEFORE_EXIT") != nullptr) REQUIRE(work->run(*device, 1));
  });
  CHECK(child.errors.empty());
}

TEST_CASE("a child forked after the device is destroyed can create its own") {
  in_child_process({"SCORIA_THREADS=3"}, [] {
    const MixedWork work;
    const auto works = [&](uint32_t number) {
      Device device;
      return work.run(device, number);
    };
    REQUIRE(works(1));
    const pid_t child = fork();
    if (child == 0) _exit(works(2) ? 0 : 1);
    int status = -1;
    waitpid(child, &status, 0);
    CHECK(status == 0);
    CHECK(works(3));
  });
}

// SOAK_SECONDS sets its length.
TEST_CASE("mixed work between device losses stays right, in flat memory", "[soak]") {
  const ProcessResult child = in_child_process({"SCORIA_TIMEOUT_MS=200"}, [] {
    const char* length = std::getenv("SOAK_SECONDS");
    const auto end = std::chrono::steady_clock::now() + std::chrono::seconds(length ? std::stoi(length) : 0);
    const MixedWork work;
    const Spirv faulty = storing_through_a_pointer();
    std::vector<size_t> resident;
    for (uint32_t round = 0; round < 12 || std::chrono::steady_clock::now() < end; ++round) {
      Device device;
      for (uint32_t step = 0; step < 4; ++step) REQUIRE(work.run(device, round * 4 + step));
      const Pipeline pipeline = device.compute_pipeline({.shader = faulty});
      REQUIRE(device.try_run([&](Commands commands) {
        commands.push(pipeline, Push{0x10, round % 16 == 1});
        commands.dispatch(pipeline, 8);
      }) == VK_ERROR_DEVICE_LOST);
      resident.push_back(resident_bytes());
    }
    const size_t halfway = resident[resident.size() / 2];
    if (!kSanitized) CHECK(resident.back() < halfway + 8'000'000);
    return std::to_string(resident.size()) + " losses; resident kB halfway " + std::to_string(halfway / 1000) +
           ", at the end " + std::to_string(resident.back() / 1000);
  });
  SUCCEED(child.output);
}

}  // namespace scoria::test
