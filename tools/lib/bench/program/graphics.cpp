#include <cmath>
#include <glm/ext/matrix_transform.hpp>

#include "bench/program/workload.h"
#include "scene/files.h"
#include "scene/lit_scene.h"
#include "scene/mesh.h"
#include "scene/target.h"
#include "scene/textures.h"

namespace scoria::benchmark {
namespace {

using namespace gpu;
using namespace scene;
using glm::mat4;
using glm::vec3;
using glm::vec4;

// The push constants of mesh.vert.
struct MeshConstants {
  mat4 transform;
  vec4 tint = vec4(1);
  float texture_scale = 1;
};

vec4 random_tint(uint32_t seed, float alpha = 1) {
  const vec3 color(scramble_to_unit(3 * seed), scramble_to_unit(3 * seed + 1), scramble_to_unit(3 * seed + 2));
  return {0.3f + 0.7f * color, alpha};
}

Pipeline mesh_pipeline(Device& device, const Target& target, const char* fragment_shader,
                       const std::vector<Binding>& bindings = {}) {
  return device.graphics_pipeline(target.matching(for_meshes(
      {.vertex = load_shader("mesh.vert"), .fragment = load_shader(fragment_shader), .bindings = bindings})));
}

Pipeline fullscreen_pipeline(Device& device, const Target& target, const char* fragment_shader, Blend blend) {
  return device.graphics_pipeline(target.matching(
      {.vertex = load_shader("fullscreen.vert"), .fragment = load_shader(fragment_shader), .blend = blend}));
}

Prepared one_mesh(Device& device, const Target& target, const Pipeline& pipeline, const Mesh& mesh,
                  const std::vector<MeshConstants>& copies) {
  return one_pass(device, target, [&](Commands commands) {
    commands.bind(pipeline);
    mesh.bind(commands);
    for (const MeshConstants& constants : copies) {
      commands.push(pipeline, constants);
      mesh.draw(commands);
    }
  });
}

Prepared blend(Device& device, uint32_t) {
  const Target target(device, {.depth = false});
  const Pipeline pipeline = fullscreen_pipeline(device, target, "layer.frag", Blend::Alpha);
  return one_pass(device, target, [&](Commands commands) {
    for (uint32_t layer = 0; layer < 16; ++layer) {
      commands.push(pipeline, random_tint(layer, 0.3f));
      commands.draw(pipeline, 3);
    }
  });
}

Prepared textured(Device& device, uint32_t) { return textured_hills(device, VK_FORMAT_R8G8B8A8_SRGB); }
Prepared textured_bc(Device& device, uint32_t) { return textured_hills(device, VK_FORMAT_BC1_RGB_SRGB_BLOCK); }

Prepared triangles(Device& device, uint32_t scale) {
  const Target target(device, {});
  const mat4 view = camera({0, 9, 5}, {0, 0, 0.4f}, target.aspect());
  const auto cells_across = static_cast<uint32_t>(500 * std::sqrt(scale));
  return one_mesh(device, target, mesh_pipeline(device, target, "shaded.frag"),
                  make_hills(device, cells_across, cells_across),
                  {{glm::scale(view, vec3(6.5f, 6, 4.2f)), {0.6f, 0.9f, 0.5f, 1}}});
}

Prepared pbr(Device& device, uint32_t) {
  const Target target(device, {.format = VK_FORMAT_R8G8B8A8_SRGB});
  const LitScene lit_scene(device, target, {});
  const auto passes = [&](Commands commands) {
    lit_scene.record_shadow_pass(commands);
    lit_scene.record_main_pass(commands);
  };
  return {replay(device, passes), output_of(device, target.picture())};
}

Prepared raymarch(Device& device, uint32_t) {
  const Target target(device, {.depth = false});
  const Pipeline pipeline = fullscreen_pipeline(device, target, "raymarch.frag", Blend::None);
  return one_pass(device, target, [&](Commands commands) { commands.draw(pipeline, 3); });
}

// Copies of a mesh, turned at random and scattered through a box that the camera looks into.
std::vector<MeshConstants> scatter(const Target& target, uint32_t count, float size) {
  const mat4 view = camera({0, 0, 12}, vec3(0), target.aspect());
  std::vector<MeshConstants> copies;
  copies.reserve(count);
  for (uint32_t i = 0; i < count; ++i) {
    const vec3 position = (vec3(random_tint(count + i)) - 0.65f) * vec3(20, 11, 5);
    const mat4 turned = glm::rotate(glm::translate(view, position), 6 * scramble_to_unit(i), vec3(random_tint(i)));
    copies.push_back({glm::scale(turned, vec3(size)), random_tint(i)});
  }
  return copies;
}

Prepared msaa(Device& device, uint32_t) {
  const Target target(device, {.samples = VK_SAMPLE_COUNT_4_BIT});
  return one_mesh(device, target, mesh_pipeline(device, target, "shaded.frag"), make_knot(device, 64, 8),
                  scatter(target, 48, 1.7f));
}

Prepared tiny_draws(Device& device, uint32_t count, PFN_vkCmdSetCheckpointNV set_checkpoint) {
  const Target target(device, {});
  const Pipeline pipeline = mesh_pipeline(device, target, "shaded.frag");
  const Mesh mesh = make_sphere(device, 4, 2);
  const auto frame = [=, &device, copies = scatter(target, count, 0.05f)] {
    device.run([&](Commands commands) {
      target.begin_rendering(commands);
      commands.bind(pipeline);
      mesh.bind(commands);
      for (const MeshConstants& constants : copies) {
        if (set_checkpoint) set_checkpoint(commands, &constants);
        commands.push(pipeline, constants);
        mesh.draw(commands);
      }
      commands.end_rendering();
    });
  };
  return {frame, output_of(device, target.picture())};
}

constexpr uint32_t kTinyDraws = 10'000;

Prepared draws(Device& device, uint32_t scale) { return tiny_draws(device, kTinyDraws * scale, nullptr); }

Prepared draws_with_checkpoints(Device& device, uint32_t) {
  return tiny_draws(device, kTinyDraws, VK_FUNCTION(device, vkCmdSetCheckpointNV));
}

Image transfer_image(Device& device, uint32_t width, uint32_t height, uint32_t levels = 1) {
  return device.image(
      {.width = width,
       .height = height,
       .levels = levels,
       .usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT});
}

Prepared copies(Device& device, uint32_t) {
  constexpr uint32_t kWidth = 1920;
  constexpr uint32_t kHeight = 1080;
  const Buffer upload = device.buffer(paving_pixels(kWidth, kHeight));
  const Buffer download = device.buffer(upload.size_bytes);
  const Image first = transfer_image(device, kWidth, kHeight);
  const Image second = transfer_image(device, kWidth, kHeight);
  const auto round_trip = [&](Commands commands) {
    const VkImageSubresourceLayers whole{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
    const VkImageCopy region{.srcSubresource = whole, .dstSubresource = whole, .extent = first.extent()};
    commands.copy(upload, first);
    commands.barrier();
    vkCmdCopyImage(commands, first, VK_IMAGE_LAYOUT_GENERAL, second, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
    commands.barrier();
    commands.copy(second, download);
  };
  return {replay(device, round_trip), output_of(download, Output::Kind::Integers)};
}

Prepared mipmaps(Device& device, uint32_t) {
  constexpr uint32_t kLevels = 12;
  constexpr uint32_t kSize = 1 << (kLevels - 1);
  const Image texture = transfer_image(device, kSize, kSize, kLevels);
  device.write(texture, paving_pixels(kSize, kSize));
  return {replay(device, [&](Commands commands) { commands.generate_mipmaps(texture); }),
          output_of(device, texture, 2)};
}

}  // namespace

Prepared textured_hills(Device& device, VkFormat format, VkImageCreateFlags flags) {
  const Target target(device, {.format = VK_FORMAT_R8G8B8A8_SRGB});
  VkSampler sampler = make_trilinear_sampler(device);
  const Pipeline pipeline = mesh_pipeline(device, target, "textured.frag",
                                          {sampled(make_paving_texture(device, format, 2048, flags), sampler),
                                           sampled(make_paving_texture(device, format, 512, flags), sampler)});
  const mat4 view = camera({2, 2.5f, 8}, {0.5f, 0, 4}, target.aspect());
  return one_mesh(device, target, pipeline, make_hills(device, 64, 64), {{glm::scale(view, vec3(14)), vec4(1), 6}});
}

std::vector<Workload> graphics_workloads() {
  return {
      {"blend", "16 alpha-blended layers", blend},
      {"textured", "hills with two trilinear sRGB textures", textured},
      {"textured_bc", "the same with BC1 textures", textured_bc},
      {"triangles", "500,000 small triangles", triangles, true},
      {"pbr", "a physically based scene with a shadow pass and overdraw", pbr},
      {"raymarch", "a ray-marching shader full of sin, exp and pow", raymarch},
      {"msaa", "49,000 overlapping triangles, 4x multisampled and resolved", msaa},
      {"draws", "10,000 tiny draws, recording included", draws, true},
      {"draws_with_checkpoints",
       "the same with a checkpoint before each",
       draws_with_checkpoints,
       false,
       {.extensions = {VK_NV_DEVICE_DIAGNOSTIC_CHECKPOINTS_EXTENSION_NAME}}},
      {"copies", "a frame from buffer to image, to image, to buffer", copies},
      {"mipmaps", "all levels of a 2048x2048 texture by blits", mipmaps},
  };
}

}  // namespace scoria::benchmark
