// Mirrors FrameConstants and ObjectConstants in tools/lib/scene/lit_scene.cpp.
layout(binding = 0) uniform Frame {
  mat4 view_projection;
  mat4 sun_projection;
  mat4 screen_to_world;
  vec4 eye;
  vec4 to_sun;
  vec4 lamp_positions[4];
  vec4 lamp_colors[4];
} frame;

layout(push_constant) uniform Object {
  mat4 model;
  vec4 color;
  float roughness;
  float metalness;
  float texture_scale;
} object;

vec3 sky_color(vec3 direction) {
  float height = clamp(direction.y, 0.0, 1.0);
  return mix(vec3(0.85, 0.58, 0.40), vec3(0.10, 0.22, 0.52), smoothstep(0.0, 0.22, height));
}

vec3 tone_map(vec3 radiance) { return 1.0 - exp(-1.3 * radiance); }
