#include <array>

#include "api/harness.h"
#include "api/harness/extended_gpu.h"
#include "vulkan_additions.h"

namespace scoria::test {
namespace {

constexpr uint32_t kSize = 4;
constexpr VkFormat kColorFormat = VK_FORMAT_R8G8B8A8_UNORM;

VkAttachmentDescription2 attachment(VkAttachmentLoadOp load, VkAttachmentStoreOp store = VK_ATTACHMENT_STORE_OP_STORE,
                                    VkFormat format = kColorFormat,
                                    VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT) {
  return {VK_STRUCTURE_TYPE_ATTACHMENT_DESCRIPTION_2,
          nullptr,
          0,
          format,
          samples,
          load,
          store,
          load,
          store,
          VK_IMAGE_LAYOUT_GENERAL,
          VK_IMAGE_LAYOUT_GENERAL};
}

constexpr VkAttachmentReference2 reference(uint32_t index) {
  return {VK_STRUCTURE_TYPE_ATTACHMENT_REFERENCE_2, nullptr, index, VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_ASPECT_COLOR_BIT};
}

constexpr std::array kReferences{reference(0), reference(1)};

VkSubpassDescription2 subpass_to(uint32_t color, uint32_t view_mask = 0) {
  return {.sType = VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_2,
          .viewMask = view_mask,
          .colorAttachmentCount = 1,
          .pColorAttachments = &kReferences.at(color)};
}

// Each subpass waits for the one before it.
VkRenderPass render_pass(Gpu& gpu, const std::vector<VkAttachmentDescription2>& attachments,
                         const std::vector<VkSubpassDescription2>& subpasses) {
  std::vector<VkSubpassDependency2> dependencies;
  for (uint32_t i = 1; i < subpasses.size(); ++i) {
    dependencies.push_back({VK_STRUCTURE_TYPE_SUBPASS_DEPENDENCY_2, nullptr, i - 1, i,
                            VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT, VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT,
                            VK_ACCESS_MEMORY_WRITE_BIT, VK_ACCESS_MEMORY_READ_BIT});
  }
  return gpu.create(vkCreateRenderPass2, vkDestroyRenderPass,
                    {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO_2, nullptr, 0, count_of(attachments), attachments.data(),
                     count_of(subpasses), subpasses.data(), count_of(dependencies), dependencies.data()});
}

VkFramebuffer framebuffer(Gpu& gpu, VkRenderPass pass, const std::vector<VkImageView>& views) {
  return gpu.create(
      vkCreateFramebuffer, vkDestroyFramebuffer,
      {VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, pass, count_of(views), views.data(), kSize, kSize, 1});
}

void begin(Commands commands, VkRenderPass pass, VkFramebuffer target, const std::vector<VkClearValue>& clears,
           const void* next = nullptr) {
  const VkRenderPassBeginInfo info{VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                   next,
                                   pass,
                                   target,
                                   {{0, 0}, {kSize, kSize}},
                                   count_of(clears),
                                   clears.data()};
  vkCmdBeginRenderPass(commands, &info, VK_SUBPASS_CONTENTS_INLINE);
  commands.set_viewport(kSize, kSize);
}

constexpr VkClearValue kClearToBlue{.color = {.float32 = {0, 0, 1, 1}}};

}  // namespace

TEST_CASE("a later subpass reads an attachment that the render pass does not store") {
  Gpu gpu;
  const Image first = gpu.image({.width = kSize, .height = kSize});
  const Image second = gpu.image({.width = kSize, .height = kSize});
  VkSubpassDescription2 reading = subpass_to(1);
  reading.inputAttachmentCount = 1;
  reading.pInputAttachments = kReferences.data();
  const VkRenderPass pass = render_pass(gpu,
                                        {attachment(VK_ATTACHMENT_LOAD_OP_CLEAR, VK_ATTACHMENT_STORE_OP_DONT_CARE),
                                         attachment(VK_ATTACHMENT_LOAD_OP_DONT_CARE)},
                                        {subpass_to(0), reading});
  const Pipeline swap_channels = gpu.graphics_pipeline({
      .vertex = fullscreen_vertex_shader(),
      .fragment = fragment_shader(R"(
        layout(binding = 0, input_attachment_index = 0) uniform subpassInput earlier;
        layout(location = 0) out vec4 color;
        void main() { color = subpassLoad(earlier).bgra; })"),
      .bindings = {{first, VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT}},
      .render_pass = pass,
      .subpass = 1,
  });
  const VkFramebuffer target = framebuffer(gpu, pass, {first.view, second.view});
  gpu.run([&](Commands commands) {
    begin(commands, pass, target, {kClearToBlue});
    vkCmdNextSubpass(commands, VK_SUBPASS_CONTENTS_INLINE);
    commands.draw(swap_channels, 3);
    vkCmdEndRenderPass(commands);
  });
  CHECK(gpu.pixels(second).count(kRed) == kSize * kSize);
}

TEST_CASE("each view is cleared by the first subpass that uses it, and by no later one") {
  Gpu gpu;
  const Image image =
      gpu.image<Rgba8>({.width = kSize, .height = kSize, .layers = 3}, std::vector(3 * kSize * kSize, kWhite));
  const VkRenderPass pass =
      render_pass(gpu, {attachment(VK_ATTACHMENT_LOAD_OP_CLEAR)}, {subpass_to(0, 0b001), subpass_to(0, 0b011)});
  const Pipeline green = gpu.graphics_pipeline(
      {.vertex = fullscreen_vertex_shader(), .fragment = color_shader("vec4(0, 1, 0, 1)"), .render_pass = pass});
  const VkFramebuffer target = framebuffer(gpu, pass, {image.view});
  gpu.run([&](Commands commands) {
    begin(commands, pass, target, {kClearToBlue});
    commands.draw(green, 3);
    vkCmdNextSubpass(commands, VK_SUBPASS_CONTENTS_INLINE);
    vkCmdEndRenderPass(commands);
  });
  const Pixels<Rgba8> layers = gpu.pixels(image);
  CHECK(layers.at(1, 0) == kGreen);
  CHECK(layers.at(1, kSize) == kBlue);
  CHECK(layers.at(1, 2 * kSize) == kWhite);
}

TEST_CASE("an attachment that no subpass uses is not cleared") {
  Gpu gpu;
  const Image used = gpu.image({.width = kSize, .height = kSize});
  const Image unused = gpu.image<Rgba8>({.width = kSize, .height = kSize}, std::vector(kSize * kSize, kWhite));
  const VkRenderPass pass = render_pass(
      gpu, {attachment(VK_ATTACHMENT_LOAD_OP_CLEAR), attachment(VK_ATTACHMENT_LOAD_OP_CLEAR)}, {subpass_to(0)});
  const VkFramebuffer target = framebuffer(gpu, pass, {used.view, unused.view});
  gpu.run([&](Commands commands) {
    begin(commands, pass, target, {kClearToBlue, kClearToBlue});
    vkCmdEndRenderPass(commands);
  });
  CHECK(gpu.pixels(used).count(kBlue) == kSize * kSize);
  CHECK(gpu.pixels(unused).count(kWhite) == kSize * kSize);
}

TEST_CASE("the aspect that a depth resolve leaves out still gets its attachment's clear") {
  constexpr VkFormat kFormat = VK_FORMAT_D32_SFLOAT_S8_UINT;
  Gpu gpu;
  const Image samples =
      gpu.image({.format = kFormat, .width = kSize, .height = kSize, .samples = VK_SAMPLE_COUNT_4_BIT});
  const Image resolved = gpu.image({.format = kFormat, .width = kSize, .height = kSize});
  const VkSubpassDescriptionDepthStencilResolve resolve{VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_DEPTH_STENCIL_RESOLVE,
                                                        nullptr, VK_RESOLVE_MODE_SAMPLE_ZERO_BIT, VK_RESOLVE_MODE_NONE,
                                                        &kReferences[1]};
  const VkRenderPass pass = render_pass(
      gpu,
      {attachment(VK_ATTACHMENT_LOAD_OP_CLEAR, VK_ATTACHMENT_STORE_OP_DONT_CARE, kFormat, VK_SAMPLE_COUNT_4_BIT),
       attachment(VK_ATTACHMENT_LOAD_OP_CLEAR, VK_ATTACHMENT_STORE_OP_STORE, kFormat)},
      {{.sType = VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_2,
        .pNext = &resolve,
        .pDepthStencilAttachment = kReferences.data()}});
  const VkFramebuffer target = framebuffer(gpu, pass, {samples.view, resolved.view});
  gpu.run([&](Commands commands) {
    begin(commands, pass, target, {{.depthStencil = {0.25F, 1}}, {.depthStencil = {0.75F, 2}}});
    vkCmdEndRenderPass(commands);
  });
  CHECK(gpu.pixels<float>(resolved, {.aspect = VK_IMAGE_ASPECT_DEPTH_BIT}).count(0.25F) == kSize * kSize);
  CHECK(gpu.pixels<uint8_t>(resolved, {.aspect = VK_IMAGE_ASPECT_STENCIL_BIT}).count(2) == kSize * kSize);
}

TEST_CASE("an imageless framebuffer renders to the views that each instance names") {
  Gpu gpu;
  const std::array images{gpu.image({.width = kSize, .height = kSize}), gpu.image({.width = kSize, .height = kSize})};
  const VkRenderPass pass = render_pass(gpu, {attachment(VK_ATTACHMENT_LOAD_OP_CLEAR)}, {subpass_to(0)});
  const VkFramebufferAttachmentImageInfo shape{VK_STRUCTURE_TYPE_FRAMEBUFFER_ATTACHMENT_IMAGE_INFO,
                                               nullptr,
                                               0,
                                               images[0].info.usage,
                                               kSize,
                                               kSize,
                                               1,
                                               1,
                                               &kColorFormat};
  const VkFramebufferAttachmentsCreateInfo shapes{VK_STRUCTURE_TYPE_FRAMEBUFFER_ATTACHMENTS_CREATE_INFO, nullptr, 1,
                                                  &shape};
  const VkFramebuffer target = gpu.create(vkCreateFramebuffer, vkDestroyFramebuffer,
                                          {VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, &shapes,
                                           VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT, pass, 1, nullptr, kSize, kSize, 1});
  gpu.run([&](Commands commands) {
    for (size_t i = 0; i < images.size(); ++i) {
      const VkRenderPassAttachmentBeginInfo views{VK_STRUCTURE_TYPE_RENDER_PASS_ATTACHMENT_BEGIN_INFO, nullptr, 1,
                                                  &images[i].view};
      begin(commands, pass, target, {{.color = {.float32 = {static_cast<float>(i), 0, 0, 1}}}}, &views);
      vkCmdEndRenderPass(commands);
    }
  });
  CHECK(gpu.pixels(images[0]).count(kBlack) == kSize * kSize);
  CHECK(gpu.pixels(images[1]).count(kRed) == kSize * kSize);
}

TEST_CASE("a secondary command buffer inherits the locations of attachments") {
  ExtendedGpu gpu({{"VK_KHR_dynamic_rendering_local_read",
                    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DYNAMIC_RENDERING_LOCAL_READ_FEATURES_KHR}},
                  Validate::No);
  const std::vector<Image> colors = {gpu.image({}), gpu.image({})};
  const std::vector<VkFormat> formats(2, VK_FORMAT_R8G8B8A8_UNORM);
  const uint32_t swapped[] = {1, 0};
  const VkRenderingAttachmentLocationInfo locations{VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_LOCATION_INFO, nullptr, 2,
                                                    swapped};
  const Pipeline pipeline = gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(),
                                                   .fragment = fragment_shader(R"(
        layout(location = 0) out vec4 colors[2];
        void main() { colors = vec4[](vec4(1, 0, 0, 1), vec4(0, 1, 0, 1)); })"),
                                                   .color_formats = formats,
                                                   .next = &locations});
  const VkCommandBufferInheritanceRenderingInfo inherited{
      .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_RENDERING_INFO,
      .pNext = &locations,
      .colorAttachmentCount = 2,
      .pColorAttachmentFormats = formats.data(),
      .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
  const auto draw = [&](Commands commands) {
    commands.set_viewport(1, 1);
    commands.draw(pipeline, 3);
  };
  const VkCommandBuffer secondary = gpu.record_secondary(draw, {.pNext = &inherited});
  gpu.run([&](Commands commands) {
    commands.begin_rendering({.colors = colors, .flags = VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT});
    VK_FUNCTION(gpu, vkCmdSetRenderingAttachmentLocationsKHR)(commands, &locations);
    vkCmdExecuteCommands(commands, 1, &secondary);
    commands.end_rendering();
  });
  CHECK(gpu.pixels(colors[0]).at(0, 0) == kGreen);
  CHECK(gpu.pixels(colors[1]).at(0, 0) == kRed);
}

TEST_CASE("the extensible render pass commands step through the subpasses, within a render area of any granularity") {
  Gpu gpu;
  const Image first = gpu.image({.width = kSize, .height = kSize}, std::vector(kSize * kSize, kWhite));
  const Image second = gpu.image({.width = kSize, .height = kSize}, std::vector(kSize * kSize, kWhite));
  const VkRenderPass pass =
      render_pass(gpu, {attachment(VK_ATTACHMENT_LOAD_OP_CLEAR), attachment(VK_ATTACHMENT_LOAD_OP_LOAD)},
                  {subpass_to(0), subpass_to(1)});
  const Pipeline red = gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(),
                                              .fragment = color_shader("vec4(1, 0, 0, 1)"),
                                              .render_pass = pass,
                                              .subpass = 1});
  const VkRenderPassBeginInfo info{VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                   nullptr,
                                   pass,
                                   framebuffer(gpu, pass, {first.view, second.view}),
                                   {{1, 1}, {3, 2}},
                                   1,
                                   &kClearToBlue};
  gpu.run([&](Commands commands) {
    const VkSubpassBeginInfo next{VK_STRUCTURE_TYPE_SUBPASS_BEGIN_INFO};
    const VkSubpassEndInfo last{VK_STRUCTURE_TYPE_SUBPASS_END_INFO};
    vkCmdBeginRenderPass2(commands, &info, &next);
    vkCmdNextSubpass2(commands, &next, &last);
    commands.set_viewport(kSize, kSize);
    vkCmdSetScissor(commands, 0, 1, &info.renderArea);
    commands.draw(red, 3);
    vkCmdEndRenderPass2(commands, &last);
  });
  CHECK(gpu.pixels(first).mask(kBlue) == "....\n.###\n.###\n....\n");
  CHECK(gpu.pixels(second).mask(kRed) == "....\n.###\n.###\n....\n");
  CHECK(gpu.pixels(first).count(kWhite) == 10);

  VkExtent2D granularity{};
  vkGetRenderAreaGranularity(gpu, pass, &granularity);
  CHECK(std::array{granularity.width, granularity.height} == std::array{1U, 1U});
}

TEST_CASE("dynamic rendering has a granularity of one pixel") {
  ExtendedGpu gpu({{"VK_KHR_maintenance5", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES_KHR}},
                  Validate::No);
  const VkRenderingAreaInfoKHR info{VK_STRUCTURE_TYPE_RENDERING_AREA_INFO_KHR, nullptr, 0, 1, &kColorFormat};
  VkExtent2D granularity{};
  VK_FUNCTION(gpu, vkGetRenderingAreaGranularityKHR)(gpu, &info, &granularity);
  CHECK(std::array{granularity.width, granularity.height} == std::array{1U, 1U});
}

}  // namespace scoria::test
