// Reading an attachment inside the dynamic render pass that writes it.

#include <array>

#include "api/harness.h"
#include "api/harness/extended_gpu.h"

namespace scoria::test {
namespace {

const Extension kLocalRead{"VK_KHR_dynamic_rendering_local_read",
                           VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DYNAMIC_RENDERING_LOCAL_READ_FEATURES_KHR};

void framebuffer_barrier(Commands commands, VkAccessFlags2 read, VkDependencyFlags flags = 0) {
  const VkMemoryBarrier2 barrier{VK_STRUCTURE_TYPE_MEMORY_BARRIER_2,
                                 nullptr,
                                 VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT,
                                 VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT,
                                 VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT,
                                 read};
  const VkDependencyInfo info{VK_STRUCTURE_TYPE_DEPENDENCY_INFO, nullptr, VK_DEPENDENCY_BY_REGION_BIT | flags, 1,
                              &barrier};
  vkCmdPipelineBarrier2(commands, &info);
}

}  // namespace

TEST_CASE("remapped locations and input indices let a draw read one attachment and write the other") {
  ExtendedGpu gpu({kLocalRead}, Validate::No);
  const Image first = gpu.image({.width = 2, .height = 2});
  const Image second = gpu.image({.width = 2, .height = 2});
  const std::vector formats(2, VK_FORMAT_R8G8B8A8_UNORM);
  const std::array<uint32_t, 2> to_second{VK_ATTACHMENT_UNUSED, 0};
  const std::array<uint32_t, 2> to_first{0, VK_ATTACHMENT_UNUSED};
  const VkRenderingAttachmentLocationInfoKHR write_second{VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_LOCATION_INFO_KHR,
                                                          nullptr, 2, to_second.data()};
  const VkRenderingAttachmentLocationInfoKHR write_first{write_second.sType, nullptr, 2, to_first.data()};
  const VkRenderingInputAttachmentIndexInfoKHR read_second{VK_STRUCTURE_TYPE_RENDERING_INPUT_ATTACHMENT_INDEX_INFO_KHR,
                                                           nullptr, 2, to_second.data()};
  VkRenderingInputAttachmentIndexInfoKHR second_to_first = read_second;
  second_to_first.pNext = &write_first;
  const Pipeline writing = gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(),
                                                  .fragment = color_shader("vec4(1, 0, 0, 1)"),
                                                  .color_formats = formats,
                                                  .next = &write_second});
  const Pipeline reading = gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(),
                                                  .fragment = fragment_shader(R"(
    layout(binding = 0, input_attachment_index = 0) uniform subpassInput earlier;
    layout(location = 0) out vec4 color;
    void main() { color = subpassLoad(earlier).bgra; })"),
                                                  .bindings = {{second, VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT}},
                                                  .color_formats = formats,
                                                  .next = &second_to_first});
  gpu.run([&](Commands commands) {
    commands.begin_rendering({.colors = {first, second}});
    VK_FUNCTION(gpu, vkCmdSetRenderingAttachmentLocationsKHR)(commands, &write_second);
    commands.draw(writing, 3);
    framebuffer_barrier(commands, VK_ACCESS_2_INPUT_ATTACHMENT_READ_BIT);
    VK_FUNCTION(gpu, vkCmdSetRenderingAttachmentLocationsKHR)(commands, &write_first);
    VK_FUNCTION(gpu, vkCmdSetRenderingInputAttachmentIndicesKHR)(commands, &read_second);
    commands.draw(reading, 3);
    commands.end_rendering();
  });
  CHECK(gpu.pixels(first).count(kBlue) == 4);
  CHECK(gpu.pixels(second).count(kRed) == 4);
}

TEST_CASE("with a dynamic feedback loop, each draw samples what the one before it wrote") {
  ExtendedGpu gpu(
      {kLocalRead,
       {"VK_KHR_unified_image_layouts", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_UNIFIED_IMAGE_LAYOUTS_FEATURES_KHR},
       {"VK_EXT_attachment_feedback_loop_layout",
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ATTACHMENT_FEEDBACK_LOOP_LAYOUT_FEATURES_EXT},
       {"VK_EXT_attachment_feedback_loop_dynamic_state",
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ATTACHMENT_FEEDBACK_LOOP_DYNAMIC_STATE_FEATURES_EXT}},
      Validate::No);
  const Image target = gpu.image<uint32_t>(
      {.format = VK_FORMAT_R32_UINT,
       .width = 2,
       .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT |
                VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT},
      {1, 2});
  const Pipeline pipeline =
      gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(),
                             .fragment = fragment_shader(R"(
    layout(binding = 0) uniform usampler2D earlier;
    layout(location = 0) out uint value;
    void main() { value = 10 * texelFetch(earlier, ivec2(gl_FragCoord.xy), 0).r + 7; })"),
                             .bindings = {sampled(target, gpu.sampler())},
                             .color_formats = {VK_FORMAT_R32_UINT},
                             .dynamic_states = {VK_DYNAMIC_STATE_ATTACHMENT_FEEDBACK_LOOP_ENABLE_EXT}});
  gpu.run([&](Commands commands) {
    const VkAttachmentFeedbackLoopInfoEXT loop{VK_STRUCTURE_TYPE_ATTACHMENT_FEEDBACK_LOOP_INFO_EXT, nullptr, VK_TRUE};
    const VkRenderingAttachmentInfo color{VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO, &loop, target.view,
                                          VK_IMAGE_LAYOUT_GENERAL};
    const VkRenderingInfo rendering{VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, {{}, {2, 1}}, 1, 0, 1, &color};
    vkCmdBeginRendering(commands, &rendering);
    commands.set_viewport(2, 1);
    VK_FUNCTION(gpu, vkCmdSetAttachmentFeedbackLoopEnableEXT)(commands, VK_IMAGE_ASPECT_COLOR_BIT);
    for (int draw = 0; draw < 3; ++draw) {
      commands.draw(pipeline, 3);
      framebuffer_barrier(commands, VK_ACCESS_2_SHADER_READ_BIT, VK_DEPENDENCY_FEEDBACK_LOOP_BIT_EXT);
    }
    commands.end_rendering();
  });
  CHECK(gpu.read<uint32_t>(target) == std::vector<uint32_t>{1777, 2777});
}

}  // namespace scoria::test
