// VK_EXT_fragment_shader_interlock. shading_rate_test.cpp has the interlock of coarse fragments.

#include <set>

#include "api/harness/extended_gpu.h"
#include "api/raster/scene.h"

namespace scoria::test {

namespace {

void check_interlocks() {
  constexpr uint32_t kSize = 12;
  struct Case {
    std::string mode;
    VkSampleCountFlagBits samples;
    bool shades_samples;
  };
  const Case cases[] = {{"pixel", VK_SAMPLE_COUNT_1_BIT, false},
                        {"pixel", VK_SAMPLE_COUNT_4_BIT, false},
                        {"sample", VK_SAMPLE_COUNT_4_BIT, true}};
  ExtendedGpu gpu(
      {{"VK_EXT_fragment_shader_interlock", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FRAGMENT_SHADER_INTERLOCK_FEATURES_EXT}});
  std::mt19937 random(1);
  const std::vector<Triangle> triangles = crowded_triangles(random, 1000, kSize, kSize, 2);
  const Buffer vertices = gpu.buffer(triangles);

  for (const auto& [mode, samples, shades_samples] : cases) {
    CAPTURE(mode, samples);
    // A hash of each pixel's or sample's primitives, which depends on their order.
    const Buffer hashes = gpu.buffer(kSize * kSize * 4 * sizeof(uint32_t));
    GraphicsPipelineInfo info = scene_pipeline(
        "uint at = 4 * (12 * uint(gl_FragCoord.y) + uint(gl_FragCoord.x)) + " +
            std::string(shades_samples ? "gl_SampleID;" : "0;") + R"(
          beginInvocationInterlockARB();
          hashes[at] = 31 * hashes[at] + uint(color.r);
          endInvocationInterlockARB();
          result = color;)",
        "#extension GL_ARB_fragment_shader_interlock : require\nlayout(" + mode + R"(_interlock_ordered) in;
          layout(binding = 0) coherent buffer Hashes { uint hashes[]; };)");
    info.samples = samples;
    info.bindings = {hashes};
    const Pipeline pipeline = gpu.graphics_pipeline(info);
    const Image image =
        gpu.image({.width = kSize, .height = kSize, .samples = samples, .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT});
    gpu.run([&](Commands commands) {
      begin_scene(commands, {.colors = {image}});
      commands.bind_vertices(vertices);
      commands.draw(pipeline, 3 * triangles.size());
      commands.end_rendering();
    });

    std::vector<uint32_t> expected(kSize * kSize * 4);
    const std::vector<Location> locations = standard_locations(samples);
    for (uint32_t index = 0; index < triangles.size(); ++index) {
      std::set<uint32_t> invocations;
      for (uint32_t sample = 0; sample < samples; ++sample) {
        const uint32_t own = shades_samples ? sample : 0;
        for_each_covered(triangles[index], locations[sample].x, locations[sample].y, [&](uint32_t pixel) {
          const uint32_t x = pixel % kWidth;
          const uint32_t y = pixel / kWidth;
          if (x < kSize && y < kSize) invocations.insert(4 * (kSize * y + x) + own);
        });
      }
      for (const uint32_t at : invocations) expected[at] = 31 * expected[at] + index + 1;
    }
    CHECK(count_differences(hashes.read<uint32_t>(), expected) == 0);
  }
}

}  // namespace

TEST_CASE("interlocked sections run in the order of their primitives") { check_interlocks(); }

TEST_CASE("the race check is silent on what an interlock orders") {
  CHECK(in_child_process({"SCORIA_CHECK=races"}, check_interlocks).errors.empty());
}

}  // namespace scoria::test
