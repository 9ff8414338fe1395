// VK_KHR_fragment_shading_rate.

#include <bit>
#include <map>

#include "api/harness/extended_gpu.h"
#include "api/mesh/mesh_gpu.h"
#include "api/raster/scene.h"

namespace scoria::test {
namespace {

// More than a tile, and no multiple of a fragment.
constexpr uint32_t kColumns = 75;
constexpr uint32_t kRows = 27;
constexpr VkExtent2D kTexelSize{8, 16};
constexpr uint32_t kRateColumns = 10;
constexpr uint32_t kRateRows = 2;

using Combiner = VkFragmentShadingRateCombinerOpKHR;
constexpr Combiner kKeep = VK_FRAGMENT_SHADING_RATE_COMBINER_OP_KEEP_KHR;
constexpr Combiner kReplace = VK_FRAGMENT_SHADING_RATE_COMBINER_OP_REPLACE_KHR;
constexpr Combiner kMin = VK_FRAGMENT_SHADING_RATE_COMBINER_OP_MIN_KHR;
constexpr Combiner kMax = VK_FRAGMENT_SHADING_RATE_COMBINER_OP_MAX_KHR;
constexpr Combiner kMultiply = VK_FRAGMENT_SHADING_RATE_COMBINER_OP_MUL_KHR;

struct Rates {
  VkExtent2D size;
  std::array<Combiner, 2> combiners{kKeep, kKeep};
};

// For the attachment's texel or the primitive of that number: all nine sizes in turn.
uint8_t code_for(uint32_t number) { return number / 3 % 3 * 4 + number % 3; }
VkExtent2D size_of(uint32_t code) { return {1U << code / 4, 1U << code % 4}; }

// A fragment of one triangle.
struct Fragment {
  uint32_t triangle;
  uint32_t left;
  uint32_t top;
  VkExtent2D size;
  uint32_t mask = 0;
  std::vector<uint32_t> pixels;  // for each covered sample
};

class RateGpu : public ExtendedGpu {
 public:
  // The vertex shader gives each triangle the rate code_for() its red value.
  RateGpu(const std::string& body, const std::string& declarations, VkSampleCountFlagBits samples,
          Validate validate = Validate::Yes)
      : ExtendedGpu(
            {{"VK_KHR_fragment_shading_rate", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FRAGMENT_SHADING_RATE_FEATURES_KHR},
             {"VK_EXT_fragment_shader_interlock",
              VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FRAGMENT_SHADER_INTERLOCK_FEATURES_EXT},
             {"VK_EXT_conservative_rasterization"},
             {"VK_KHR_fragment_shader_barycentric",
              VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FRAGMENT_SHADER_BARYCENTRIC_FEATURES_KHR},
             {"VK_EXT_mesh_shader", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MESH_SHADER_FEATURES_EXT}},
            validate),
        info(scene_pipeline(body, "#extension GL_EXT_fragment_shading_rate : require\n" + declarations)) {
    info.vertex = vertex_shader(R"(#extension GL_EXT_fragment_shading_rate : require
      layout(location = 0) in vec4 position;
      layout(location = 1) in vec4 vertex_color;
      layout(location = 0) out vec4 color;
      void main() {
        gl_Position = vec4(position.xy / 512 - 1, position.z, 1);
        color = vec4(vertex_color.r, position.xy, 0);
        gl_PrimitiveShadingRateEXT = int(color.r) / 3 % 3 * 4 + int(color.r) % 3;
      })");
    info.color_formats = {VK_FORMAT_R32G32B32A32_SFLOAT};
    info.samples = samples;
    info.blend = Blend::Add;
    info.flags = VK_PIPELINE_CREATE_RENDERING_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR;
    info.dynamic_states = {VK_DYNAMIC_STATE_FRAGMENT_SHADING_RATE_KHR};

    const auto get_rates = VK_INSTANCE_FUNCTION(instance(), vkGetPhysicalDeviceFragmentShadingRatesKHR);
    uint32_t count = 0;
    get_rates(physical_device(), &count, nullptr);
    supported.assign(count, {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FRAGMENT_SHADING_RATE_KHR});
    get_rates(physical_device(), &count, supported.data());

    std::vector<uint8_t> texels(kRateColumns * kRateRows);
    for (uint32_t index = 0; index < texels.size(); ++index) texels[index] = code_for(index);
    rate_image =
        image({.format = VK_FORMAT_R8_UINT,
               .width = kRateColumns,
               .height = kRateRows,
               .usage = VK_IMAGE_USAGE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR | VK_IMAGE_USAGE_TRANSFER_DST_BIT},
              texels);
    result = target = image({.format = info.color_formats[0], .width = kColumns, .height = kRows});
    if (samples != VK_SAMPLE_COUNT_1_BIT)
      target = attachment(info.color_formats[0], VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT);
  }

  Image attachment(VkFormat format, VkImageUsageFlags usage) {
    return image({.format = format, .width = kColumns, .height = kRows, .samples = info.samples, .usage = usage});
  }

  void begin(Commands commands, const Image& depth_stencil = {}) const {
    const auto cleared = [](const Image& image, VkClearValue value) {
      return VkRenderingAttachmentInfo{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                       .imageView = image.view,
                                       .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                       .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                       .clearValue = value};
    };
    VkRenderingAttachmentInfo color = cleared(target, {});
    if (target.handle != result.handle) {
      color.resolveMode = VK_RESOLVE_MODE_AVERAGE_BIT;
      color.resolveImageView = result.view;
      color.resolveImageLayout = VK_IMAGE_LAYOUT_GENERAL;
    }
    const VkRenderingAttachmentInfo depth = cleared(depth_stencil, {.depthStencil = {1, 0}});
    const VkRenderingFragmentShadingRateAttachmentInfoKHR rates{
        VK_STRUCTURE_TYPE_RENDERING_FRAGMENT_SHADING_RATE_ATTACHMENT_INFO_KHR, nullptr, rate_image.view,
        VK_IMAGE_LAYOUT_GENERAL, kTexelSize};
    const VkRenderingInfo rendering{
        VK_STRUCTURE_TYPE_RENDERING_INFO, &rates, 0, {{}, {kColumns, kRows}}, 1, 0, 1, &color, &depth, &depth};
    vkCmdBeginRendering(commands, &rendering);
  }

  void set_state(Commands commands, const Rates& rates) {
    const VkViewport viewport{0, 0, 1024, 1024, 0, 1};
    commands.set_viewport(kColumns, kRows);
    vkCmdSetViewport(commands, 0, 1, &viewport);
    VK_FUNCTION(*this, vkCmdSetFragmentShadingRateKHR)(commands, &rates.size, rates.combiners.data());
  }

  void draw(Commands commands, const Pipeline& pipeline, const Rates& rates, const Buffer& vertices) {
    set_state(commands, rates);
    commands.bind_vertices(vertices);
    commands.draw(pipeline, vertices.size_bytes / sizeof(Vertex));
  }

  // The four channels of each pixel.
  std::vector<float> channels() {
    std::vector<float> values(4 * kColumns * kRows);
    read_bytes(result, {}, values.data(), values.size() * sizeof(float));
    return values;
  }

  std::vector<float> render(const Pipeline& pipeline, const Rates& rates, const std::vector<Triangle>& triangles,
                            const Image& depth_stencil = {}) {
    const Buffer vertices = buffer(triangles);
    run([&](Commands commands) {
      begin(commands, depth_stencil);
      draw(commands, pipeline, rates, vertices);
      commands.end_rendering();
    });
    return channels();
  }

  // In the order of their triangles.
  std::vector<Fragment> fragments_of(const Rates& rates, const std::vector<Triangle>& triangles) const {
    const std::vector<Location> locations = standard_locations(info.samples);
    std::vector<Fragment> fragments;
    for (uint32_t index = 0; index < triangles.size(); ++index) {
      const VkExtent2D of_primitive = combine(rates.combiners[0], rates.size, size_of(code_for(index + 1)));
      std::map<uint32_t, Fragment> own;
      for (uint32_t sample = 0; sample < locations.size(); ++sample) {
        for_each_covered(triangles[index], locations[sample].x, locations[sample].y, [&](uint32_t pixel) {
          const uint32_t x = pixel % kWidth;
          const uint32_t y = pixel / kWidth;
          if (x >= kColumns || y >= kRows) return;
          const uint32_t texel = x / kTexelSize.width + y / kTexelSize.height * kRateColumns;
          const auto [width, height] = combine(rates.combiners[1], of_primitive, size_of(code_for(texel)));
          const Fragment empty{index, x - x % width, y - y % height, {width, height}};
          Fragment& fragment = own.emplace(empty.top * kColumns + empty.left, empty).first->second;
          fragment.mask |= 1U << (sample + info.samples * (width * height - 1 - x % width - y % height * width));
          fragment.pixels.push_back(y * kColumns + x);
        });
      }
      for (const auto& [first_pixel, fragment] : own) fragments.push_back(fragment);
    }
    return fragments;
  }

  // What blending and the resolve make of one sample's colour.
  void add(std::vector<float>& channels, uint32_t pixel, const std::array<float, 4>& color) const {
    for (uint32_t i = 0; i < 4; ++i) channels[4 * pixel + i] += color[i] / static_cast<float>(info.samples);
  }

  GraphicsPipelineInfo info;
  std::vector<VkPhysicalDeviceFragmentShadingRateKHR> supported;
  Image rate_image;
  Image target;
  Image result;

 private:
  // "Combining the Fragment Shading Rates". Where the choice is free, Scoria takes the wider one.
  VkExtent2D clamp(VkExtent2D size) const {
    VkExtent2D best{1, 1};
    for (const VkPhysicalDeviceFragmentShadingRateKHR& rate : supported) {
      const auto [width, height] = rate.fragmentSize;
      const bool fits = (rate.sampleCounts & info.samples) != 0 && width <= size.width && height <= size.height;
      if (fits && width * height > best.width * best.height) best = rate.fragmentSize;
    }
    return best;
  }

  VkExtent2D combine(Combiner combiner, VkExtent2D first, VkExtent2D second) const {
    const auto side = [&](uint32_t VkExtent2D::* member) {
      const uint32_t a = clamp(first).*member;
      const uint32_t b = clamp(second).*member;
      return std::array{a, b, std::min(a, b), std::max(a, b), a * b}[combiner];
    };
    return clamp({side(&VkExtent2D::width), side(&VkExtent2D::height)});
  }
};

std::vector<Triangle> some_triangles(uint32_t count = 40, uint32_t reach = 20) {
  std::mt19937 random(3);
  return crowded_triangles(random, count, kColumns, kRows, reach);
}

// Shows all that a fragment knows of its place and size. The varyings are positions too.
constexpr const char* kDescribeFragment = R"(
  result = vec4(gl_FragCoord.x + 100 * gl_FragCoord.y, round(2 * color.g) + 200 * round(2 * color.b),
                gl_ShadingRateEXT + 16 * dFdx(gl_FragCoord.x) + 128 * dFdy(gl_FragCoord.y),
                uint(gl_SampleMaskIn[0]) % 1021);)";

std::vector<float> describe_fragments(const RateGpu& gpu, const Rates& rates, const std::vector<Triangle>& triangles) {
  std::vector<float> expected(4 * kColumns * kRows);
  for (const Fragment& fragment : gpu.fragments_of(rates, triangles)) {
    const auto [width, height] = fragment.size;
    const float x = fragment.left + width / 2.0F;
    const float y = fragment.top + height / 2.0F;
    const uint32_t code = 4 * std::countr_zero(width) + std::countr_zero(height);
    for (const uint32_t pixel : fragment.pixels) {
      gpu.add(expected, pixel,
              {x + 100 * y, 2 * x + 400 * y, static_cast<float>(code + 16 * width + 128 * height),
               static_cast<float>(fragment.mask % 1021)});
    }
  }
  return expected;
}

}  // namespace

TEST_CASE("the pipeline's, the primitive's and the attachment's shading rates combine into coarse fragments") {
  RateGpu gpu(kDescribeFragment, "", GENERATE(VK_SAMPLE_COUNT_1_BIT, VK_SAMPLE_COUNT_4_BIT));
  CHECK(gpu.supported.size() == 7);
  const Pipeline pipeline = gpu.graphics_pipeline(gpu.info);
  const std::vector<Triangle> triangles = some_triangles();
  const Rates cases[] = {{{4, 4}},
                         {{1, 2}},
                         {{2, 2}, {kReplace, kKeep}},
                         {{1, 1}, {kKeep, kReplace}},
                         {{2, 4}, {kMin, kMax}},
                         {{2, 1}, {kMultiply, kMin}},
                         {{1, 2}, {kMax, kMultiply}}};
  for (const Rates& rates : cases) {
    CAPTURE(gpu.info.samples, rates.size.width, rates.size.height, rates.combiners);
    CHECK(count_differences(gpu.render(pipeline, rates, triangles), describe_fragments(gpu, rates, triangles)) == 0);
  }
}

TEST_CASE("a render pass object has a shading rate attachment, and a pipeline a static rate") {
  RateGpu gpu(kDescribeFragment, "", VK_SAMPLE_COUNT_1_BIT);
  std::array<VkAttachmentDescription2, 2> attachments;
  attachments.fill({.sType = VK_STRUCTURE_TYPE_ATTACHMENT_DESCRIPTION_2,
                    .format = VK_FORMAT_R8_UINT,
                    .samples = VK_SAMPLE_COUNT_1_BIT,
                    .initialLayout = VK_IMAGE_LAYOUT_GENERAL,
                    .finalLayout = VK_IMAGE_LAYOUT_GENERAL});
  attachments[0].format = gpu.info.color_formats[0];
  attachments[0].loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR;
  const VkAttachmentReference2 color{VK_STRUCTURE_TYPE_ATTACHMENT_REFERENCE_2, nullptr, 0, VK_IMAGE_LAYOUT_GENERAL};
  const VkAttachmentReference2 rate{VK_STRUCTURE_TYPE_ATTACHMENT_REFERENCE_2, nullptr, 1, VK_IMAGE_LAYOUT_GENERAL};
  const VkFragmentShadingRateAttachmentInfoKHR rate_info{VK_STRUCTURE_TYPE_FRAGMENT_SHADING_RATE_ATTACHMENT_INFO_KHR,
                                                         nullptr, &rate, kTexelSize};
  const VkSubpassDescription2 subpass{.sType = VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_2,
                                      .pNext = &rate_info,
                                      .colorAttachmentCount = 1,
                                      .pColorAttachments = &color};
  gpu.info.render_pass =
      gpu.create(vkCreateRenderPass2, vkDestroyRenderPass,
                 {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO_2, nullptr, 0, 2, attachments.data(), 1, &subpass});
  const std::array views{gpu.target.view, gpu.rate_image.view};
  VkFramebuffer framebuffer = gpu.create(vkCreateFramebuffer, vkDestroyFramebuffer,
                                         {VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, gpu.info.render_pass,
                                          2, views.data(), kColumns, kRows, 1});
  const VkPipelineFragmentShadingRateStateCreateInfoKHR state{
      VK_STRUCTURE_TYPE_PIPELINE_FRAGMENT_SHADING_RATE_STATE_CREATE_INFO_KHR, nullptr, {2, 1}, {kKeep, kMax}};
  gpu.info.next = &state;
  gpu.info.flags = 0;
  gpu.info.dynamic_states.clear();
  const Pipeline pipeline = gpu.graphics_pipeline(gpu.info);
  const std::vector<Triangle> triangles = some_triangles();
  const Buffer vertices = gpu.buffer(triangles);
  gpu.run([&](Commands commands) {
    const VkClearValue clear{};
    const VkRenderPassBeginInfo begin{VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                      nullptr,
                                      gpu.info.render_pass,
                                      framebuffer,
                                      {{}, {kColumns, kRows}},
                                      1,
                                      &clear};
    vkCmdBeginRenderPass(commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
    gpu.draw(commands, pipeline, {{4, 4}}, vertices);
    vkCmdEndRenderPass(commands);
  });
  CHECK(count_differences(gpu.channels(), describe_fragments(gpu, {{2, 1}, {kKeep, kMax}}, triangles)) == 0);
}

TEST_CASE("coarse fragments are tested pixel by pixel, before or after their shader") {
  // With the stencil test, only the first triangle that does not discard a pixel draws it.
  const bool discards = GENERATE(false, true);
  RateGpu gpu(
      std::string(discards ? "if (int(color.r) % 4 == 0) discard; gl_FragDepth = 0.5;" : "") + "result = color.rrrr;",
      "", VK_SAMPLE_COUNT_1_BIT);
  gpu.info.depth_format = VK_FORMAT_D32_SFLOAT_S8_UINT;
  gpu.info.depth_compare = VK_COMPARE_OP_LESS_OR_EQUAL;
  gpu.info.adjust = [](GraphicsPipelineState& state) {
    state.depth_stencil.stencilTestEnable = VK_TRUE;
    state.depth_stencil.front = state.depth_stencil.back = {
        .passOp = VK_STENCIL_OP_INVERT, .compareOp = VK_COMPARE_OP_EQUAL, .compareMask = 0xFF, .writeMask = 0xFF};
  };
  const Image depth = gpu.attachment(gpu.info.depth_format,
                                     VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT);
  const Rates rates{{1, 1}, {kKeep, kReplace}};
  const std::vector<Triangle> triangles = some_triangles(200, 8);
  std::vector<float> colors(4 * kColumns * kRows);
  std::vector<float> depths(kColumns * kRows, 1);
  for (const Fragment& fragment : gpu.fragments_of(rates, triangles)) {
    const auto red = static_cast<float>(fragment.triangle + 1);
    for (const uint32_t pixel : fragment.pixels) {
      if (depths[pixel] != 1 || (discards && (fragment.triangle + 1) % 4 == 0)) continue;
      gpu.add(colors, pixel, {red, red, red, red});
      depths[pixel] = discards ? 0.5F : 0;
    }
  }
  CHECK(count_differences(gpu.render(gpu.graphics_pipeline(gpu.info), rates, triangles, depth), colors) == 0);
  CHECK(count_differences(gpu.read<float>(depth), depths) == 0);
}

TEST_CASE("a coarse fragment runs once, in order under an interlock, and may drop some of its pixels") {
  RateGpu gpu(R"(
      uint at = 75 * uint(gl_FragCoord.y) + uint(gl_FragCoord.x);
      beginInvocationInterlockARB();
      hashes[at] = 31 * hashes[at] + uint(color.r);
      endInvocationInterlockARB();
      gl_SampleMask[0] = 5;
      result = vec4(1);)",
              R"(#extension GL_ARB_fragment_shader_interlock : require
      #extension GL_NV_shading_rate_image : require
      layout(shading_rate_interlock_ordered) in;
      layout(binding = 0) coherent buffer Hashes { uint hashes[]; };)",
              VK_SAMPLE_COUNT_1_BIT);
  std::vector<uint32_t> expected(kColumns * (kRows + 2));
  const Buffer hashes = gpu.buffer(expected);
  gpu.info.bindings = {hashes};
  gpu.info.blend = Blend::None;
  const Rates rates{{2, 2}};
  const std::vector<Triangle> triangles = some_triangles(4000, 2);
  std::vector<float> colors(4 * kColumns * kRows);
  for (const Fragment& fragment : gpu.fragments_of(rates, triangles)) {
    uint32_t& hash = expected[(fragment.top + 1) * kColumns + fragment.left + 1];
    hash = 31 * hash + fragment.triangle + 1;
    // Bits 0 and 2 are the fragment's right column.
    for (const uint32_t pixel : fragment.pixels) std::fill_n(&colors[4 * pixel], 4, pixel % kColumns % 2);
  }
  CHECK(count_differences(gpu.render(gpu.graphics_pipeline(gpu.info), rates, triangles), colors) == 0);
  CHECK(count_differences(hashes.read<uint32_t>(), expected) == 0);
}

TEST_CASE("a coarse fragment has its centroid in the primitive, and is fully covered only if all its pixels are") {
  RateGpu gpu("result = vec4(interpolateAtCentroid(color).gb, gl_FragFullyCoveredNV, 1);",
              "#extension GL_NV_conservative_raster_underestimation : require", VK_SAMPLE_COUNT_1_BIT,
              Validate::No);  // as in conservative_test.cpp
  const VkPipelineRasterizationConservativeStateCreateInfoEXT conservative{
      VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_CONSERVATIVE_STATE_CREATE_INFO_EXT, nullptr, 0,
      VK_CONSERVATIVE_RASTERIZATION_MODE_UNDERESTIMATE_EXT};
  gpu.info.adjust = [&](GraphicsPipelineState& state) { state.rasterization.pNext = &conservative; };
  // Of the fragment from (0, 0) it covers only the last pixel, and all of the one from (4, 4).
  const std::vector<float> found =
      gpu.render(gpu.graphics_pipeline(gpu.info), {{4, 4}}, {{{{2.5F, 2.5F}, {34.5F, 2.5F}, {2.5F, 34.5F}}}});
  const auto at = [&](uint32_t x, uint32_t y) {
    return std::vector(&found[4 * (y * kColumns + x)], &found[4 * (y * kColumns + x + 1)]);
  };
  CHECK(at(2, 3) == std::vector<float>{0, 0, 0, 0});
  CHECK(at(3, 3) == std::vector<float>{3.5F, 3.5F, 0, 1});
  CHECK(at(4, 7) == std::vector<float>{6, 6, 1, 1});
  CHECK(at(4, 3)[2] == 0);
  CHECK(at(16, 16)[2] == 0);
}

TEST_CASE("a mesh shader gives each primitive a shading rate, and its fragments their barycentric weights") {
  // The position that the weights give stands in for the varying.
  RateGpu gpu(
      std::string("vec3 color = mat3(corners[0], corners[1], corners[2]) * gl_BaryCoordEXT;") + kDescribeFragment,
      R"(#extension GL_EXT_fragment_shader_barycentric : require
                layout(location = 1) pervertexEXT in vec3 corners[3];)",
      VK_SAMPLE_COUNT_1_BIT);
  const std::vector<Triangle> triangles = some_triangles();
  gpu.info.vertex = {};
  gpu.info.vertex_stride_bytes = 0;
  gpu.info.attributes = {};
  gpu.info.mesh = mesh_shader(R"(#extension GL_EXT_fragment_shading_rate : require
    layout(local_size_x = 40) in;
    layout(triangles, max_vertices = 120, max_primitives = 40) out;
    layout(binding = 0) readonly buffer Vertices { vec4 words[]; };
    layout(location = 0) out vec4 colors[];
    layout(location = 1) out vec3 corners[];
    perprimitiveEXT out gl_MeshPerPrimitiveEXT { int gl_PrimitiveShadingRateEXT; } gl_MeshPrimitivesEXT[];
    void main() {
      SetMeshOutputsEXT(120, 40);
      for (uint i = LOCAL; i < 120; i += 40) {
        gl_MeshVerticesEXT[i].gl_Position = vec4(words[2 * i].xy / 512 - 1, 0, 1);
        corners[i] = vec3(0, words[2 * i].xy);
      }
      int number = int(LOCAL) + 1;
      gl_PrimitiveTriangleIndicesEXT[LOCAL] = 3 * LOCAL + uvec3(0, 1, 2);
      gl_MeshPrimitivesEXT[LOCAL].gl_PrimitiveShadingRateEXT = number / 3 % 3 * 4 + number % 3;
    })");
  gpu.info.bindings = {gpu.buffer(triangles)};
  const Pipeline pipeline = gpu.graphics_pipeline(gpu.info);
  const Rates rates{{1, 1}, {kReplace, kKeep}};
  gpu.run([&](Commands commands) {
    gpu.begin(commands);
    gpu.set_state(commands, rates);
    commands.bind(pipeline);
    VK_FUNCTION(gpu, vkCmdDrawMeshTasksEXT)(commands, 1, 1, 1);
    commands.end_rendering();
  });
  CHECK(count_differences(gpu.channels(), describe_fragments(gpu, rates, triangles)) == 0);
}

TEST_CASE("sample shading makes fragments one pixel") {
  RateGpu gpu(kDescribeFragment, "", VK_SAMPLE_COUNT_1_BIT);
  gpu.info.adjust = [](GraphicsPipelineState& state) { state.multisample.sampleShadingEnable = VK_TRUE; };
  const std::vector<Triangle> triangles = some_triangles();
  CHECK(count_differences(gpu.render(gpu.graphics_pipeline(gpu.info), {{2, 2}}, triangles),
                          describe_fragments(gpu, {{1, 1}}, triangles)) == 0);
}

}  // namespace scoria::test
