#include "scene/lit_scene.h"

#include <cmath>
#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>
#include <numbers>
#include <string>

#include "scene/files.h"
#include "scene/textures.h"

namespace scoria::scene {
namespace {

using glm::mat4;
using glm::vec3;
using glm::vec4;

mat4 placed(vec3 position, float size) { return glm::scale(glm::translate(mat4(1), position), vec3(size)); }

}  // namespace

FrameConstants frame_constants(float aspect) {
  constexpr float kSunlitRadius = 8;
  const vec3 eye(1.2f, 3.4f, 10.5f);
  const vec3 to_sun = glm::normalize(vec3(-0.7f, 0.62f, 0.35f));
  const mat4 view_projection = camera(eye, {0, 1.2f, 0}, aspect);
  const mat4 sun_lens =
      glm::orthoRH_ZO(-kSunlitRadius, kSunlitRadius, kSunlitRadius, -kSunlitRadius, 0.0f, 40 * kSunlitRadius);
  return {.view_projection = view_projection,
          .sun_projection = sun_lens * glm::lookAtRH(2 * kSunlitRadius * to_sun, vec3(0), vec3(0, 1, 0)),
          .screen_to_world = glm::inverse(view_projection),
          .eye = vec4(eye, 1),
          .to_sun = vec4(to_sun, 0),
          .lamp_positions = {{4, 3, 4, 1}, {-1, 2, 2.5f, 1}, {3, 4, -3, 1}, {-5, 3, -1, 1}},
          .lamp_colors = {{4, 8, 18, 0}, {5, 1.6f, 0.4f, 0}, {3, 9, 4, 0}, {9, 3, 9, 0}}};
}

std::vector<LitObject> place_objects(gpu::Device& device, uint32_t mesh_detail) {
  constexpr float kTurn = 2 * std::numbers::pi_v<float>;
  constexpr uint32_t kRingObjects = kLitSceneObjects - 2;
  const Mesh sphere = make_sphere(device, 2 * mesh_detail, mesh_detail);
  const Mesh knot = make_knot(device, 6 * mesh_detail, mesh_detail);
  std::vector<LitObject> objects;
  objects.push_back({make_plane(device, 8, 8), {placed(vec3(0), 90), {0.55f, 0.55f, 0.58f, 1}, 0.55f, 0, 36}});
  objects.push_back({knot, {placed({0, 2.05f, 0}, 2), {1.5f, 0.85f, 0.35f, 1}, 0.33f, 0.9f, 1}});
  for (uint32_t i = 0; i < kRingObjects; ++i) {
    const float angle = kTurn * i / kRingObjects;
    const float size = 0.42f + 0.25f * scramble_to_unit(i);
    const float radius = i % 2 ? 3.6f : 4.7f;
    const vec3 hue = 0.55f + 0.5f * glm::cos(2 * angle + kTurn * vec3(0, 1, 2) / 3.0f);
    const mat4 model = placed({radius * std::cos(angle), size, radius * std::sin(angle)}, size);
    objects.push_back(
        {i % 3 == 2 ? knot : sphere, {model, vec4(hue * hue, 1), 0.25f + 0.1f * (i % 4), 0.7f * (i % 2), 1}});
  }
  return objects;
}

LitScene::LitScene(gpu::Device& device, const Target& target, const LitSceneInfo& info)
    : target_(target), objects_(place_objects(device, info.mesh_detail)) {
  shadow_map_ = device.image({.format = VK_FORMAT_D32_SFLOAT,
                              .width = info.texture_size,
                              .height = info.texture_size,
                              .usage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT});
  const gpu::Binding frame = gpu::uniform(device.buffer<FrameConstants>({frame_constants(target.aspect())}));
  const gpu::Binding albedo = gpu::sampled(make_paving_texture(device, VK_FORMAT_R8G8B8A8_SRGB, info.texture_size),
                                           make_trilinear_sampler(device));
  const gpu::Binding shadow =
      gpu::sampled(shadow_map_, device.sampler({.filter = VK_FILTER_LINEAR,
                                                .address_mode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER,
                                                .compare = VK_COMPARE_OP_LESS_OR_EQUAL,
                                                .border_color = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE}));

  shadow_pipeline_ = device.graphics_pipeline(for_meshes({.vertex = load_shader("shadow.vert"),
                                                          .bindings = {frame},
                                                          .color_formats = std::vector<VkFormat>(),
                                                          .depth_format = shadow_map_.info.format}));
  sky_pipeline_ = device.graphics_pipeline(target.matching({.vertex = load_shader("fullscreen.vert"),
                                                            .fragment = load_shader("sky.frag"),
                                                            .bindings = {frame},
                                                            .depth_compare = VK_COMPARE_OP_LESS_OR_EQUAL}));
  const gpu::Spirv vertex_shader = load_shader("object.vert");
  for (uint32_t variant = 0; variant < info.material_count; ++variant) {
    materials_.push_back(device.graphics_pipeline(
        target.matching(for_meshes({.vertex = vertex_shader,
                                    .fragment = load_shader("material" + std::to_string(variant) + ".frag"),
                                    .bindings = {frame, albedo, shadow},
                                    .next = info.pipeline_next}))));
  }
}

void LitScene::record_shadow_pass(gpu::Commands commands) const {
  commands.begin_rendering({.depth = shadow_map_});
  commands.bind(shadow_pipeline_);
  for (const LitObject& object : std::span(objects_).subspan(1)) {
    commands.push(shadow_pipeline_, object.constants);
    object.mesh.bind(commands);
    object.mesh.draw(commands);
  }
  commands.end_rendering();
  commands.barrier();
}

void LitScene::record_main_pass(gpu::Commands commands) const {
  target_.begin_rendering(commands);
  for (size_t i = 0; i < objects_.size(); ++i) {
    const gpu::Pipeline& material = materials_[i % materials_.size()];
    commands.bind(material);
    commands.push(material, objects_[i].constants);
    objects_[i].mesh.bind(commands);
    objects_[i].mesh.draw(commands);
  }
  commands.draw(sky_pipeline_, 3);
  commands.end_rendering();
  commands.barrier();
}

}  // namespace scoria::scene
