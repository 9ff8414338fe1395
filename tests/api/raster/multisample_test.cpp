#include "api/raster/scene.h"

namespace scoria::test {
namespace {

// The average of each pixel's red samples.
template <class Item>
std::vector<float> draw_resolved(Gpu& gpu, GraphicsPipelineInfo info, const std::vector<Item>& items, uint32_t width,
                                 uint32_t height) {
  info.color_formats = {VK_FORMAT_R32_SFLOAT};
  info.depth_format = VK_FORMAT_D32_SFLOAT;
  ImageInfo image{.format = VK_FORMAT_R32_SFLOAT, .width = width, .height = height};
  const Image resolved = gpu.image(image);
  image.samples = info.samples;
  image.usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
  const Image color = gpu.image(image);
  image.format = info.depth_format;
  image.usage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT;
  const Image depth = gpu.image(image);
  const Pipeline pipeline = gpu.graphics_pipeline(info);
  const Buffer vertices = gpu.buffer(items);
  gpu.run([&](Commands commands) {
    begin_scene(commands, {.colors = {color}, .depth = depth, .resolve = resolved});
    commands.bind_vertices(vertices);
    commands.draw(pipeline, vertices.size_bytes / sizeof(Vertex));
    commands.end_rendering();
  });
  return gpu.read<float>(resolved);
}

// One pixel with four samples, of which a rectangle from the left covers those before `right`.
float draw_pixel(Gpu& gpu, GraphicsPipelineInfo info, float right = 1) {
  info.samples = VK_SAMPLE_COUNT_4_BIT;
  const std::vector<Vertex> triangle{{right, -8}, {right, 8}, {-8, 0}};
  return draw_resolved(gpu, info, triangle, 1, 1)[0];
}

}  // namespace

TEST_CASE("each sample has its own coverage and depth") {
  const VkSampleCountFlagBits samples = GENERATE(VK_SAMPLE_COUNT_4_BIT, VK_SAMPLE_COUNT_8_BIT);
  std::mt19937 random(4);
  std::vector<Triangle> triangles = random_triangles(random, 300);
  for (Triangle& triangle : triangles) {
    triangle[0].z = triangle[1].z = triangle[2].z = static_cast<float>(random() % 64) / 64;
  }
  std::vector<float> expected(kWidth * kHeight);
  for (const Location& location : standard_locations(samples)) {
    std::vector<float> colors(expected.size());
    std::vector<float> depths(expected.size(), 1);
    for (const Triangle& triangle : triangles) {
      for_each_covered(triangle, location.x, location.y, [&](uint32_t pixel) {
        if (triangle[0].z >= depths[pixel]) return;
        depths[pixel] = triangle[0].z;
        colors[pixel] = triangle[0].color[0];
      });
    }
    for (size_t pixel = 0; pixel < expected.size(); ++pixel) expected[pixel] += colors[pixel] / float(samples);
  }
  Gpu gpu;
  GraphicsPipelineInfo info = scene_pipeline();
  info.samples = samples;
  CHECK(count_differences(draw_resolved(gpu, info, triangles, kWidth, kHeight), expected) == 0);
}

TEST_CASE("sample shading runs the shader at each sample") {
  Gpu gpu;
  // 1 * 0.375 + 2 * 0.875 + 3 * 0.125 + 4 * 0.625 = 5
  CHECK(draw_pixel(gpu, scene_pipeline("result = vec4((gl_SampleID + 1) * gl_FragCoord.x);")) == 5.0F / 4);
  CHECK(draw_pixel(gpu, scene_pipeline("result = vec4(gl_SamplePosition.y * gl_SampleMaskIn[0]);"), 0.5) ==
        (0.125F * 1 + 0.625F * 4) / 4);
}

TEST_CASE("sample masks and alpha take coverage away") {
  Gpu gpu;
  CHECK(draw_pixel(gpu, scene_pipeline("result = vec4(gl_SampleMaskIn[0]);"), 0.5) == 2 * 0b0101 / 4.0F);
  CHECK(draw_pixel(gpu, scene_pipeline("gl_SampleMask[0] = 0xE; result = color;"), 0.5) == 0.25F);

  GraphicsPipelineInfo masked = scene_pipeline();
  const VkSampleMask mask = 0b1011;
  masked.adjust = [&](GraphicsPipelineState& state) { state.multisample.pSampleMask = &mask; };
  CHECK(draw_pixel(gpu, masked) == 0.75F);

  GraphicsPipelineInfo faded = scene_pipeline("result = vec4(1, 1, 1, 0.5);");
  faded.adjust = [](GraphicsPipelineState& state) { state.multisample.alphaToCoverageEnable = VK_TRUE; };
  CHECK(draw_pixel(gpu, faded) == 0.5F);
}

TEST_CASE("a centroid lies inside the primitive") {
  Gpu gpu;
  GraphicsPipelineInfo info = scene_pipeline("result = interpolateAtCentroid(color);");
  info.samples = VK_SAMPLE_COUNT_4_BIT;
  // Red is x, and only the sample at x = 0.125 is covered.
  const std::vector<Vertex> triangle{{0.25, -8, 0, 1, {0.25}}, {0.25, 8, 0, 1, {0.25}}, {-7.75, 0, 0, 1, {-7.75}}};
  CHECK(draw_resolved(gpu, info, triangle, 1, 1)[0] == Approx(0.125 / 4).margin(1e-6));
}

TEST_CASE("samples can be moved") {
  Gpu gpu({.extensions = {VK_EXT_SAMPLE_LOCATIONS_EXTENSION_NAME}});
  const std::array<VkSampleLocationEXT, 4> locations{{{0, 0.5}, {0.125, 0.5}, {0.25, 0.5}, {0.75, 0.5}}};
  const VkPipelineSampleLocationsStateCreateInfoEXT moved{
      VK_STRUCTURE_TYPE_PIPELINE_SAMPLE_LOCATIONS_STATE_CREATE_INFO_EXT,
      nullptr,
      VK_TRUE,
      {VK_STRUCTURE_TYPE_SAMPLE_LOCATIONS_INFO_EXT, nullptr, VK_SAMPLE_COUNT_4_BIT, {1, 1}, 4, locations.data()}};
  GraphicsPipelineInfo info = scene_pipeline();
  info.adjust = [&](GraphicsPipelineState& state) { state.multisample.pNext = &moved; };
  CHECK(draw_pixel(gpu, info, 0.5) == 0.75F);
}

TEST_CASE("a single-sampled attachment can be rendered to with four samples") {
  VkPhysicalDeviceMultisampledRenderToSingleSampledFeaturesEXT features{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_FEATURES_EXT, nullptr, VK_TRUE};
  // The validation layer of Debian 12 compares the pipeline's samples with the attachment's all the same.
  Gpu gpu({.extensions = {"VK_EXT_multisampled_render_to_single_sampled"}, .features = &features, .validate = false});
  GraphicsPipelineInfo info = scene_pipeline();
  info.color_formats = {VK_FORMAT_R32_SFLOAT};
  info.samples = VK_SAMPLE_COUNT_4_BIT;
  const Pipeline pipeline = gpu.graphics_pipeline(info);
  const Image image = gpu.image<float>({.format = VK_FORMAT_R32_SFLOAT,
                                        .width = 3,
                                        .flags = VK_IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT},
                                       {3, 5, 7});
  const Buffer vertices = gpu.buffer(rectangle(0, 0, 1.25, 1));
  gpu.run([&](Commands commands) {
    const VkMultisampledRenderToSingleSampledInfoEXT samples{
        VK_STRUCTURE_TYPE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_INFO_EXT, nullptr, VK_TRUE, info.samples};
    const VkRenderingAttachmentInfo color{VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO, nullptr, image.view,
                                          VK_IMAGE_LAYOUT_GENERAL, VK_RESOLVE_MODE_AVERAGE_BIT};
    const VkRenderingInfo rendering{VK_STRUCTURE_TYPE_RENDERING_INFO, &samples, 0, {{}, {3, 1}}, 1, 0, 1, &color};
    vkCmdBeginRendering(commands, &rendering);
    commands.set_viewport(1024, 1024);
    commands.bind_vertices(vertices);
    commands.draw(pipeline, 6);
    commands.end_rendering();
  });
  // In the second pixel one sample becomes 1, and three stay 5.
  CHECK(gpu.read<float>(image) == std::vector<float>{1, 4, 7});
}

}  // namespace scoria::test
