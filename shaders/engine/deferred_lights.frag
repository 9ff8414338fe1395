#version 460
#extension GL_GOOGLE_include_directive : require
#include "lighting.glsl"
// Mirrors Lights in tools/lib/bench/program/engine_frames.cpp.
struct Lamp {
  vec4 position_and_reach;
  vec4 color;
};
layout(binding = 0) uniform Lights {
  mat4 screen_to_world;
  mat4 sun_projection;
  vec4 eye;
  vec3 to_sun;
  uint lamp_count;
  Lamp lamps[32];
};
layout(binding = 1) uniform sampler2D albedo_map;
layout(binding = 2) uniform sampler2D normal_map;
layout(binding = 3) uniform sampler2D depth_map;
layout(binding = 4) uniform sampler2DShadow shadow_map;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

float sunlit_share(vec3 position) {
  vec3 from_sun = (sun_projection * vec4(position, 1)).xyz;
  vec2 texel = 1.0 / vec2(textureSize(shadow_map, 0));
  float sum = 0;
  for (int y = -1; y <= 1; ++y) {
    for (int x = -1; x <= 1; ++x) sum += texture(shadow_map, vec3(from_sun.xy * 0.5 + 0.5 + vec2(x, y) * texel, from_sun.z));
  }
  return sum / 9;
}

void main() {
  vec4 albedo = texture(albedo_map, uv);
  vec4 surface = texture(normal_map, uv);
  vec4 unprojected = screen_to_world * vec4(uv * 2 - 1, texture(depth_map, uv).r, 1);
  vec3 position = unprojected.xyz / unprojected.w;
  vec3 to_eye = normalize(eye.xyz - position);
  vec3 radiance = 0.08 * albedo.rgb + 3.0 * sunlit_share(position + 0.06 * surface.xyz) *
                                          reflected(albedo.rgb, albedo.a, surface.w, surface.xyz, to_eye, to_sun);
  for (uint index = 0; index < lamp_count; ++index) {
    vec3 to_lamp = lamps[index].position_and_reach.xyz - position;
    float fade = 1.0 - length(to_lamp) / lamps[index].position_and_reach.w;
    if (fade <= 0) continue;
    radiance += fade * fade * lamps[index].color.rgb *
                reflected(albedo.rgb, albedo.a, surface.w, surface.xyz, to_eye, normalize(to_lamp));
  }
  color = vec4(radiance, 1);
}
