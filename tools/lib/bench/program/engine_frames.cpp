// Frames like those of an engine: several passes, many textures, large shaders.

#include <array>
#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>

#include "bench/program/props.h"
#include "bench/program/workload.h"
#include "scene/files.h"
#include "scene/target.h"
#include "scene/textures.h"

namespace scoria::benchmark {
namespace {

using namespace gpu;
using namespace scene;
using glm::mat4;
using glm::vec2;
using glm::vec3;
using glm::vec4;

constexpr uint32_t kWidth = 1920;
constexpr uint32_t kHeight = 1080;
constexpr float kAspect = static_cast<float>(kWidth) / kHeight;

// An attachment that a later pass samples.
Image render_texture(Device& device, VkFormat format, uint32_t width = kWidth, uint32_t height = kHeight) {
  const VkImageUsageFlags attachment = aspects_of(format) == VK_IMAGE_ASPECT_COLOR_BIT
                                           ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT
                                           : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT;
  return device.image({.format = format,
                       .width = width,
                       .height = height,
                       .usage = attachment | VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT});
}

// Runs a fragment shader on every pixel of an image.
class ScreenPass {
 public:
  ScreenPass(Device& device, const char* shader, const std::vector<Binding>& bindings, const Image& target,
             vec2 step_size = {})
      : target_(target),
        step_size_(step_size),
        pipeline_(device.graphics_pipeline({.vertex = load_shader("fullscreen.vert"),
                                            .fragment = load_shader(shader),
                                            .bindings = bindings,
                                            .color_formats = {target.info.format}})) {}

  void record(Commands commands) const {
    commands.begin_rendering({.colors = {target_}, .load_op = VK_ATTACHMENT_LOAD_OP_DONT_CARE});
    commands.push(pipeline_, step_size_);
    commands.draw(pipeline_, 3);
    commands.end_rendering();
    commands.barrier();
  }

 private:
  Image target_;
  vec2 step_size_;
  Pipeline pipeline_;
};

VkSampler bilinear_sampler(Device& device) { return device.sampler({.filter = VK_FILTER_LINEAR}); }

// Across, into `halfway`, and then down.
std::array<ScreenPass, 2> blur_passes(Device& device, const Image& source, const Image& halfway, const Image& target) {
  VkSampler sampler = bilinear_sampler(device);
  const vec2 step = 1.4f / vec2(target.info.width, target.info.height);
  return {ScreenPass(device, "gaussian.frag", {sampled(source, sampler)}, halfway, {step.x, 0}),
          ScreenPass(device, "gaussian.frag", {sampled(halfway, sampler)}, target, {0, step.y})};
}

// Stands for what an earlier pass has rendered.
Image rendered_picture(Device& device, VkFormat format) {
  const Image picture = render_texture(device, format);
  const Image paving = make_paving_texture(device, VK_FORMAT_R8G8B8A8_UNORM, 1024);
  const ScreenPass fill(device, "gaussian.frag", {sampled(paving, bilinear_sampler(device))}, picture);
  device.run([&](Commands commands) { fill.record(commands); });
  return picture;
}

Prepared post_blur(Device& device, uint32_t) {
  constexpr VkFormat kFormat = VK_FORMAT_R8G8B8A8_UNORM;
  const Image result = render_texture(device, kFormat);
  const auto passes = blur_passes(device, rendered_picture(device, kFormat), render_texture(device, kFormat), result);
  const auto frame = [&](Commands commands) {
    for (const ScreenPass& pass : passes) pass.record(commands);
  };
  return {replay(device, frame), output_of(device, result)};
}

Prepared post_bokeh(Device& device, uint32_t) {
  const Image result = render_texture(device, VK_FORMAT_R8G8B8A8_UNORM);
  const Image source = rendered_picture(device, VK_FORMAT_R16G16B16A16_SFLOAT);
  const ScreenPass pass(device, "bokeh.frag", {sampled(source, bilinear_sampler(device))}, result);
  return {replay(device, [&](Commands commands) { pass.record(commands); }), output_of(device, result)};
}

struct Lights {
  struct Lamp {
    vec4 position_and_reach;
    vec4 color;
  };

  mat4 screen_to_world;
  mat4 sun_projection;
  vec4 eye;
  vec3 to_sun;
  uint32_t lamp_count;
  std::array<Lamp, 32> lamps;
};

Lights make_lights() {
  constexpr float kSunlitRadius = 14;
  Lights lights{.screen_to_world = glm::inverse(Props::view_projection(kAspect)),
                .eye = vec4(Props::kEye, 1),
                .to_sun = glm::normalize(vec3(-0.6f, 0.7f, 0.4f))};
  lights.sun_projection =
      glm::orthoRH_ZO(-kSunlitRadius, kSunlitRadius, kSunlitRadius, -kSunlitRadius, 0.0f, 40 * kSunlitRadius) *
      glm::lookAtRH(2 * kSunlitRadius * lights.to_sun, vec3(0), vec3(0, 1, 0));
  for (Lights::Lamp& lamp : lights.lamps) {
    const auto random = [&](uint32_t number) { return scramble_to_unit(8 * lights.lamp_count + number); };
    lamp = {{18 * random(0) - 9, 2, 18 * random(1) - 9, 5}, 5.0f * vec4(random(2), random(3), random(4), 0)};
    ++lights.lamp_count;
  }
  return lights;
}

Binding paving_binding(Device& device) {
  return sampled(make_paving_texture(device, VK_FORMAT_R8G8B8A8_SRGB, 1024), make_trilinear_sampler(device));
}

Prepared deferred(Device& device, uint32_t) {
  constexpr VkFormat kHdr = VK_FORMAT_R16G16B16A16_SFLOAT;
  const Props props(device);
  const Lights lights = make_lights();
  const Image shadow_map = render_texture(device, VK_FORMAT_D32_SFLOAT, 2048, 2048);
  const Image albedo = render_texture(device, VK_FORMAT_R8G8B8A8_SRGB);
  const Image normals = render_texture(device, kHdr);
  const Image depth = render_texture(device, VK_FORMAT_D32_SFLOAT);
  const Image radiance = render_texture(device, kHdr);
  const Image bloom = render_texture(device, kHdr, kWidth / 4, kHeight / 4);
  const Image picture = render_texture(device, VK_FORMAT_R8G8B8A8_UNORM);

  GraphicsPipelineInfo geometry = for_meshes({.vertex = load_shader("prop.vert"),
                                              .bindings = {paving_binding(device), props.instances()},
                                              .color_formats = std::vector<VkFormat>(),
                                              .depth_format = VK_FORMAT_D32_SFLOAT});
  const Pipeline shadow_pipeline = device.graphics_pipeline(geometry);
  geometry.fragment = load_shader("gbuffer.frag");
  geometry.color_formats = {albedo.info.format, normals.info.format};
  const Pipeline gbuffer_pipeline = device.graphics_pipeline(geometry);

  VkSampler nearest = device.sampler();
  VkSampler bilinear = bilinear_sampler(device);
  VkSampler comparing = device.sampler({.filter = VK_FILTER_LINEAR, .compare = VK_COMPARE_OP_LESS_OR_EQUAL});
  const ScreenPass lighting(device, "deferred_lights.frag",
                            {uniform(device.buffer<Lights>({lights})), sampled(albedo, nearest),
                             sampled(normals, nearest), sampled(depth, nearest), sampled(shadow_map, comparing)},
                            radiance);
  const auto blur = blur_passes(device, radiance, render_texture(device, kHdr, kWidth / 4, kHeight / 4), bloom);
  const ScreenPass tone_map(device, "tone_map.frag", {sampled(radiance, bilinear), sampled(bloom, bilinear)}, picture);

  const auto frame = [&](Commands commands) {
    const auto draw_props = [&](const RenderingInfo& rendering, const Pipeline& pipeline, const mat4& projection) {
      commands.begin_rendering(rendering);
      commands.bind(pipeline);
      props.draw(commands, pipeline, projection);
      commands.end_rendering();
    };
    draw_props({.depth = shadow_map}, shadow_pipeline, lights.sun_projection);
    draw_props({.colors = {albedo, normals}, .depth = depth}, gbuffer_pipeline, Props::view_projection(kAspect));
    commands.barrier();
    for (const ScreenPass& pass : {lighting, blur[0], blur[1], tone_map}) pass.record(commands);
  };
  return {replay(device, frame), output_of(device, picture)};
}

Prepared uber(Device& device, uint32_t) {
  const Target target(device, {});
  const Props props(device);
  const Pipeline pipeline =
      device.graphics_pipeline(target.matching(for_meshes({.vertex = load_shader("prop.vert"),
                                                           .fragment = load_shader("uber.frag"),
                                                           .bindings = {paving_binding(device), props.instances()}})));
  return one_pass(device, target, [&](Commands commands) {
    commands.bind(pipeline);
    props.draw(commands, pipeline, Props::view_projection(kAspect));
  });
}

// One array of textures in four formats, with anisotropic filtering.
DescriptorSet material_textures(Device& device) {
  constexpr uint32_t kCount = 16;
  constexpr std::array kFormats = {VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_BC1_RGB_SRGB_BLOCK, VK_FORMAT_R8G8B8A8_UNORM,
                                   VK_FORMAT_B8G8R8A8_UNORM};
  VkSampler sampler = device.sampler({.filter = VK_FILTER_LINEAR,
                                      .mipmap_mode = VK_SAMPLER_MIPMAP_MODE_LINEAR,
                                      .address_mode = VK_SAMPLER_ADDRESS_MODE_REPEAT,
                                      .max_anisotropy = 8});
  std::vector<VkDescriptorImageInfo> textures(kCount);
  for (uint32_t index = 0; index < kCount; ++index) {
    textures[index] = sampled(make_paving_texture(device, kFormats[index % kFormats.size()], 512), sampler).image;
  }
  const VkDescriptorPoolSize size{VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, kCount};
  const VkDescriptorSetLayoutBinding binding{0, size.type, kCount, VK_SHADER_STAGE_FRAGMENT_BIT};
  DescriptorSet set;
  set.layout = device.create(
      vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
      {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, .bindingCount = 1, .pBindings = &binding});
  VkDescriptorPool pool = device.create(
      vkCreateDescriptorPool, vkDestroyDescriptorPool,
      {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, .maxSets = 1, .poolSizeCount = 1, .pPoolSizes = &size});
  const VkDescriptorSetAllocateInfo allocation{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 1,
                                               &set.layout};
  check(vkAllocateDescriptorSets(device, &allocation, &set.handle), "vkAllocateDescriptorSets");
  const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                   .dstSet = set.handle,
                                   .descriptorCount = kCount,
                                   .descriptorType = size.type,
                                   .pImageInfo = textures.data()};
  vkUpdateDescriptorSets(device, 1, &write, 0, nullptr);
  return set;
}

Prepared bindless(Device& device, uint32_t) {
  VkPhysicalDeviceDescriptorIndexingFeatures indexing{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_INDEXING_FEATURES};
  VkPhysicalDeviceFeatures2 features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &indexing};
  vkGetPhysicalDeviceFeatures2(device.physical_device(), &features);
  if (!indexing.shaderSampledImageArrayNonUniformIndexing) throw Unsupported("non-uniform indexing of textures");

  const Target target(device, {.format = VK_FORMAT_R8G8B8A8_SRGB});
  const Props props(device);
  const DescriptorSet instances = device.descriptor_set({props.instances(), props.instances()});
  const DescriptorSet textures = material_textures(device);
  const Pipeline pipeline = device.graphics_pipeline(
      target.matching(for_meshes({.vertex = load_shader("prop.vert"),
                                  .fragment = load_shader("bindless.frag"),
                                  .layout = device.pipeline_layout({instances.layout, textures.layout})})));
  return one_pass(device, target, [&](Commands commands) {
    commands.bind(pipeline, instances);
    vkCmdBindDescriptorSets(commands, pipeline.bind_point, pipeline.layout, 1, 1, &textures.handle, 0, nullptr);
    props.draw(commands, pipeline, Props::view_projection(kAspect));
  });
}

Prepared skinning(Device& device, uint32_t) {
  constexpr uint32_t kBones = 32;
  constexpr uint32_t kCharacters = 24;
  constexpr uint32_t kColumns = 256;
  constexpr uint32_t kRows = 24;
  struct Skin {
    std::array<uint8_t, 4> joints;
    std::array<uint8_t, 4> weights;
  };
  std::vector<Skin> skins((kColumns + 1) * (kRows + 1));
  for (uint32_t vertex = 0; vertex < skins.size(); ++vertex) {
    const uint32_t along = vertex % (kColumns + 1) * kBones;
    const uint32_t past_joint = along % kColumns * 100 / kColumns;
    for (uint32_t i = 0; i < 4; ++i) skins[vertex].joints[i] = (along / kColumns + i) % kBones;
    skins[vertex].weights = {static_cast<uint8_t>(100 - past_joint), 80, 75, static_cast<uint8_t>(past_joint)};
  }
  std::vector<mat4> bones(kCharacters * kBones);
  for (uint32_t bone = 0; bone < bones.size(); ++bone) {
    const uint32_t character = bone / kBones;
    const uint32_t row = character / 6;
    const mat4 placed = glm::translate(mat4(1), 2.2f * vec3(character % 6 - 2.5f, row - 1.5f, 0));
    bones[bone] = glm::rotate(placed, character + 0.3f * scramble_to_unit(bone), vec3(0, 1, 0));
  }

  const Target target(device, {});
  const Mesh mesh = make_knot(device, kColumns, kRows);
  const Buffer skin_buffer = device.buffer(skins);
  const auto add_skin = [](GraphicsPipelineState& state) {
    state.vertex_bindings.push_back({1, sizeof(Skin)});
    state.vertex_attributes.push_back({3, 1, VK_FORMAT_R8G8B8A8_UINT, offsetof(Skin, joints)});
    state.vertex_attributes.push_back({4, 1, VK_FORMAT_R8G8B8A8_UNORM, offsetof(Skin, weights)});
  };
  const Pipeline pipeline = device.graphics_pipeline(target.matching(for_meshes({.vertex = load_shader("skinned.vert"),
                                                                                 .fragment = load_shader("shaded.frag"),
                                                                                 .bindings = {device.buffer(bones)},
                                                                                 .adjust = add_skin})));
  return one_pass(device, target, [&](Commands commands) {
    commands.bind(pipeline);
    commands.push(pipeline, camera({0, 0, 12}, vec3(0), kAspect));
    mesh.bind(commands);
    commands.bind_vertices(skin_buffer, 1);
    vkCmdDrawIndexed(commands, mesh.index_count, kCharacters, 0, 0, 0);
  });
}

// Each widget is a panel with a row of glyphs on it, cut off by its own scissor.
Prepared interface(Device& device, uint32_t) {
  constexpr uint32_t kWidgets = 1500;
  constexpr uint32_t kGlyphs = 12;
  constexpr uint32_t kVerticesEach = 6 * (1 + kGlyphs);
  constexpr float kAtlasSize = 512;
  constexpr VkExtent2D kWidgetSize{100, 24};
  struct Vertex {
    vec2 pixel;
    vec2 uv;
    uint32_t color;
  };
  std::vector<Vertex> vertices;
  std::vector<VkRect2D> scissors;
  const auto add_rectangle = [&](vec2 corner, vec2 size, uint32_t seed) {
    const vec2 in_atlas(scramble(seed) % 400, scramble(seed + 1) % 400);
    for (const vec2 end : {vec2(0, 0), vec2(1, 0), vec2(0, 1), vec2(1, 0), vec2(1, 1), vec2(0, 1)}) {
      vertices.push_back({corner + end * size, (in_atlas + end * size) / kAtlasSize, scramble(seed) | 0x80404040});
    }
  };
  for (uint32_t widget = 0; widget < kWidgets; ++widget) {
    const VkOffset2D corner{static_cast<int32_t>(scramble(2 * widget) % (kWidth - kWidgetSize.width)),
                            static_cast<int32_t>(scramble(2 * widget + 1) % (kHeight - kWidgetSize.height))};
    scissors.push_back({corner, kWidgetSize});
    add_rectangle({corner.x, corner.y}, {kWidgetSize.width, kWidgetSize.height}, widget);
    for (uint32_t glyph = 0; glyph < kGlyphs; ++glyph) {
      add_rectangle({corner.x + 4 + 9 * glyph, corner.y + 5}, {8, 14}, kWidgets * glyph + widget);
    }
  }

  const Target target(device, {.depth = false});
  const Buffer vertex_buffer = device.buffer(vertices);
  const Image atlas = device.image({.width = static_cast<uint32_t>(kAtlasSize),
                                    .height = static_cast<uint32_t>(kAtlasSize),
                                    .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT},
                                   paving_pixels(kAtlasSize, kAtlasSize));
  const Pipeline pipeline =
      device.graphics_pipeline(target.matching({.vertex = load_shader("widget.vert"),
                                                .fragment = load_shader("widget.frag"),
                                                .bindings = {sampled(atlas, bilinear_sampler(device))},
                                                .vertex_stride_bytes = sizeof(Vertex),
                                                .attributes = {{VK_FORMAT_R32G32_SFLOAT, offsetof(Vertex, pixel)},
                                                               {VK_FORMAT_R32G32_SFLOAT, offsetof(Vertex, uv)},
                                                               {VK_FORMAT_R8G8B8A8_UNORM, offsetof(Vertex, color)}},
                                                .blend = Blend::Alpha}));
  return one_pass(device, target, [&](Commands commands) {
    commands.bind(pipeline);
    commands.push(pipeline, vec2(kWidth, kHeight));
    commands.bind_vertices(vertex_buffer);
    for (uint32_t widget = 0; widget < kWidgets; ++widget) {
      vkCmdSetScissor(commands, 0, 1, &scissors[widget]);
      vkCmdDraw(commands, kVerticesEach, 1, widget * kVerticesEach, 0);
    }
  });
}

}  // namespace

std::vector<Workload> engine_workloads() {
  return {
      {"deferred", "shadow map, G-buffer, 32 lamps and a shadowed sun, bloom and tone mapping", deferred},
      {"post_blur", "two passes of nine bilinear samples a pixel, on 8-bit images", post_blur},
      {"post_bokeh", "32 scattered bilinear samples a pixel, from a 16-bit float image", post_bokeh},
      {"bindless", "an array of textures in mixed formats, with 8x anisotropy and an alpha test", bindless},
      {"uber", "a large shader whose features each material turns on by branches", uber},
      {"skinning", "24 meshes of 12,000 triangles, with four bones to a vertex", skinning},
      {"interface", "1,500 small textured, blended and scissored draws", interface},
  };
}

}  // namespace scoria::benchmark
