// Requests that break a rule of Vulkan, or need a feature that the device lacks. Each gets an error and a reason.

#include <array>
#include <functional>

#include "api/harness/extended_gpu.h"
#include "api/objects/layouts.h"
#include "api/objects/unbound_image.h"

namespace scoria::test {
namespace {

// Runs the body in a child process, which returns a line for each request: a part of the reason that it must be given.
void check_reasons(std::string (*body)()) {
  const ProcessResult child = in_child_process({}, body);
  REQUIRE_FALSE(child.output.empty());
  size_t found = 0;
  for (size_t start = 0; start < child.output.size();) {
    const size_t end = child.output.find('\n', start);
    const std::string reason = child.output.substr(start, end - start);
    found = child.errors.find(reason, found);
    INFO("no \"" << reason << "\" in its place in:\n" << child.errors);
    REQUIRE(found != std::string::npos);
    found += reason.size();
    start = end + 1;
  }
}

// The requests throw VulkanError, as the harness does for every result but success.
class Refusals {
 public:
  void operator()(const char* reason, const std::function<void()>& request) {
    INFO(reason);
    CHECK_THROWS_AS(request(), VulkanError);
    reasons_ += reason + std::string("\n");
  }

  const std::string& reasons() const { return reasons_; }

 private:
  std::string reasons_;
};

std::string bad_commands() {
  ExtendedGpu gpu({{"VK_AMD_buffer_marker"}, {"VK_ARM_shader_instrumentation"}}, Validate::No);
  Refusals refusals;
  const auto refuse = [&](const char* reason, const Recorder& recorder) {
    refusals(reason, [&] { gpu.record(recorder); });
  };
  const Buffer buffer = gpu.buffer(16);
  const Image image = gpu.image({.width = 2, .height = 2});
  const VkQueryPool pool = gpu.query_pool(VK_QUERY_TYPE_OCCLUSION, 2);
  const Pipeline pipeline = gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader()});
  const std::array<uint32_t, 6> zeros{};

  refuse("not inside a buffer of 16", [&](Commands c) { vkCmdUpdateBuffer(c, buffer, 12, 8, zeros.data()); });
  refuse("not inside a buffer of 16", [&](Commands c) { vkCmdDispatchIndirect(c, buffer, 8); });
  refuse("not inside a buffer of 16", [&](Commands c) { vkCmdDrawIndirect(c, buffer, 0, 2, 16); });
  refuse("not inside a buffer of 16",
         [&](Commands c) { vkCmdCopyQueryPoolResults(c, pool, 0, 2, buffer, 0, ~0ULL, 0); });
  refuse("a multiple of 4", [&](Commands c) {
    VK_FUNCTION(gpu, vkCmdWriteBufferMarkerAMD)(c, VK_PIPELINE_STAGE_TRANSFER_BIT, buffer, 2, 0);
  });
  refuse("do not fit in a pool of 2", [&](Commands c) { vkCmdResetQueryPool(c, pool, 1, UINT32_MAX); });
  refuse("no graphics pipeline", [&](Commands c) { vkCmdDraw(c, 3, 1, 0, 0); });
  refuse("no index buffer", [&](Commands c) {
    c.bind(pipeline);
    vkCmdDrawIndexed(c, 3, 1, 0, 0, 0);
  });
  refuse("index type", [&](Commands c) { vkCmdBindIndexBuffer(c, buffer, 0, VK_INDEX_TYPE_NONE_KHR); });
  refuse("vertex bindings from number 1000", [&](Commands c) { c.bind_vertices(buffer, 1000); });
  refuse("viewports from number 1000", [&](Commands c) {
    const VkViewport viewport{};
    vkCmdSetViewport(c, 1000, 1, &viewport);
  });
  refuse("maxPushConstantsSize",
         [&](Commands c) { vkCmdPushConstants(c, pipeline.layout, VK_SHADER_STAGE_ALL, 1 << 20, 4, zeros.data()); });
  refuse("maxBoundDescriptorSets", [&](Commands c) {
    const VkDescriptorSet set = VK_NULL_HANDLE;
    vkCmdBindDescriptorSets(c, pipeline.bind_point, pipeline.layout, 1000, 1, &set, 0, nullptr);
  });
  refuse("no render pass has begun", [&](Commands c) { vkCmdNextSubpass(c, VK_SUBPASS_CONTENTS_INLINE); });
  refuse("maxColorAttachments", [&](Commands c) { c.begin_rendering({.colors = std::vector(9, image)}); });
  const Image smaller = gpu.image({});
  refuse("past an attachment of 1 x 1", [&](Commands c) { c.begin_rendering({.colors = {image, smaller}}); });
  refuse("mip levels from level 1", [&](Commands c) { c.copy(buffer, image, {.level = 1}); });
  refuse("lacks the aspects", [&](Commands c) { c.copy(buffer, image, {.aspect = VK_IMAGE_ASPECT_DEPTH_BIT}); });
  const Image unbound = unbound_image(gpu, {.usage = VK_IMAGE_USAGE_TRANSFER_DST_BIT});
  refuse("no memory bound", [&](Commands c) { c.copy(buffer, unbound); });

  const VkShaderInstrumentationARM instrumentation = gpu.create(
      VK_FUNCTION(gpu, vkCreateShaderInstrumentationARM), VK_FUNCTION(gpu, vkDestroyShaderInstrumentationARM),
      {VK_STRUCTURE_TYPE_SHADER_INSTRUMENTATION_CREATE_INFO_ARM});
  const VkCommandBuffer secondary = gpu.record_secondary([](Commands) {});
  refuse("instrumentation is still active",
         [&](Commands c) { VK_FUNCTION(gpu, vkCmdBeginShaderInstrumentationARM)(c, instrumentation); });
  refuse("instrumentation is still active", [&](Commands c) {
    VK_FUNCTION(gpu, vkCmdBeginShaderInstrumentationARM)(c, instrumentation);
    vkCmdExecuteCommands(c, 1, &secondary);
    VK_FUNCTION(gpu, vkCmdEndShaderInstrumentationARM)(c);
  });
  return refusals.reasons();
}

std::string bad_objects() {
  Gpu gpu({.validate = false});
  Refusals refuse;
  const Image image = gpu.image({.width = 2, .layers = 6});
  refuse("cannot have 0x1x1 texels", [&] { unbound_image(gpu, {.width = 0}); });
  refuse("cannot have 3 mip levels", [&] { gpu.image({.width = 2, .levels = 3}); });
  refuse("cannot have 100000 layers", [&] { gpu.image({.layers = 100'000}); });
  refuse("cannot have 64 samples", [&] { gpu.image({.samples = VK_SAMPLE_COUNT_64_BIT}); });
  refuse("does not suit", [&] { gpu.view(image, VK_IMAGE_VIEW_TYPE_2D_ARRAY, image.range(), VK_FORMAT_R8_UNORM); });
  refuse("square faces", [&] { gpu.view(image, VK_IMAGE_VIEW_TYPE_CUBE, image.range()); });
  refuse("layers from layer 5", [&] { gpu.view(image, VK_IMAGE_VIEW_TYPE_2D_ARRAY, {image.aspects, 0, 1, 5, 2}); });
  refuse("not inside an allocation",
         [&] { VK_CHECK(vkBindImageMemory(gpu, unbound_image(gpu, image.info), image.memory, 1 << 20)); });
  refuse("maxBufferSize", [&] { gpu.buffer(VkDeviceSize{1} << 60); });
  refuse("query type", [&] { gpu.query_pool(VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_NV, 1); });
  refuse("too many descriptors", [&] { set_layout(gpu, {slot(0, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, UINT32_MAX)}); });
  refuse("maxBoundDescriptorSets", [&] { gpu.pipeline_layout(std::vector(100, set_layout(gpu, {}))); });
  refuse("no vertex shader", [&] { gpu.graphics_pipeline({}); });
  return refuse.reasons();
}

// Only the execution can tell, as a secondary command buffer may run inside a render pass or outside one.
std::string commands_outside_their_pass() {
  Refusals refusals;
  const auto refuse = [&](const char* reason, const std::function<void(Gpu&, Commands, const Image&)>& recorder) {
    Gpu gpu({.validate = false});
    const Image image = gpu.image({});
    refusals(reason, [&] { gpu.run([&](Commands commands) { recorder(gpu, commands, image); }); });
    CHECK(vkDeviceWaitIdle(gpu) == VK_ERROR_DEVICE_LOST);
  };
  refuse("a draw needs a render pass", [](Gpu& gpu, Commands commands, const Image&) {
    commands.draw(gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader()}), 3);
  });
  refuse("clearing an attachment needs a render pass", [](Gpu&, Commands commands, const Image&) {
    const VkClearAttachment color{VK_IMAGE_ASPECT_COLOR_BIT};
    const VkClearRect rect{{{}, {1, 1}}, 0, 1};
    vkCmdClearAttachments(commands, 1, &color, 1, &rect);
  });
  refuse("no render pass has begun", [](Gpu&, Commands commands, const Image&) { commands.end_rendering(); });
  refuse("ends inside a render pass",
         [](Gpu&, Commands commands, const Image& image) { commands.begin_rendering({.colors = {image}}); });
  return refusals.reasons();
}

}  // namespace

TEST_CASE("a command that would reach past an object or a limit fails its recording") { check_reasons(bad_commands); }

TEST_CASE("an object that breaks a limit is not created") { check_reasons(bad_objects); }

TEST_CASE("a command outside its render pass loses the device, and not the process") {
  check_reasons(commands_outside_their_pass);
}

}  // namespace scoria::test
