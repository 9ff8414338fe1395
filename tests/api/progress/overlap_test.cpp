// Dispatches and transfers run side by side until something orders them.

#include <algorithm>

#include "api/harness.h"

namespace scoria::test {
namespace {

constexpr uint32_t kSlices = 8;
constexpr uint32_t kSliceWords = 64 * 32;
constexpr uint32_t kSliceBytes = kSliceWords * 4;

enum class Ending : uint32_t { Returns, Hangs, Faults };

// Adds `rounds` to each word of a slice, in a loop, so that the driver takes it to be worth sharing out.
struct Slices {
  struct Push {
    uint32_t first_word;
    uint32_t rounds;
    Ending ending;
  };

  Gpu gpu{{.extensions = {VK_NV_DEVICE_DIAGNOSTIC_CHECKPOINTS_EXTENSION_NAME}, .validate = false}};
  Buffer words = gpu.buffer(kSlices * kSliceBytes);
  Pipeline pipeline = gpu.compute_pipeline({.shader = compute_shader(R"(
    layout(local_size_x = 64) in;
    layout(buffer_reference) buffer Word { uint value; };
    layout(push_constant) uniform Push { uint first_word, rounds, ending; };
    layout(binding = 0) buffer Words { uint words[]; };
    void main() {
      for (uint round = 0; round < rounds || ending == 1; ++round) ++words[first_word + gl_GlobalInvocationID.x];
      Word nowhere = Word(uint64_t(8 * ending));
      if (ending == 2) nowhere.value = 1;
    })"),
                                            .bindings = {words}});

  void add(Commands commands, uint32_t slice, uint32_t rounds, Ending ending = Ending::Returns) const {
    commands.push(pipeline, Push{slice * kSliceWords, rounds, ending});
    commands.dispatch(pipeline, kSliceWords / 64);
  }

  bool holds(uint32_t slice, uint32_t value) const {
    return std::ranges::count(words.span<uint32_t>().subspan(slice * kSliceWords, kSliceWords), value) == kSliceWords;
  }
};

void check_ordering() {
  Slices slices;
  Gpu& gpu = slices.gpu;
  const VkEvent event = gpu.create(vkCreateEvent, vkDestroyEvent, {VK_STRUCTURE_TYPE_EVENT_CREATE_INFO});
  const VkQueryPool statistics =
      gpu.query_pool(VK_QUERY_TYPE_PIPELINE_STATISTICS, 1, VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT);
  const VkCommandBuffer secondary = gpu.record_secondary([&](Commands commands) { slices.add(commands, 1, 20); });
  const auto copy = [&](Commands commands, uint32_t from, uint32_t to) {
    const VkBufferCopy region{from * kSliceBytes, to * kSliceBytes, kSliceBytes};
    vkCmdCopyBuffer(commands, slices.words, slices.words, 1, &region);
  };
  gpu.run([&](Commands commands) {
    slices.add(commands, 0, 10);
    vkCmdExecuteCommands(commands, 1, &secondary);
    vkCmdFillBuffer(commands, slices.words, 2 * kSliceBytes, kSliceBytes, 300);
    commands.barrier();
    copy(commands, 0, 3);
    slices.add(commands, 2, 4);
    copy(commands, 1, 4);

    constexpr VkPipelineStageFlags kAll = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    const VkMemoryBarrier all{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, VK_ACCESS_MEMORY_WRITE_BIT,
                              VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT};
    vkCmdSetEvent(commands, event, kAll);
    vkCmdWaitEvents(commands, 1, &event, kAll, kAll, 1, &all, 0, nullptr, 0, nullptr);
    copy(commands, 2, 5);
    slices.add(commands, 3, 1);
    vkCmdBeginQuery(commands, statistics, 0, 0);
    slices.add(commands, 4, 2);
    slices.add(commands, 6, 3);
    vkCmdEndQuery(commands, statistics, 0);
    slices.add(commands, 7, 5);
  });
  const uint32_t expected[kSlices] = {10, 20, 304, 11, 22, 304, 3, 5};
  for (uint32_t slice = 0; slice < kSlices; ++slice) CHECK(slices.holds(slice, expected[slice]));
  CHECK(gpu.query_results(statistics, 1).at(0) == 2 * kSliceWords);
}

// The third dispatch and all after it go wrong, and other threads get to the later ones first.
template <Ending kThird, Ending kLater>
void lose_device() {
  Slices slices;
  Gpu& gpu = slices.gpu;
  CHECK(gpu.try_run([&](Commands commands) {
    vkCmdFillBuffer(commands, slices.words, (kSlices - 1) * kSliceBytes, kSliceBytes, 9);
    for (uint32_t slice = 0; slice < kSlices - 1; ++slice) {
      VK_FUNCTION(gpu, vkCmdSetCheckpointNV)(commands, reinterpret_cast<void*>(uintptr_t{slice} + 1));
      slices.add(commands, slice, slice < 2 ? 200 : 0, slice < 2 ? Ending::Returns : slice == 2 ? kThird : kLater);
    }
  }) == VK_ERROR_DEVICE_LOST);
  CHECK(slices.holds(kSlices - 1, 9));
  CHECK(slices.holds(0, 200));
  CHECK(slices.holds(1, 200));
  std::vector<VkCheckpointDataNV> checkpoints(2, {VK_STRUCTURE_TYPE_CHECKPOINT_DATA_NV});
  uint32_t count = 2;
  VK_FUNCTION(gpu, vkGetQueueCheckpointDataNV)(gpu.queue(), &count, checkpoints.data());
  for (const VkCheckpointDataNV& checkpoint : checkpoints)
    CHECK(reinterpret_cast<uintptr_t>(checkpoint.pCheckpointMarker) == 3);
}

}  // namespace

TEST_CASE("barriers, events and queries order dispatches and transfers that otherwise overlap") {
  in_child_process({"SCORIA_THREADS=3"}, check_ordering);
}

TEST_CASE("of overlapping dispatches that go wrong, the first is blamed, and the commands before it finish") {
  const auto report_of = [](void (*body)()) {
    return in_child_process({"SCORIA_TIMEOUT_MS=50", "SCORIA_THREADS=3"}, body).errors;
  };
  const std::string hang = report_of(lose_device<Ending::Hangs, Ending::Faults>);
  const std::string fault = report_of(lose_device<Ending::Faults, Ending::Hangs>);
  CAPTURE(hang, fault);
  CHECK(contains(hang, "timeout"));
  CHECK(contains(hang, "dispatch number 3 "));
  CHECK(contains(fault, "0x10"));
  CHECK(contains(fault, "dispatch number 3 "));
}

}  // namespace scoria::test
