#version 460
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"

// A physically based surface. VARIANT, from 0 to 19, picks its features as an engine's material system would.
#define LAMPS ((VARIANT + 2) % 5)
#define BUMPS ((VARIANT / 5) % 2)
#define CLEAR_COAT (VARIANT / 10)

layout(binding = 1) uniform sampler2D albedo_map;
layout(binding = 2) uniform sampler2DShadow shadow_map;

layout(location = 0) in vec3 world_position;
layout(location = 1) in vec3 world_normal;
layout(location = 2) in vec2 texture_position;
layout(location = 3) in vec3 shadow_position;
layout(location = 0) out vec4 color;

const float kPi = 3.14159265;

struct Surface {
  vec3 normal;
  vec3 to_eye;
  vec3 diffuse;
  vec3 reflectance;
  float roughness;
};

vec3 fresnel(vec3 reflectance, float cosine) {
  return reflectance + (1.0 - reflectance) * pow(clamp(1.0 - cosine, 0.0, 1.0), 5.0);
}

// The GGX distribution times Smith's visibility term.
float microfacets(float roughness, float n_h, float n_l, float n_v) {
  float alpha = roughness * roughness;
  float spread = n_h * n_h * (alpha * alpha - 1.0) + 1.0;
  float k = 0.5 * alpha;
  return alpha * alpha / (4.0 * kPi * spread * spread * mix(n_l, 1.0, k) * mix(n_v, 1.0, k));
}

vec3 reflected(Surface surface, vec3 to_light) {
  vec3 halfway = normalize(to_light + surface.to_eye);
  float n_l = max(dot(surface.normal, to_light), 0.0);
  float n_v = max(dot(surface.normal, surface.to_eye), 0.001);
  float n_h = max(dot(surface.normal, halfway), 0.0);
  vec3 specular = fresnel(surface.reflectance, dot(halfway, surface.to_eye));
  vec3 result = (1.0 - specular) * surface.diffuse / kPi + specular * microfacets(surface.roughness, n_h, n_l, n_v);
#if CLEAR_COAT
  result += 0.04 * microfacets(0.2, n_h, n_l, n_v);
#endif
  return result * n_l;
}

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

  vec3 radiance = vec3(4.2, 3.7, 3.1) * sunlit_share() * reflected(surface, frame.to_sun.xyz);
  for (int lamp = 0; lamp < LAMPS; ++lamp) {
    vec3 to_lamp = frame.lamp_positions[lamp].xyz - world_position;
    radiance += frame.lamp_colors[lamp].rgb / dot(to_lamp, to_lamp) * reflected(surface, normalize(to_lamp));
  }
  vec3 mirrored = reflect(-surface.to_eye, surface.normal);
  radiance += 0.45 * surface.diffuse * sky_color(surface.normal);
  radiance += (1.0 - surface.roughness) * sky_color(mirrored) * (0.65 + 0.35 * mirrored.y) *
              fresnel(surface.reflectance, dot(surface.normal, surface.to_eye));

  float distance_squared = dot(world_position, world_position);
  color = vec4(tone_map(mix(sky_color(vec3(0)), radiance, exp(-0.0009 * distance_squared))), 1);
}
