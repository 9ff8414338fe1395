// An image's usage decides how it is stored, and so whether it is rendered in place or through tile memory.

#include "api/raster/scene.h"

namespace scoria::test {
namespace {

constexpr VkImageUsageFlags kCopies = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
constexpr uint32_t kSize = 150;

bool contains(const VkRect2D& rect, uint32_t pixel) {
  return pixel % kSize - rect.offset.x < rect.extent.width && pixel / kSize - rect.offset.y < rect.extent.height;
}

std::vector<Vertex> rectangle_of(const VkRect2D& rect, float z, std::array<float, 4> color = {}) {
  const auto left = static_cast<float>(rect.offset.x);
  const auto top = static_cast<float>(rect.offset.y);
  return rectangle(left, top, left + rect.extent.width, top + rect.extent.height, z, color);
}

void draw(Commands commands, const Pipeline& pipeline, const Buffer& vertices) {
  commands.bind_vertices(vertices);
  commands.draw(pipeline, 6);
}

// Texels have `kWords` channels of the type `Word`. A pass changes only what it should of an image full of numbers.
template <typename Word, size_t kWords>
void check_pass(Gpu& gpu, VkFormat format, VkImageUsageFlags extra_usage) {
  using Texel = std::array<Word, kWords>;
  constexpr VkRect2D kArea{{3, 5}, {141, 130}};
  constexpr VkRect2D kNear{{9, 7}, {70, 101}};
  constexpr VkRect2D kFar{{50, 60}, {93, 33}};
  constexpr VkClearRect kCleared{{{61, 2 + 5}, {11, 70}}, 0, 1};
  std::vector<Texel> expected(kSize * kSize);
  for (uint32_t pixel = 0; pixel < expected.size(); ++pixel) expected[pixel].fill(static_cast<Word>(pixel * 7));
  const Image color = gpu.image({.format = format,
                                 .width = kSize,
                                 .height = kSize,
                                 .usage = kCopies | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | extra_usage},
                                expected);
  std::vector<float> depths(kSize * kSize, 1);
  const Image depth = gpu.image({.format = VK_FORMAT_D32_SFLOAT,
                                 .width = kSize,
                                 .height = kSize,
                                 .usage = kCopies | VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | extra_usage},
                                depths);
  GraphicsPipelineInfo info = scene_pipeline();
  info.fragment = fragment_shader(R"(
    layout(location = 0) in vec4 color;
    layout(location = 0) out uvec4 result;
    void main() { result = uvec4(color.r + 0.5); })");
  info.color_formats = {format};
  info.depth_format = depth.info.format;
  const Pipeline pipeline = gpu.graphics_pipeline(info);

  gpu.run([&](Commands commands) {
    const auto loaded = [](const Image& image) {
      return VkRenderingAttachmentInfo{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                       .imageView = image.view,
                                       .imageLayout = VK_IMAGE_LAYOUT_GENERAL};
    };
    const std::array attachments = {loaded(color), loaded(depth)};
    const VkRenderingInfo rendering{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                    .renderArea = kArea,
                                    .layerCount = 1,
                                    .colorAttachmentCount = 1,
                                    .pColorAttachments = attachments.data(),
                                    .pDepthAttachment = &attachments[1]};
    const VkClearAttachment clear{VK_IMAGE_ASPECT_COLOR_BIT, 0, {.color = {.uint32 = {33, 33, 33, 33}}}};
    commands.set_viewport(1024, 1024);
    vkCmdSetScissor(commands, 0, 1, &kArea);
    vkCmdBeginRendering(commands, &rendering);
    draw(commands, pipeline, gpu.buffer(rectangle_of(kNear, 0.25, {11})));
    vkCmdClearAttachments(commands, 1, &clear, 1, &kCleared);
    draw(commands, pipeline, gpu.buffer(rectangle_of(kFar, 0.5, {22})));
    commands.end_rendering();
  });

  for (uint32_t pixel = 0; pixel < expected.size(); ++pixel) {
    const bool is_near = contains(kNear, pixel);
    const bool is_far = contains(kFar, pixel) && !is_near;
    if (is_near) expected[pixel].fill(11);
    if (contains(kCleared.rect, pixel)) expected[pixel].fill(33);
    if (is_far) expected[pixel].fill(22);
    depths[pixel] = is_near ? 0.25F : is_far ? 0.5F : 1;
  }
  CAPTURE(format, extra_usage);
  const bool colors_match = gpu.read<Texel>(color) == expected;
  CHECK(colors_match);
  CHECK(count_differences(gpu.read<float>(depth), depths) == 0);
}

}  // namespace

TEST_CASE("a pass gives the same texels whether or not its attachments can be sampled") {
  Gpu gpu;
  for (const VkImageUsageFlags usage : {0U, uint32_t{VK_IMAGE_USAGE_SAMPLED_BIT}}) {
    check_pass<uint8_t, 1>(gpu, VK_FORMAT_R8_UINT, usage);
    check_pass<uint16_t, 1>(gpu, VK_FORMAT_R16_UINT, usage);
    check_pass<uint32_t, 1>(gpu, VK_FORMAT_R32_UINT, usage);
    check_pass<uint32_t, 2>(gpu, VK_FORMAT_R32G32_UINT, usage);
    check_pass<uint32_t, 4>(gpu, VK_FORMAT_R32G32B32A32_UINT, usage);
  }
}

TEST_CASE("a triangle over whole tiles keeps the texels that it does not replace") {
  Gpu gpu;
  struct Case {
    const char* shader;
    VkRect2D scissor;
    VkColorComponentFlags write_mask;
    std::function<uint32_t(uint32_t pixel)> written_bits;
  };
  constexpr VkRect2D kAll{{0, 0}, {kSize, kSize}};
  constexpr VkRect2D kInner{{1, 0}, {kSize - 1, 127}};
  const std::vector<Case> cases{
      {"result = vec4(1);", kAll, 0xF, [](uint32_t) { return ~0U; }},
      {"result = vec4(1);", kInner, 0xF, [&](uint32_t pixel) { return contains(kInner, pixel) ? ~0U : 0; }},
      {"result = vec4(1);", kAll, 0x1, [](uint32_t) { return 0xFFU; }},
      {"if (int(gl_FragCoord.x) % 2 == 0) discard; result = vec4(1);", kAll, 0xF,
       [](uint32_t pixel) { return pixel % 2 != 0 ? ~0U : 0; }},
  };
  const Buffer vertices = gpu.buffer(std::vector<Vertex>{{-9, -9}, {900, -9}, {-9, 900}});
  for (const Case& tested : cases) {
    std::vector<uint32_t> expected(kSize * kSize);
    for (uint32_t pixel = 0; pixel < expected.size(); ++pixel) expected[pixel] = pixel * 0x10203;
    const Image image = gpu.image({.width = kSize,
                                   .height = kSize,
                                   .usage = kCopies | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT},
                                  expected);
    GraphicsPipelineInfo info = scene_pipeline(tested.shader);
    info.adjust = [&](GraphicsPipelineState& state) { state.blend_attachments[0].colorWriteMask = tested.write_mask; };
    const Pipeline pipeline = gpu.graphics_pipeline(info);
    gpu.run([&](Commands commands) {
      begin_scene(commands, {.colors = {image}, .load_op = VK_ATTACHMENT_LOAD_OP_LOAD});
      vkCmdSetScissor(commands, 0, 1, &tested.scissor);
      commands.bind_vertices(vertices);
      commands.draw(pipeline, 3);
      commands.end_rendering();
    });
    for (uint32_t pixel = 0; pixel < expected.size(); ++pixel) expected[pixel] |= tested.written_bits(pixel);
    CHECK(count_differences(gpu.read<uint32_t>(image), expected) == 0);
  }
}

TEST_CASE("draws that read an input attachment keep their place among those that do not") {
  Gpu gpu;
  const Image color = gpu.image({.format = VK_FORMAT_R32_SFLOAT, .width = kSize, .height = kSize});
  const Image input = gpu.image(color.info, std::vector<float>(kSize * kSize, 100));
  VkAttachmentDescription description{.format = color.info.format,
                                      .samples = VK_SAMPLE_COUNT_1_BIT,
                                      .initialLayout = VK_IMAGE_LAYOUT_GENERAL,
                                      .finalLayout = VK_IMAGE_LAYOUT_GENERAL};
  std::array descriptions = {description, description};
  descriptions[0].loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR;
  const std::array<VkAttachmentReference, 2> references{{{0, VK_IMAGE_LAYOUT_GENERAL}, {1, VK_IMAGE_LAYOUT_GENERAL}}};
  const VkSubpassDescription subpass{.inputAttachmentCount = 1,
                                     .pInputAttachments = &references[1],
                                     .colorAttachmentCount = 1,
                                     .pColorAttachments = references.data()};
  VkRenderPass pass = gpu.create(vkCreateRenderPass, vkDestroyRenderPass,
                                 {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                  .attachmentCount = 2,
                                  .pAttachments = descriptions.data(),
                                  .subpassCount = 1,
                                  .pSubpasses = &subpass});
  const std::array views = {color.view, input.view};
  VkFramebuffer framebuffer =
      gpu.create(vkCreateFramebuffer, vkDestroyFramebuffer,
                 {VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, pass, 2, views.data(), kSize, kSize, 1});
  const auto adding = [&](const std::string& value) {
    GraphicsPipelineInfo info = scene_pipeline(
        "result = " + value + ";", "layout(input_attachment_index = 0, binding = 0) uniform subpassInput earlier;");
    info.bindings = {{input, VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT}};
    info.color_formats = {color.info.format};
    info.blend = Blend::Add;
    info.render_pass = pass;
    return gpu.graphics_pipeline(info);
  };
  const Pipeline plain = adding("vec4(10, 0, 0, 1)");
  const Pipeline reading = adding("vec4(subpassLoad(earlier).r, 0, 0, 1)");
  const Buffer vertices = gpu.buffer(rectangle(0, 0, kSize, kSize));
  gpu.run([&](Commands commands) {
    const VkClearValue one{.color = {{1}}};
    const VkRenderPassBeginInfo begin{
        VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr, pass, framebuffer, {{0, 0}, {kSize, kSize}}, 1, &one};
    commands.set_viewport(1024, 1024);
    vkCmdSetScissor(commands, 0, 1, &begin.renderArea);
    vkCmdBeginRenderPass(commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
    for (const Pipeline* pipeline : {&plain, &reading, &plain, &plain, &reading}) draw(commands, *pipeline, vertices);
    vkCmdEndRenderPass(commands);
  });
  CHECK(gpu.pixels<float>(color).count(231) == kSize * kSize);
}

}  // namespace scoria::test
