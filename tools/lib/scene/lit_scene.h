#pragma once

#include <vector>

#include "gpu/device.h"
#include "scene/mesh.h"
#include "scene/target.h"

namespace scoria::scene {

inline constexpr uint32_t kLitSceneObjects = 20;

struct LitSceneInfo {
  uint32_t texture_size = 1024;         // of the paving and of the shadow map
  uint32_t mesh_detail = 32;            // rings of a sphere
  uint32_t material_count = 1;          // different fragment shaders, up to one for each object
  const void* pipeline_next = nullptr;  // for the materials' pipelines
};

struct FrameConstants {
  glm::mat4 view_projection;
  glm::mat4 sun_projection;
  glm::mat4 screen_to_world;
  glm::vec4 eye;
  glm::vec4 to_sun;
  glm::vec4 lamp_positions[4];
  glm::vec4 lamp_colors[4];
};

// The camera and the lights.
FrameConstants frame_constants(float aspect);

struct ObjectConstants {
  glm::mat4 model;
  glm::vec4 color;
  float roughness;
  float metalness;
  float texture_scale;
};

struct LitObject {
  Mesh mesh;
  ObjectConstants constants;
};

// The floor first, then in no order of depth.
std::vector<LitObject> place_objects(gpu::Device& device, uint32_t mesh_detail);

// Metal and stone shapes on a paved floor, lit by a sun that casts shadows and by coloured lamps.
class LitScene {
 public:
  LitScene(gpu::Device& device, const Target& target, const LitSceneInfo& info);

  void record_shadow_pass(gpu::Commands commands) const;
  void record_main_pass(gpu::Commands commands) const;

 private:
  Target target_;
  gpu::Image shadow_map_;
  gpu::Pipeline shadow_pipeline_;
  gpu::Pipeline sky_pipeline_;
  std::vector<gpu::Pipeline> materials_;
  std::vector<LitObject> objects_;
};

}  // namespace scoria::scene
