// SCORIA_POISON.

#include "api/checks/checked_gpu.h"

namespace scoria::test {
namespace {

using Words = std::vector<uint32_t>;

constexpr uint32_t kPoison = 0xFFFFFFFF;
constexpr VkFormat kFormat = VK_FORMAT_R32_UINT;

// A pass with no draws over the two texels in the middle of a row of four.
Words after_empty_pass(Gpu& gpu, VkAttachmentLoadOp load_op, VkAttachmentStoreOp store_op) {
  const Image image = gpu.image({.format = kFormat, .width = 4}, Words{1, 2, 3, 4});
  const VkRenderingAttachmentInfo color{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                        .imageView = image.view,
                                        .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                        .loadOp = load_op,
                                        .storeOp = store_op};
  const VkRenderingInfo info{VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, {{1, 0}, {2, 1}}, 1, 0, 1, &color};
  gpu.run([&](Commands commands) {
    vkCmdBeginRendering(commands, &info);
    commands.end_rendering();
  });
  return gpu.read<uint32_t>(image);
}

Words after_render_pass(Gpu& gpu, VkImageLayout initial_layout) {
  const Image image = gpu.image({.format = kFormat, .width = 2}, Words{1, 2});
  const VkAttachmentDescription attachment{.format = kFormat,
                                           .samples = VK_SAMPLE_COUNT_1_BIT,
                                           .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                           .initialLayout = initial_layout,
                                           .finalLayout = VK_IMAGE_LAYOUT_GENERAL};
  const VkAttachmentReference color{0, VK_IMAGE_LAYOUT_GENERAL};
  const VkSubpassDescription subpass{.colorAttachmentCount = 1, .pColorAttachments = &color};
  const VkRenderPass pass =
      gpu.create(vkCreateRenderPass, vkDestroyRenderPass,
                 {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, nullptr, 0, 1, &attachment, 1, &subpass});
  const VkFramebuffer framebuffer =
      gpu.create(vkCreateFramebuffer, vkDestroyFramebuffer,
                 {VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, pass, 1, &image.view, 2, 1, 1});
  const VkClearValue clear{};
  const VkRenderPassBeginInfo begin{
      VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr, pass, framebuffer, {{}, {1, 1}}, 1, &clear};
  gpu.run([&](Commands commands) {
    vkCmdBeginRenderPass(commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
    vkCmdEndRenderPass(commands);
  });
  return gpu.read<uint32_t>(image);
}

// What reaches location 1 of the fragment shader, at the first vertex.
uint32_t received_word(Gpu& gpu, GraphicsPipelineInfo info) {
  const Buffer result = gpu.buffer(4);
  info.fragment =
      fragment_shader(R"(layout(location = 1) flat in uint word; layout(binding = 0) buffer Result { uint result; };
    void main() { atomicMax(result, word); })");
  info.bindings = {result};
  const Pipeline pipeline = gpu.graphics_pipeline(info);
  gpu.render(2, 2, [&](Commands commands) { commands.draw(pipeline, 3); });
  return result.read<uint32_t>()[0];
}

}  // namespace

TEST_CASE("poison fills new memory, and images whose contents become undefined") {
  in_child_process({"SCORIA_POISON=1"}, [] {
    Gpu gpu;
    for (const VkDeviceSize size_bytes : {64U, 1U << 18}) {
      void* data = nullptr;
      VK_CHECK(vkMapMemory(gpu, gpu.allocate({size_bytes, 4, 1}), 0, size_bytes, 0, &data));
      CHECK(static_cast<uint32_t*>(data)[size_bytes / 4 - 1] == kPoison);
    }

    const Image layers = gpu.image({.format = kFormat, .layers = 3}, Words{1, 2, 3});
    gpu.run([&](Commands commands) {
      commands.transition(layers, {layers.aspects, 0, 1, 0, 1}, VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_GENERAL);
      commands.transition(layers, {layers.aspects, 0, 1, 1, 1}, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
    });
    CHECK(gpu.read<uint32_t>(layers) == Words{1, kPoison, 3});

    CHECK(after_empty_pass(gpu, VK_ATTACHMENT_LOAD_OP_LOAD, VK_ATTACHMENT_STORE_OP_STORE) == Words{1, 2, 3, 4});
    CHECK(after_empty_pass(gpu, VK_ATTACHMENT_LOAD_OP_DONT_CARE, VK_ATTACHMENT_STORE_OP_STORE) ==
          Words{1, kPoison, kPoison, 4});
    CHECK(after_empty_pass(gpu, VK_ATTACHMENT_LOAD_OP_CLEAR, VK_ATTACHMENT_STORE_OP_DONT_CARE) ==
          Words{1, kPoison, kPoison, 4});
    CHECK(after_render_pass(gpu, VK_IMAGE_LAYOUT_GENERAL) == Words{0, 2});
    CHECK(after_render_pass(gpu, VK_IMAGE_LAYOUT_UNDEFINED) == Words{0, kPoison});
  });
}

TEST_CASE("poison fills variables that have no initialiser") {
  in_child_process({"SCORIA_POISON=1"}, [] {
    Gpu gpu({.validate = false});
    const Buffer results = gpu.buffer(10 * 4);
    gpu.compute(R"(#extension GL_EXT_null_initializer : enable
      layout(local_size_x = 32) in;
      layout(binding = 0) buffer Results { uint results[]; };
      shared uint tile[4]; shared uint zeroed = {};
      uint global; uint given = 5;
      void main() {
        struct { float f; uint8_t narrow; float16_t half_float; uint long_array[300]; } local;
        if (gl_LocalInvocationIndex == 0) tile[1] = 1;
        barrier();
        if (gl_LocalInvocationIndex != 31 || gl_WorkGroupID.x != 1) return;
        uint values[] = {tile[0], tile[1], zeroed, global, given, floatBitsToUint(local.f), uint(local.narrow),
                         uint(isnan(local.half_float)), local.long_array[results[9] + 299], 0};
        for (int i = 0; i < 9; ++i) results[i] = values[i];
      })",
                {results}, 2);
    CHECK(results.read<uint32_t>() == Words{kPoison, 1, 0, kPoison, 5, kPoison, 255, 1, kPoison, 0});
  });
}

TEST_CASE("poison fills the outputs that a stage does not write") {
  in_child_process({"SCORIA_POISON=1"}, [] {
    Gpu gpu({.validate = false});
    const std::string output = "layout(location = 1) out uint word;\n";
    const auto corner = [](const std::string& index) {
      return "gl_Position = vec4(" + index + " == 1 ? 3 : -1, " + index + " == 2 ? 3 : -1, 0, 1);";
    };
    const auto vertex = [&](const std::string& more) {
      return vertex_shader(output + "void main() {" + corner("gl_VertexIndex") + more + "}");
    };
    CHECK(received_word(gpu, {.vertex = vertex("word = 7;")}) == 7);
    CHECK(received_word(gpu, {.vertex = vertex("if (gl_VertexIndex == 5) word = 7;")}) == kPoison);
    CHECK(received_word(gpu, {.vertex = vertex("")}) == kPoison);

    // Only the first vertex of the first strip is given the word.
    const Spirv geometry = geometry_shader("layout(triangles) in; layout(triangle_strip, max_vertices = 6) out;" +
                                           output + "void main() { word = 7; for (int i = 0; i < 6; ++i) {" +
                                           corner("i % 3") + "EmitVertex(); if (i == 2) EndPrimitive(); } }");
    CHECK(received_word(gpu, {.vertex = vertex(""), .geometry = geometry}) == kPoison);

    const Spirv control =
        tessellation_control_shader(R"(layout(vertices = 3) out; layout(location = 1) out uint words[];
      void main() { for (int i = 0; i < 3; ++i) gl_TessLevelOuter[i] = 1; gl_TessLevelInner[0] = 1; })");
    const Spirv evaluation = tessellation_evaluation_shader(
        "layout(triangles) in; layout(location = 1) in uint words[];" + output +
        "void main() { word = words[2]; gl_Position = vec4(gl_TessCoord.xy * 4 - 1, 0, 1); }");
    CHECK(received_word(gpu, {.vertex = vertex(""),
                              .tessellation_control = control,
                              .tessellation_evaluation = evaluation,
                              .patch_points = 3}) == kPoison);
  });
}

}  // namespace scoria::test
