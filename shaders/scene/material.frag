#version 460
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"

// A physically based surface. VARIANT, from 0 to 19, picks its features as an engine's material system would.
#define LAMPS ((VARIANT + 2) % 5)
#define BUMPS ((VARIANT / 5) % 2)
#define CLEAR_COAT (VARIANT / 10)
#include "surface.glsl"

layout(binding = 1) uniform sampler2D albedo_map;
layout(binding = 2) uniform sampler2DShadow shadow_map;

layout(location = 0) in vec3 world_position;
layout(location = 1) in vec3 world_normal;
layout(location = 2) in vec2 texture_position;
layout(location = 3) in vec3 shadow_position;
layout(location = 0) out vec4 color;

float sunlit_share() {
  return 0.25 * (textureOffset(shadow_map, shadow_position, ivec2(-1, 0)) +
                 textureOffset(shadow_map, shadow_position, ivec2(1, 0)) +
                 textureOffset(shadow_map, shadow_position, ivec2(0, -1)) +
                 textureOffset(shadow_map, shadow_position, ivec2(0, 1)));
}

// Tilts the normal by the slope of a height field, found from screen-space derivatives.
vec3 bumped(vec3 normal, float height) {
  vec3 across = cross(dFdy(world_position), normal);
  vec3 down = cross(normal, dFdx(world_position));
  float area = dot(dFdx(world_position), across);
  return normalize(abs(area) * normal - sign(area) * (dFdx(height) * across + dFdy(height) * down));
}

void main() {
  vec4 texel = texture(albedo_map, texture_position);
  vec3 albedo = texel.rgb * object.color.rgb;
  Surface surface;
  surface.normal = normalize(world_normal);
#if BUMPS
  surface.normal = bumped(surface.normal, 0.01 * texel.g);
#endif
  surface.to_eye = normalize(frame.eye.xyz - world_position);
  surface.diffuse = albedo * (1.0 - object.metalness);
  surface.reflectance = mix(vec3(0.04), albedo, object.metalness);
  surface.roughness = object.roughness;

  vec3 radiance = kSunlight * sunlit_share() * reflected(surface, frame.to_sun.xyz);
  for (int lamp = 0; lamp < LAMPS; ++lamp) {
    vec3 to_lamp = frame.lamp_positions[lamp].xyz - world_position;
    radiance += frame.lamp_colors[lamp].rgb / dot(to_lamp, to_lamp) * reflected(surface, normalize(to_lamp));
  }
  vec3 mirrored = reflect(-surface.to_eye, surface.normal);
  radiance += 0.45 * surface.diffuse * sky_color(surface.normal);
  radiance += (1.0 - surface.roughness) * sky_color(mirrored) * (0.65 + 0.35 * mirrored.y) *
              fresnel(surface.reflectance, dot(surface.normal, surface.to_eye));

  color = vec4(tone_map(mix(sky_color(vec3(0)), radiance, clarity(world_position))), 1);
}
