// Mirrors FrameConstants in tools/lib/scene/lit_scene.h.
layout(binding = 0) uniform Frame {
  mat4 view_projection;
  mat4 sun_projection;
  mat4 screen_to_world;
  vec4 eye;
  vec4 to_sun;
  vec4 lamp_positions[4];
  vec4 lamp_colors[4];
} frame;

const vec3 kSunlight = vec3(4.2, 3.7, 3.1);

vec3 sky_color(vec3 direction) {
  float height = clamp(direction.y, 0.0, 1.0);
  return mix(vec3(0.85, 0.58, 0.40), vec3(0.10, 0.22, 0.52), smoothstep(0.0, 0.22, height));
}

vec3 tone_map(vec3 radiance) { return 1.0 - exp(-1.3 * radiance); }

// The share of a point's light that the haze lets through.
float clarity(vec3 position) { return exp(-0.0009 * dot(position, position)); }
