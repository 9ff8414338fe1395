#include <array>
#include <cstdlib>

#include "api/harness.h"
#include "api/harness/extended_gpu.h"

namespace scoria::test {
namespace {

using Words = std::vector<uint32_t>;

// Allocation callbacks that count the blocks which are in use.
struct CountingAllocator {
  static void* allocate(void* user, size_t size_bytes, size_t alignment, VkSystemAllocationScope) {
    ++static_cast<CountingAllocator*>(user)->blocks;
    return std::aligned_alloc(alignment, (size_bytes + alignment - 1) / alignment * alignment);
  }
  static void* reallocate(void*, void*, size_t, size_t, VkSystemAllocationScope) { return nullptr; }
  static void release(void* user, void* memory) {
    if (memory != nullptr) --static_cast<CountingAllocator*>(user)->blocks;
    std::free(memory);
  }

  int blocks = 0;
  VkAllocationCallbacks callbacks{this, allocate, reallocate, release};
};

struct TwoCommandBuffers {
  TwoCommandBuffers() {
    const VkCommandPoolCreateInfo info{VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, nullptr,
                                       VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT};
    VK_CHECK(vkCreateCommandPool(gpu, &info, &allocator.callbacks, &pool));
    const VkCommandBufferAllocateInfo request{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pool,
                                              VK_COMMAND_BUFFER_LEVEL_PRIMARY, 2};
    VK_CHECK(vkAllocateCommandBuffers(gpu, &request, buffers.data()));
  }
  ~TwoCommandBuffers() {
    vkDestroyCommandPool(gpu, pool, &allocator.callbacks);
    CHECK(allocator.blocks == 0);
  }

  // The command buffer will set one word of `target` to 1.
  void record(VkCommandBuffer commands, uint32_t word) {
    const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    VK_CHECK(vkBeginCommandBuffer(commands, &begin));
    vkCmdSetDeviceMask(commands, 1);
    vkCmdFillBuffer(commands, target, word * 4, 4, 1);
    Commands(commands).barrier();
    VK_CHECK(vkEndCommandBuffer(commands));
  }

  Words run_both() {
    std::ranges::fill(target.span<uint32_t>(), 0);
    for (const VkCommandBuffer commands : buffers) VK_CHECK(gpu.submit(commands));
    return target.read<uint32_t>();
  }

  CountingAllocator allocator;
  Gpu gpu;
  Buffer target = gpu.buffer(16);
  VkCommandPool pool = VK_NULL_HANDLE;
  std::array<VkCommandBuffer, 2> buffers{};
};

}  // namespace

TEST_CASE_METHOD(TwoCommandBuffers, "a reset forgets one command buffer's commands, or those of a whole pool") {
  record(buffers[0], 0);
  record(buffers[1], 1);
  vkTrimCommandPool(gpu, pool, 0);
  CHECK(run_both() == Words{1, 1, 0, 0});

  VK_CHECK(vkResetCommandBuffer(buffers[0], 0));
  record(buffers[0], 2);
  CHECK(run_both() == Words{0, 1, 1, 0});

  VK_CHECK(vkResetCommandPool(gpu, pool, 0));
  record(buffers[0], 0);
  record(buffers[1], 3);
  CHECK(run_both() == Words{1, 0, 0, 1});
}

TEST_CASE_METHOD(TwoCommandBuffers, "a reset keeps the memory of the recording, unless it is asked to release it") {
  const int when_empty = allocator.blocks;
  record(buffers[0], 0);
  const int with_one = allocator.blocks;
  record(buffers[1], 1);
  const int with_both = allocator.blocks;
  REQUIRE(with_one > when_empty);

  VK_CHECK(vkResetCommandPool(gpu, pool, 0));
  VK_CHECK(vkResetCommandBuffer(buffers[0], 0));
  CHECK(allocator.blocks == with_both);
  VK_CHECK(vkResetCommandBuffer(buffers[1], VK_COMMAND_BUFFER_RESET_RELEASE_RESOURCES_BIT));
  CHECK(allocator.blocks == with_one);
  VK_CHECK(vkResetCommandPool(gpu, pool, VK_COMMAND_POOL_RESET_RELEASE_RESOURCES_BIT));
  CHECK(allocator.blocks == when_empty);
}

TEST_CASE("nested secondary command buffers run in place, as often as they are named") {
  ExtendedGpu gpu(
      {{"VK_EXT_nested_command_buffer", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_NESTED_COMMAND_BUFFER_FEATURES_EXT}},
      Validate::No);
  const Buffer number = gpu.buffer(4);
  const Pipeline pipeline = gpu.compute_pipeline({compute_shader(R"(
    layout(push_constant) uniform Digit { uint digit; };
    layout(binding = 0) buffer Number { uint number; };
    void main() { number = 10 * number + digit; })"),
                                                  {number}});
  const auto append = [&](Commands commands, uint32_t digit) {
    commands.push(pipeline, digit);
    commands.dispatch(pipeline);
    commands.barrier();
  };
  const VkCommandBuffer inner = gpu.record_secondary([&](Commands commands) { append(commands, 3); });
  const VkCommandBuffer outer = gpu.record_secondary([&](Commands commands) {
    append(commands, 2);
    vkCmdExecuteCommands(commands, 1, &inner);
    append(commands, 4);
  });
  gpu.run([&](Commands commands) {
    const std::array secondaries{outer, inner, outer};
    append(commands, 1);
    vkCmdExecuteCommands(commands, 3, secondaries.data());
    append(commands, 5);
  });
  CHECK(number.read<uint32_t>()[0] == 1'234'3'234'5);
}

TEST_CASE("vkCmdResetQueryPool makes just its queries unavailable, in its place among the commands") {
  Gpu gpu;
  const VkQueryPool pool = gpu.query_pool(VK_QUERY_TYPE_OCCLUSION, 3);
  const Buffer results = gpu.buffer(3 * 8);
  gpu.run([&](Commands commands) {
    const auto empty_query = [&](uint32_t query) {
      vkCmdBeginQuery(commands, pool, query, 0);
      vkCmdEndQuery(commands, pool, query);
    };
    for (uint32_t query = 0; query < 3; ++query) empty_query(query);
    vkCmdResetQueryPool(commands, pool, 1, 2);
    empty_query(2);
  });
  CHECK(vkGetQueryPoolResults(gpu, pool, 0, 3, results.size_bytes, results.data, 8,
                              VK_QUERY_RESULT_WITH_AVAILABILITY_BIT) == VK_NOT_READY);
  CHECK(results.read<uint32_t>() == Words{0, 1, 0, 0, 0, 1});
}

}  // namespace scoria::test
