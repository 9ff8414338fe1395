#include <algorithm>

#include "api/harness.h"
#include "api/harness/extended_gpu.h"

namespace scoria::test {

TEST_CASE("conditional rendering skips draws, dispatches and attachment clears, by the predicate at each execution") {
  ExtendedGpu gpu(
      {{"VK_EXT_conditional_rendering", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_CONDITIONAL_RENDERING_FEATURES_EXT}});
  const bool inverted = GENERATE(false, true);
  const Buffer predicate = gpu.buffer(8, VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT);
  const Buffer counts = gpu.buffer(8);
  const Image target = gpu.image({.width = 4});
  const Pipeline counting = gpu.compute_pipeline(
      {compute_shader("layout(binding = 0) buffer Counts { uint runs; }; void main() { atomicAdd(runs, 1); }"),
       {counts}});
  const Pipeline red =
      gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(), .fragment = color_shader("vec4(1, 0, 0, 1)")});
  const auto draw_pixel = [&](Commands commands, int32_t x) {
    const VkRect2D scissor{{x, 0}, {1, 1}};
    vkCmdSetScissor(commands, 0, 1, &scissor);
    commands.draw(red, 3);
  };
  const VkCommandBuffer recorded = gpu.record([&](Commands commands) {
    const VkConditionalRenderingBeginInfoEXT begin{VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT, nullptr,
                                                   predicate, 4,
                                                   inverted ? VkFlags{VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT} : 0};
    const VkClearAttachment green{VK_IMAGE_ASPECT_COLOR_BIT, 0, {.color = {{0, 1, 0, 1}}}};
    const VkClearRect second_pixel{{{1, 0}, {1, 1}}, 0, 1};
    VK_FUNCTION(gpu, vkCmdBeginConditionalRenderingEXT)(commands, &begin);
    commands.dispatch(counting);
    // Transfers and load operations are never skipped.
    vkCmdFillBuffer(commands, counts, 4, 4, 7);
    commands.begin_rendering({.colors = {target}, .clear_color = {{0, 0, 1, 1}}});
    draw_pixel(commands, 0);
    vkCmdClearAttachments(commands, 1, &green, 1, &second_pixel);
    commands.end_rendering();
    VK_FUNCTION(gpu, vkCmdEndConditionalRenderingEXT)(commands);
    commands.barrier();
    commands.dispatch(counting, 10);
    commands.begin_rendering({.colors = {target}, .load_op = VK_ATTACHMENT_LOAD_OP_LOAD});
    draw_pixel(commands, 3);
    commands.end_rendering();
    commands.barrier();
  });
  for (const uint32_t value : {0x8000'0000U, 0U, 0x100U}) {
    const bool runs = (value != 0) != inverted;
    std::ranges::fill(counts.span<uint32_t>(), 0);
    predicate.span<uint32_t>()[1] = value;
    REQUIRE(gpu.submit(recorded) == VK_SUCCESS);
    CHECK(counts.read<uint32_t>() == std::vector{runs ? 11U : 10U, 7U});
    CHECK(gpu.read<Rgba8>(target) == std::vector{runs ? kRed : kBlue, runs ? kGreen : kBlue, kBlue, kRed});
  }
}

TEST_CASE("a secondary command buffer inherits a condition, which an earlier command may have written") {
  ExtendedGpu gpu(
      {{"VK_EXT_conditional_rendering", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_CONDITIONAL_RENDERING_FEATURES_EXT}});
  const Buffer predicate = gpu.buffer(4, VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT);
  const Buffer runs = gpu.buffer(4);
  const Pipeline counting = gpu.compute_pipeline(
      {compute_shader("layout(binding = 0) buffer Runs { uint runs; }; void main() { ++runs; }"), {runs}});
  const VkCommandBufferInheritanceConditionalRenderingInfoEXT conditional{
      VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_CONDITIONAL_RENDERING_INFO_EXT, nullptr, VK_TRUE};
  const VkCommandBufferInheritanceInfo inheritance{VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO, &conditional};
  const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, nullptr,
                                       VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT, &inheritance};
  const VkCommandBuffer secondary = gpu.record_secondary([](Commands) {});
  VK_CHECK(vkBeginCommandBuffer(secondary, &begin));
  Commands(secondary).dispatch(counting);
  VK_CHECK(vkEndCommandBuffer(secondary));

  gpu.run([&](Commands commands) {
    const VkConditionalRenderingBeginInfoEXT condition{VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT, nullptr,
                                                       predicate};
    for (const uint32_t value : {1, 0, 1}) {
      vkCmdFillBuffer(commands, predicate, 0, 4, value);
      commands.barrier();
      VK_FUNCTION(gpu, vkCmdBeginConditionalRenderingEXT)(commands, &condition);
      vkCmdExecuteCommands(commands, 1, &secondary);
      VK_FUNCTION(gpu, vkCmdEndConditionalRenderingEXT)(commands);
      commands.barrier();
    }
  });
  CHECK(runs.read<uint32_t>()[0] == 2);
}

}  // namespace scoria::test
