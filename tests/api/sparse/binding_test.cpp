// vkQueueBindSparse: what a bind does to memory, when it happens, and what it may run out of.

#include <sys/mman.h>
#include <unistd.h>

#include <filesystem>

#include "api/host/resource_limit.h"
#include "api/sparse/sparse_buffer.h"

namespace scoria::test {
namespace {

std::span<uint32_t> map_words(Gpu& gpu, VkDeviceMemory memory, uint32_t blocks) {
  void* data = nullptr;
  VK_CHECK(vkMapMemory(gpu, memory, 0, VK_WHOLE_SIZE, 0, &data));
  return {static_cast<uint32_t*>(data), size_t{blocks} * kBlockWords};
}

// Without waiting. A null semaphore is left out.
void submit(VkQueue queue, VkCommandBuffer commands, VkSemaphore wait, VkSemaphore signal) {
  const uint64_t one = 1;
  const VkPipelineStageFlags stages = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
  const uint32_t waits = wait != VK_NULL_HANDLE ? 1 : 0;
  const uint32_t signals = signal != VK_NULL_HANDLE ? 1 : 0;
  const VkTimelineSemaphoreSubmitInfo values{
      VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO, nullptr, waits, &one, signals, &one};
  const VkSubmitInfo info{
      VK_STRUCTURE_TYPE_SUBMIT_INFO, &values, waits, &wait, &stages, 1, &commands, signals, &signal};
  VK_CHECK(vkQueueSubmit(queue, 1, &info, VK_NULL_HANDLE));
}

void submit_bind(VkQueue queue, const Buffer& buffer, const VkSparseMemoryBind& bind, VkSemaphore wait,
                 VkSemaphore signal, VkFence fence = VK_NULL_HANDLE) {
  const uint64_t one = 1;
  const uint32_t waits = wait != VK_NULL_HANDLE ? 1 : 0;
  const VkTimelineSemaphoreSubmitInfo values{
      VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO, nullptr, waits, &one, 1, &one};
  const VkSparseBufferMemoryBindInfo binds{buffer, 1, &bind};
  const VkBindSparseInfo info{
      VK_STRUCTURE_TYPE_BIND_SPARSE_INFO, &values, waits, &wait, 1, &binds, 0, nullptr, 0, nullptr, 1, &signal};
  VK_CHECK(vkQueueBindSparse(queue, 1, &info, fence));
}

// Uses up the process's mappings, but for that many.
void leave_mappings(size_t limit, size_t left) {
  const auto page_bytes = static_cast<size_t>(getpagesize());
  const size_t count = limit - left - std::ranges::count(read_file("/proc/self/maps"), '\n');
  auto* pages = static_cast<char*>(mmap(nullptr, count * page_bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  REQUIRE(pages != MAP_FAILED);
  for (size_t page = 0; page < count; page += 2) mprotect(pages + page * page_bytes, page_bytes, PROT_READ);
}

}  // namespace

TEST_CASE("blocks of a sparse buffer are bound, aliased, moved and unbound") {
  Gpu gpu;
  const Buffer buffer = sparse_buffer(gpu, 5);
  VkMemoryRequirements requirements;
  vkGetBufferMemoryRequirements(gpu, buffer, &requirements);
  CHECK((requirements.size == 5 * kBlockBytes && requirements.alignment == kBlockBytes));

  VkDeviceMemory large = block_memory(gpu, 3);
  VkDeviceMemory small = block_memory(gpu, 1);
  VK_CHECK(bind_blocks(gpu, buffer, {block_bind(0, large, 1, 2), block_bind(3, small), block_bind(4, large, 1)}));
  for (uint32_t block = 0; block < 4; ++block) fill_block(gpu, buffer, block, 10 + block);
  CHECK(read_blocks(gpu, buffer) == Words{10, 11, 0, 13, 10});
  VK_CHECK(bind_blocks(gpu, buffer, {block_bind(0, small), block_bind(1, {}), block_bind(2, large, 2)}));
  CHECK(read_blocks(gpu, buffer) == Words{13, 0, 11, 13, 10});
  CHECK(map_words(gpu, large, 3)[2 * kBlockWords] == 11);
}

TEST_CASE("memory that is mapped before a sparse bind keeps its address and contents") {
  Gpu gpu;
  const Buffer buffer = sparse_buffer(gpu, 1);
  // From the heap, from a mapping of its own, and from huge pages.
  for (const uint32_t blocks : {1, 3, 33}) {
    INFO(blocks);
    VkDeviceMemory memory = block_memory(gpu, blocks);
    const std::span<uint32_t> words = map_words(gpu, memory, blocks);
    std::ranges::fill(words, 7);
    VK_CHECK(bind_blocks(gpu, buffer, {block_bind(0, memory, blocks / 2)}));
    CHECK(read_blocks(gpu, buffer) == Words{7});
    fill_block(gpu, buffer, 0, 8);
    CHECK(words[blocks / 2 * kBlockWords] == 8);
    CHECK(std::ranges::count(words, 7) == (blocks - 1) * kBlockWords);
    std::ranges::fill(words, 9);
    CHECK(read_blocks(gpu, buffer) == Words{9});
  }
}

TEST_CASE("a sparse bind waits for its semaphores, and then signals its own and its fence") {
  Gpu gpu({.validate = false});  // the layer cannot follow a wait that comes before its signal
  const Buffer ordinary = gpu.buffer(kBlockBytes);
  const Buffer sparse = sparse_buffer(gpu, 1);
  const Buffer result = gpu.buffer(kBlockBytes);
  VkSemaphore start = gpu.semaphore(VK_SEMAPHORE_TYPE_TIMELINE);
  VkSemaphore filled = gpu.semaphore(VK_SEMAPHORE_TYPE_TIMELINE);
  VkSemaphore bound = gpu.semaphore(VK_SEMAPHORE_TYPE_TIMELINE);
  VkFence fence = gpu.fence();
  const VkBufferCopy region{0, 0, kBlockBytes};
  submit(gpu.queue(0), gpu.record([&](Commands c) { vkCmdFillBuffer(c, ordinary, 0, kBlockBytes, 5); }), start, filled);
  submit_bind(gpu.queue(1), sparse, block_bind(0, ordinary.memory), filled, bound, fence);
  submit(gpu.queue(2), gpu.record([&](Commands c) { vkCmdCopyBuffer(c, sparse, result, 1, &region); }, 2), bound, {});
  CHECK(vkWaitForFences(gpu, 1, &fence, VK_TRUE, 1'000'000) == VK_TIMEOUT);

  const VkSemaphoreSignalInfo signal{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, start, 1};
  VK_CHECK(vkSignalSemaphore(gpu, &signal));
  VK_CHECK(vkWaitForFences(gpu, 1, &fence, VK_TRUE, UINT64_MAX));
  VK_CHECK(vkDeviceWaitIdle(gpu));
  CHECK(std::ranges::count(result.span<uint32_t>(), 5) == kBlockWords);
}

TEST_CASE("a sparse bind is in the trace, and its semaphores order work for the hazard check") {
  const TemporaryFolder folder;
  const std::string path = folder / "trace.json";
  const ProcessResult child = in_child_process({"SCORIA_CHECK=hazards", "SCORIA_TRACE=" + path}, [] {
    Gpu gpu({.validate = false});
    const Buffer sparse = sparse_buffer(gpu, 2);
    const Buffer ordinary = gpu.buffer(16);
    const Recorder fill = [&](Commands commands) { vkCmdFillBuffer(commands, ordinary, 0, 16, 1); };
    const Recorder update = [&](Commands commands) { vkCmdUpdateBuffer(commands, ordinary, 0, 4, "abc"); };
    for (const bool waits : {true, false}) {
      VkSemaphore written = gpu.semaphore();
      VkSemaphore bound = gpu.semaphore();
      submit(gpu.queue(0), gpu.record(fill), {}, written);
      submit_bind(gpu.queue(1), sparse, block_bind(0, block_memory(gpu, 2), 0, 2), waits ? written : VK_NULL_HANDLE,
                  bound);
      submit(gpu.queue(2), gpu.record(update, 2), bound, {});
      VK_CHECK(vkDeviceWaitIdle(gpu));
      if (waits) std::fputs("ordered\n", stderr);
    }
  });
  CHECK(child.errors.starts_with("ordered\n"));
  CHECK(contains(child.errors, "check hazards:"));
  const std::string trace = read_file(path);
  CHECK((contains(trace, "vkQueueBindSparse") && contains(trace, "bound_bytes") && contains(trace, "131072")));
}

TEST_CASE("sparse memory needs no file") {
  in_child_process({}, [] {
    Gpu gpu({.validate = false});
    const auto count_files = [] { return std::ranges::distance(std::filesystem::directory_iterator("/proc/self/fd")); };
    const Buffer buffer = sparse_buffer(gpu, 1);
    CHECK(read_blocks(gpu, buffer) == Words{0});
    const auto files = count_files();
    const ResourceLimit file_size(RLIMIT_FSIZE, 4096);
    VK_CHECK(bind_blocks(gpu, buffer, {block_bind(0, block_memory(gpu, 100), 99)}));
    fill_block(gpu, buffer, 0, 3);
    CHECK(read_blocks(gpu, buffer) == Words{3});
    CHECK(count_files() == files);
  });
}

TEST_CASE("a bind for which the process has too few mappings fails, and changes nothing", "[unsanitized]") {
  // Using up a much higher limit would take too long.
  if (std::stoul(read_file("/proc/sys/vm/max_map_count")) > 1U << 21) return;
  const ProcessResult child = in_child_process({}, [] {
    constexpr uint32_t kBlocks = 4000;
    Gpu gpu({.validate = false});
    const size_t limit = std::stoul(read_file("/proc/sys/vm/max_map_count"));
    leave_mappings(limit, limit / 16 + kBlocks / 2);
    const Buffer buffer = sparse_buffer(gpu, kBlocks);
    VkDeviceMemory memory = block_memory(gpu, 1);
    std::vector<VkSparseMemoryBind> binds(kBlocks);
    for (uint32_t block = 0; block < kBlocks; ++block) binds[block] = block_bind(block, memory);
    CHECK(bind_blocks(gpu, buffer, binds) == VK_ERROR_OUT_OF_DEVICE_MEMORY);
    const Buffer start{.handle = buffer, .size_bytes = 2 * kBlockBytes};
    fill_block(gpu, buffer, 0, 1);
    CHECK(read_blocks(gpu, start) == Words{0, 0});

    // What is bound already can be bound again, and unbinding makes room.
    const std::vector first(binds.begin(), binds.begin() + kBlocks / 3);
    const std::vector last(binds.end() - kBlocks / 3, binds.end());
    CHECK(bind_blocks(gpu, buffer, first) == VK_SUCCESS);
    CHECK(bind_blocks(gpu, buffer, first) == VK_SUCCESS);
    fill_block(gpu, buffer, 0, 1);
    CHECK(read_blocks(gpu, start) == Words{1, 1});
    CHECK(bind_blocks(gpu, buffer, last) == VK_ERROR_OUT_OF_DEVICE_MEMORY);
    CHECK(bind_blocks(gpu, buffer, {block_bind(0, {}, 0, kBlocks)}) == VK_SUCCESS);
    CHECK(bind_blocks(gpu, buffer, last) == VK_SUCCESS);
  });
  CHECK(contains(child.errors, "vm.max_map_count"));
}

TEST_CASE("a sparse bind outside its resource or its memory is refused") {
  const ProcessResult child = in_child_process({}, [] {
    Gpu gpu({.validate = false});
    const Buffer buffer = sparse_buffer(gpu, 2);
    VkDeviceMemory memory = block_memory(gpu, 4);
    for (const VkSparseMemoryBind& bind : {block_bind(1, memory, 0, 2),
                                           block_bind(0, memory, 3, 2),
                                           VkSparseMemoryBind{4096, kBlockBytes, memory},
                                           {0, VK_WHOLE_SIZE}}) {
      CHECK(bind_blocks(gpu, buffer, {bind}) == VK_ERROR_UNKNOWN);
    }
    CHECK(bind_blocks(gpu, gpu.buffer(kBlockBytes), {block_bind(0, memory)}) == VK_ERROR_UNKNOWN);
    CHECK(vkBindBufferMemory(gpu, buffer, memory, 0) == VK_ERROR_UNKNOWN);

    const Image image = gpu.image({.width = 128, .height = 128, .levels = 2, .flags = kSparseImage});
    const VkImageSubresource top{VK_IMAGE_ASPECT_COLOR_BIT};
    for (const VkSparseImageMemoryBind& bind : {VkSparseImageMemoryBind{top, {}, {129, 128, 1}, memory},
                                                {top, {-128, 0, 0}, {128, 128, 1}, memory},
                                                {{top.aspectMask, 1}, {}, {64, 64, 1}, memory}}) {
      const VkSparseImageMemoryBindInfo info{image, 1, &bind};
      CHECK(bind_sparse(gpu, {.imageBindCount = 1, .pImageBinds = &info}) == VK_ERROR_UNKNOWN);
    }
    CHECK(read_blocks(gpu, buffer) == Words{0, 0});
  });
  for (const char* reason : {"not inside a sparse resource", "not inside an allocation", "multiples of 65536",
                             "not created for sparse binding", "not sparse blocks", "mip tail"}) {
    CHECK(contains(child.errors, reason));
  }
}

}  // namespace scoria::test
