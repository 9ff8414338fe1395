// The ways of resolving that VK_KHR_maintenance10 adds.

#include "api/harness.h"
#include "api/harness/extended_gpu.h"

namespace scoria::test {
namespace {

constexpr VkSampleCountFlagBits kSamples = VK_SAMPLE_COUNT_4_BIT;
constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;

class ResolvingGpu : public ExtendedGpu {
 public:
  ResolvingGpu()
      : ExtendedGpu({{"VK_KHR_maintenance10", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_10_FEATURES_KHR},
                     {"VK_EXT_shader_stencil_export"},
                     {"VK_EXT_multisampled_render_to_single_sampled",
                      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_FEATURES_EXT}},
                    Validate::No) {}

  void resolve(const Image& source, const Image& target, VkResolveImageModeInfoKHR modes) {
    modes.sType = VK_STRUCTURE_TYPE_RESOLVE_IMAGE_MODE_INFO_KHR;
    const VkImageSubresourceLayers layer{source.aspects, 0, 0, 1};
    const VkImageResolve2 region{VK_STRUCTURE_TYPE_IMAGE_RESOLVE_2, nullptr, layer, {}, layer, {}, source.extent()};
    const VkResolveImageInfo2 info{
        VK_STRUCTURE_TYPE_RESOLVE_IMAGE_INFO_2, &modes, source, kGeneral, target, kGeneral, 1, &region};
    run([&](Commands commands) { vkCmdResolveImage2(commands, &info); });
  }
};

// Draws in a render pass object, of which the last attachment is the one that is resolved to.
void draw_in_pass_object(Gpu& gpu, GraphicsPipelineInfo info, const Image& samples, const Image& target,
                         VkAttachmentDescriptionFlags flags) {
  const VkAttachmentDescription attachments[] = {
      {0, samples.info.format, kSamples, {}, {}, {}, {}, kGeneral, kGeneral},
      {flags, target.info.format, VK_SAMPLE_COUNT_1_BIT, {}, {}, {}, {}, kGeneral, kGeneral}};
  const VkAttachmentReference references[] = {{0, kGeneral}, {1, kGeneral}};
  const VkSubpassDescription subpass{
      .colorAttachmentCount = 1, .pColorAttachments = &references[0], .pResolveAttachments = &references[1]};
  info.render_pass = gpu.create(vkCreateRenderPass, vkDestroyRenderPass,
                                {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, nullptr, 0, 2, attachments, 1, &subpass});
  const VkImageView views[] = {samples.view, target.view};
  const VkFramebuffer framebuffer =
      gpu.create(vkCreateFramebuffer, vkDestroyFramebuffer,
                 {VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, info.render_pass, 2, views, 1, 1, 1});
  const Pipeline pipeline = gpu.graphics_pipeline(info);
  gpu.run([&](Commands commands) {
    const VkRenderPassBeginInfo begin{
        VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr, info.render_pass, framebuffer, {{}, {1, 1}}};
    vkCmdBeginRenderPass(commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
    commands.set_viewport(1, 1);
    commands.draw(pipeline, 3);
    vkCmdEndRenderPass(commands);
  });
}

}  // namespace

TEST_CASE("a resolve command takes a mode for depth and one for stencil") {
  ResolvingGpu gpu;
  constexpr VkFormat kFormat = VK_FORMAT_D32_SFLOAT_S8_UINT;
  const Pipeline pipeline = gpu.graphics_pipeline(
      {.vertex = fullscreen_vertex_shader(),
       .fragment = fragment_shader(R"(
         #extension GL_ARB_shader_stencil_export : require
         void main() {
           gl_FragDepth = vec4(0.25, 0.875, 0.125, 0.75)[gl_SampleID];
           gl_FragStencilRefARB = ivec4(30, 10, 200, 40)[gl_SampleID];
         })"),
       .color_formats = {},
       .depth_format = kFormat,
       .samples = kSamples,
       .adjust = [](GraphicsPipelineState& state) {
         state.depth_stencil.stencilTestEnable = VK_TRUE;
         state.depth_stencil.front = state.depth_stencil.back = {
             .passOp = VK_STENCIL_OP_REPLACE, .compareOp = VK_COMPARE_OP_ALWAYS, .writeMask = 0xFF};
       }});
  const Image samples = gpu.image({.format = kFormat, .samples = kSamples});
  const Image target = gpu.image({.format = kFormat});
  gpu.run([&](Commands commands) {
    commands.begin_rendering({.depth = samples});
    commands.draw(pipeline, 3);
    const VkRenderingEndInfoKHR end{VK_STRUCTURE_TYPE_RENDERING_END_INFO_KHR};
    VK_FUNCTION(gpu, vkCmdEndRendering2KHR)(commands, &end);
  });
  const auto resolved = [&](VkResolveModeFlagBits depth, VkResolveModeFlagBits stencil) {
    gpu.resolve(samples, target, {.resolveMode = depth, .stencilResolveMode = stencil});
    return std::pair<float, int>{gpu.read<float>(target)[0],
                                 gpu.read<uint8_t>(target, {.aspect = VK_IMAGE_ASPECT_STENCIL_BIT})[0]};
  };
  CHECK(resolved(VK_RESOLVE_MODE_SAMPLE_ZERO_BIT, VK_RESOLVE_MODE_SAMPLE_ZERO_BIT) == std::pair{0.25F, 30});
  CHECK(resolved(VK_RESOLVE_MODE_AVERAGE_BIT, VK_RESOLVE_MODE_MAX_BIT) == std::pair{0.5F, 200});
  CHECK(resolved(VK_RESOLVE_MODE_MAX_BIT, VK_RESOLVE_MODE_MIN_BIT) == std::pair{0.875F, 10});
}

TEST_CASE("each kind of resolve averages sRGB as light, unless it is told to skip the transfer function") {
  ResolvingGpu gpu;
  const auto properties = gpu.extension_properties<VkPhysicalDeviceMaintenance10PropertiesKHR>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_10_PROPERTIES_KHR);
  CHECK(properties.resolveSrgbFormatAppliesTransferFunction == VK_TRUE);
  CHECK(properties.resolveSrgbFormatSupportsTransferFunctionControl == VK_TRUE);
  constexpr VkFormat kFormat = VK_FORMAT_R8G8B8A8_SRGB;
  const GraphicsPipelineInfo info{.vertex = fullscreen_vertex_shader(),
                                  .fragment = color_shader("vec4(gl_SampleID == 2, 0, 1, gl_SampleID == 2)"),
                                  .color_formats = {kFormat},
                                  .samples = kSamples};
  const Pipeline pipeline = gpu.graphics_pipeline(info);
  const Image samples = gpu.image({.format = kFormat, .samples = kSamples});
  for (const bool skips : {false, true}) {
    CAPTURE(skips);
    const auto new_target = [&] {
      return gpu.image({.format = kFormat, .flags = VK_IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT});
    };
    const std::array targets{new_target(), new_target(), new_target(), new_target()};
    const VkRenderingAttachmentFlagsInfoKHR flags{
        VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_FLAGS_INFO_KHR, nullptr,
        skips ? VkFlags{VK_RENDERING_ATTACHMENT_RESOLVE_SKIP_TRANSFER_FUNCTION_BIT_KHR} : 0};
    const auto draw = [&](VkImageView view, VkImageView resolve_view) {
      const VkMultisampledRenderToSingleSampledInfoEXT to_single{
          VK_STRUCTURE_TYPE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_INFO_EXT, nullptr, resolve_view == VK_NULL_HANDLE,
          kSamples};
      const VkRenderingAttachmentInfo color{VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                            &flags,
                                            view,
                                            kGeneral,
                                            VK_RESOLVE_MODE_AVERAGE_BIT,
                                            resolve_view,
                                            kGeneral};
      const VkRenderingInfo rendering{VK_STRUCTURE_TYPE_RENDERING_INFO, &to_single, 0, {{}, {1, 1}}, 1, 0, 1, &color};
      gpu.run([&](Commands commands) {
        vkCmdBeginRendering(commands, &rendering);
        commands.set_viewport(1, 1);
        commands.draw(pipeline, 3);
        VK_FUNCTION(gpu, vkCmdEndRendering2KHR)(commands, nullptr);
      });
    };
    draw(samples.view, targets[0].view);
    draw(targets[1].view, VK_NULL_HANDLE);
    gpu.resolve(samples, targets[2],
                {.flags = skips ? VkFlags{VK_RESOLVE_IMAGE_SKIP_TRANSFER_FUNCTION_BIT_KHR} : 0,
                 .resolveMode = VK_RESOLVE_MODE_AVERAGE_BIT});
    draw_in_pass_object(gpu, info, samples, targets[3],
                        skips ? VkFlags{VK_ATTACHMENT_DESCRIPTION_RESOLVE_SKIP_TRANSFER_FUNCTION_BIT_KHR} : 0);
    // A quarter of full light is 136.96 in sRGB, and a quarter of 255 is 63.75.
    for (const Image& target : targets) {
      CAPTURE(&target - targets.data());
      CHECK(gpu.pixels(target).at(0, 0) == Rgba8{skips ? uint8_t{64} : uint8_t{137}, 0, 255, 64});
    }
  }
}

}  // namespace scoria::test
