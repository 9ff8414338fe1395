#include "world.glsl"

// Mirrors ObjectConstants in tools/lib/scene/lit_scene.h.
layout(push_constant) uniform Object {
  mat4 model;
  vec4 color;
  float roughness;
  float metalness;
  float texture_scale;
} object;
