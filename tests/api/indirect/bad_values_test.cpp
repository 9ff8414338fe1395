// Addresses, indices and sizes that are wrong: in device memory, or as the arguments of a command.

#include <functional>
#include <string>

#include "api/indirect/indirect_gpu.h"

namespace scoria::test {
namespace {

constexpr VkDeviceAddress kNowhere = 0x1000;

// The second of two generated draws is spoilt.
void draw_with(IndirectGpu& gpu, const std::function<void(DrawSequence&)>& spoil,
               const std::function<void(VkGeneratedCommandsInfoEXT&)>& spoil_arguments = {}) {
  const Pipeline pipeline = gpu.graphics_pipeline(IndirectGpu::point_info(1));
  const VkDeviceAddress numbers = gpu.column_numbers().address;
  const Buffer sequences = gpu.buffer(std::vector<DrawSequence>(2, {0, 0, {numbers, 64, 4}, numbers, 64}));
  GeneratedCommandsInfo info = draw_info({pipeline}, sequences);
  info.unwritten_elements = 1;
  if (spoil) spoil(sequences.span<DrawSequence>()[1]);
  GeneratedCommands generated(gpu, info);
  if (spoil_arguments) spoil_arguments(generated.arguments());
  gpu.draw_row(pipeline, [&](Commands commands) {
    vkCmdDraw(commands, 1, 1, 0, 0);
    generated.execute(commands);
  });
}

void draw_counted(IndirectGpu& gpu, uint32_t stride_bytes) {
  const Pipeline pipeline = gpu.graphics_pipeline(IndirectGpu::point_info(1));
  const GeneratedCommands generated(
      gpu, {.stages = kDrawStages,
            .tokens = {{GPU_TOKEN(DRAW_COUNT)}},
            .stride_bytes = 16,
            .pipelines = {pipeline},
            .sequences = gpu.buffer<VkDrawIndirectCountIndirectCommandEXT>({{gpu.buffer(32).address, stride_bytes, 2}}),
            .max_draw_count = 2});
  gpu.draw_row(pipeline, [&](Commands commands) { generated.execute(commands); });
}

void copy_with(IndirectGpu& gpu, const std::function<void(VkCopyMemoryIndirectCommandKHR&)>& spoil) {
  std::vector<VkCopyMemoryIndirectCommandKHR> regions(3, {gpu.buffer(16).address, gpu.buffer(16).address, 16});
  spoil(regions[1]);
  gpu.run([&](Commands commands) { copy_indirectly(gpu, commands, gpu.buffer(regions)); });
}

void copy_to_image(IndirectGpu& gpu, int32_t x, uint32_t row_length) {
  const VkImageSubresourceLayers layers{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
  const Buffer regions = gpu.buffer<VkCopyMemoryToImageIndirectCommandKHR>(
      {{gpu.buffer(16).address, row_length, 0, layers, {x, 0, 0}, {2, 2, 1}}});
  const VkCopyMemoryToImageIndirectInfoKHR info{.sType = VK_STRUCTURE_TYPE_COPY_MEMORY_TO_IMAGE_INDIRECT_INFO_KHR,
                                                .copyCount = 1,
                                                .copyAddressRange = strided(range_of(regions), regions.size_bytes),
                                                .dstImage = gpu.image({.width = 2, .height = 2}),
                                                .dstImageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                                .pImageSubresources = &layers};
  gpu.run([&](Commands commands) { VK_FUNCTION(gpu, vkCmdCopyMemoryToImageIndirectKHR)(commands, &info); });
}

void fault_in_shader(IndirectGpu& gpu) {
  const Pipeline pipeline = gpu.compute_pipeline({.shader = compute_shader(R"(
    layout(buffer_reference) buffer Word { uint value; };
    layout(push_constant) uniform Push { uint slot; };
    void main() { if (slot >= 2) Word(uint64_t(slot)).value = 1; })"),
                                                  .next = &kIndirectlyBindable});
  const GeneratedCommands generated(gpu, dispatch_info({pipeline}, gpu.buffer(std::vector<DispatchSequence>(5))));
  gpu.run([&](Commands commands) {
    commands.bind(pipeline);
    generated.execute(commands);
  });
}

struct Loss {
  const char* reason;
  const char* command;
  void (*run)(IndirectGpu& gpu);
};

constexpr const char* kSecondSequence =
    "vkCmdExecuteGeneratedCommandsEXT, draw number 2 in its command buffer, sequence 1\n";
constexpr const char* kSecondRegion = "vkCmdCopyMemoryIndirectKHR, transfer number 1 in its command buffer, region 1\n";

// clang-format off
#define SEQUENCE_WITH(...) [](IndirectGpu& gpu) { draw_with(gpu, [](DrawSequence& s) { __VA_ARGS__; }); }
#define ARGUMENTS_WITH(...) [](IndirectGpu& gpu) { draw_with(gpu, {}, [](VkGeneratedCommandsInfoEXT& a) { __VA_ARGS__; }); }
#define REGION_WITH(...) [](IndirectGpu& gpu) { copy_with(gpu, [](VkCopyMemoryIndirectCommandKHR& r) { __VA_ARGS__; }); }
constexpr Loss kLosses[] = {
    {"index 4294967295 is past the end of an execution set of 2 pipelines", kSecondSequence, SEQUENCE_WITH(s.pipeline = ~0U)},
    {"index 1 of the execution set was never written", kSecondSequence, SEQUENCE_WITH(s.pipeline = 1)},
    {"invalid read: the vertex buffer, 64 bytes at address 0x1000,", kSecondSequence, SEQUENCE_WITH(s.vertices.bufferAddress = kNowhere)},
    {"invalid read: the index buffer, 64 bytes at address 0x1000,", kSecondSequence, SEQUENCE_WITH(s.indices = kNowhere)},
    {"is no multiple of 4", kSecondSequence, SEQUENCE_WITH(s.indices += 2)},
    {"index type 42 cannot be drawn with", kSecondSequence, SEQUENCE_WITH(s.index_type = 42)},
    {"a vertex stride of 70000 bytes", kSecondSequence, SEQUENCE_WITH(s.vertices.stride = 70'000)},
    {"past the 100 bytes of indirectAddressSize", kSecondSequence, ARGUMENTS_WITH(a.indirectAddressSize = 100)},
    {"invalid read: the sequence, 60 bytes", "sequence 2\n", ARGUMENTS_WITH(a.indirectAddressSize = ~0U; a.maxSequenceCount = ~0U)},
    {"invalid read: the sequence count, 4 bytes", "draw number 2 in its command buffer\n", ARGUMENTS_WITH(a.sequenceCountAddress = kNowhere)},
    {"invalid read: the array of draws, 1048592 bytes", "sequence 0\n", [](IndirectGpu& gpu) { draw_counted(gpu, 1 << 20); }},
    {"invalid write: the compute shader wrote 4 bytes at address 0x2,", "dispatch number 1 in its command buffer, sequence 2\n", fault_in_shader},
    {"invalid read: the source, 16 bytes at address 0x0,", kSecondRegion, REGION_WITH(r.srcAddress = 0)},
    {"invalid write: the destination, 16 bytes", kSecondRegion, REGION_WITH(r.dstAddress += 4)},
    {"18446744073709551612 bytes", kSecondRegion, REGION_WITH(r.size = ~3ULL)},
    {"is not inside a mip level", "region 0\n", [](IndirectGpu& gpu) { copy_to_image(gpu, -1, 0); }},
    {"invalid read: the source, 4008 bytes", "region 0\n", [](IndirectGpu& gpu) { copy_to_image(gpu, 0, 1000); }},
};
// clang-format on

VkResult result_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const VulkanError& error) {
    return error.result();
  }
  return VK_SUCCESS;
}

}  // namespace

TEST_CASE("a bad value in device memory loses the device, with a report that says which") {
  const ProcessResult child = in_child_process({}, [] {
    for (const Loss& loss : kLosses) {
      INFO(loss.reason);
      IndirectGpu gpu({{"VK_EXT_device_fault"}});
      CHECK(result_of([&] { loss.run(gpu); }) == VK_ERROR_DEVICE_LOST);
      VkDeviceFaultCountsEXT counts{VK_STRUCTURE_TYPE_DEVICE_FAULT_COUNTS_EXT};
      VK_CHECK(VK_FUNCTION(gpu, vkGetDeviceFaultInfoEXT)(gpu, &counts, nullptr));
      if (contains(loss.reason, "invalid")) CHECK(counts.addressInfoCount == 1);
    }
  });
  const std::string opening = "device lost: ";
  size_t start = child.errors.find(opening);
  for (const Loss& loss : kLosses) {
    REQUIRE(start != std::string::npos);
    const size_t end = child.errors.find(opening, start + 1);
    CHECK_THAT(child.errors.substr(start, end - start), Catch::Contains(loss.reason) && Catch::Contains(loss.command));
    start = end;
  }
}

TEST_CASE("generated buffers end with their memory, and an empty sequence is not looked at") {
  IndirectGpu gpu;
  const Pipeline pipeline = gpu.graphics_pipeline(IndirectGpu::point_info(1));
  const VkDeviceAddress numbers = gpu.column_numbers().address;
  // What lies outside a buffer reads as zero, so each point is in the column of its shift.
  const Buffer sequences =
      gpu.buffer<DrawSequence>({{0, 3, {numbers, ~0U, 4}, numbers, 64, VK_INDEX_TYPE_UINT32, {1, 1, 0, 1 << 28, 0}},
                                {0, 5, {numbers, 64, 4}, numbers, ~0U, VK_INDEX_TYPE_UINT32, {1, 1, 1 << 28, 0, 0}},
                                {0, 7, {0, 64, 4}, 0, 64, 42, {1, 1, 1, 1, 0}},
                                {9, 9, {kNowhere, 64, 4}, kNowhere, 64, 9, {1, 0, 0, 0, 0}}});
  const GeneratedCommands generated(gpu, draw_info({pipeline}, sequences));
  CHECK(gpu.draw_row(pipeline, [&](Commands commands) { generated.execute(commands); }) ==
        row_with({{3, {1, 0, 0, 0}}, {5, {1, 1, 0, 0}}, {7, {1, 2, 0, 0}}}));
}

TEST_CASE("a bad address range or layout is refused when it is given") {
  const ProcessResult child = in_child_process({}, [] {
    IndirectGpu gpu;
    const Buffer buffer = gpu.buffer(16);
    const Pipeline pipeline = gpu.adding_pipeline(buffer);
    const auto refuse = [&](const Recorder& recorder) { CHECK_THROWS_AS(gpu.record(recorder), VulkanError); };
    refuse([&](Commands commands) {
      const VkDeviceAddressRangeKHR range = range_of(buffer, 4, 16);
      VK_FUNCTION(gpu, vkCmdFillMemoryKHR)(commands, &range, 0, 0);
    });
    refuse([&](Commands commands) {
      const VkDispatchIndirect2InfoKHR info{VK_STRUCTURE_TYPE_DISPATCH_INDIRECT_2_INFO_KHR, nullptr,
                                            range_of(buffer, 0, 8)};
      VK_FUNCTION(gpu, vkCmdDispatchIndirect2KHR)(commands, &info);
    });
    for (const std::vector<GeneratedToken>& tokens :
         std::vector<std::vector<GeneratedToken>>{{{GPU_TOKEN(PUSH_CONSTANT)}},
                                                  {{GPU_TOKEN(SEQUENCE_INDEX), 0, 1 << 20}, {GPU_TOKEN(DISPATCH)}},
                                                  {{GPU_TOKEN(VERTEX_BUFFER), 0, 32}, {GPU_TOKEN(DRAW)}}}) {
      CHECK_THROWS_AS(
          GeneratedCommands(gpu, {.tokens = tokens, .stride_bytes = 16, .pipelines = {pipeline}, .sequences = buffer}),
          VulkanError);
    }
  });
  for (const char* reason :
       {"vkCmdFillMemoryKHR: the destination, 16 bytes at address", "needs 12 bytes, and its range has 8",
        "must draw, dispatch or trace rays", "push constants from number 1048576", "vertex bindings from number 32"}) {
    CHECK_THAT(child.errors, Catch::Contains(reason));
  }
}

}  // namespace scoria::test
