#version 460
#extension GL_GOOGLE_include_directive : require
#include "lighting.glsl"
// One shader for all materials, as engines have: the bits of the material turn its features on.
layout(binding = 0) uniform sampler2D map;
layout(location = 0) in vec3 world_normal;
layout(location = 1) in vec2 mesh_uv;
layout(location = 2) flat in vec4 tint;
layout(location = 3) flat in uint material;
layout(location = 4) in vec3 world_position;
layout(location = 0) out vec4 color;

const uint kParallax = 1, kTriplanar = 2, kBumps = 4, kWeathering = 8, kClearCoat = 16, kSheen = 32, kEmission = 64;

// Its low bits are features that are always on, and the rest thickens the fog.
layout(constant_id = 0) const uint kVariant = 0;

bool has(uint feature) { return ((material | kVariant) & feature) != 0; }

float lattice_value(ivec2 corner) {
  uint bits = uint(corner.x) * 0x9E3779B1u ^ uint(corner.y) * 0x85EBCA77u;
  return float((bits ^ bits >> 15) * 0x2C1B3C6Du >> 8) / 16777216.0;
}

float noise(vec2 place) {
  ivec2 cell = ivec2(floor(place));
  vec2 share = smoothstep(0.0, 1.0, fract(place));
  return mix(mix(lattice_value(cell), lattice_value(cell + ivec2(1, 0)), share.x),
             mix(lattice_value(cell + ivec2(0, 1)), lattice_value(cell + 1), share.x), share.y);
}

vec3 light_from(vec3 to_light, vec3 albedo, float roughness, vec3 normal, vec3 to_eye) {
  vec3 radiance = reflected(albedo, tint.a, roughness, normal, to_eye, to_light);
  if (has(kClearCoat)) radiance += 0.3 * reflected(vec3(0), 0, 0.3, normalize(world_normal), to_eye, to_light);
  if (has(kSheen)) {
    radiance += 0.2 * tint.gbr * pow(1.0 - 0.99 * abs(dot(normal, to_eye)), 3.3) * max(dot(normal, to_light), 0.0);
  }
  return radiance;
}

void main() {
  vec3 normal = normalize(world_normal);
  vec3 to_eye = normalize(vec3(0, 6, 13) - world_position);
  vec2 uv = mesh_uv;
  vec2 dx = dFdx(uv), dy = dFdy(uv);
  if (has(kParallax)) {
    for (float depth = 0; depth < 1.0 - textureGrad(map, uv, dx, dy).g; depth += 0.125) uv -= 0.002 * to_eye.xz;
  }
  vec3 albedo = textureGrad(map, uv, dx, dy).rgb;
  if (has(kTriplanar)) {
    vec3 weights = normal * normal;
    albedo = weights.x * textureLod(map, 0.3 * world_position.yz, 1).rgb + weights.y * albedo +
             weights.z * textureLod(map, 0.3 * world_position.xy, 1).rgb;
  }
  if (has(kBumps)) {
    vec2 slope = vec2(textureGrad(map, uv + vec2(0.004, 0), dx, dy).g, textureGrad(map, uv + vec2(0, 0.004), dx, dy).g);
    normal = normalize(normal + 0.5 * vec3(slope - albedo.g, 0).xzy);
  }
  float roughness = 0.5;
  if (has(kWeathering)) {
    float wear = 0;
    for (float scale = 1; scale < 16; scale *= 2) wear += noise(2 * scale * world_position.xz) / (2 * scale);
    albedo = mix(albedo, vec3(0.3, 0.15, 0.05), wear);
    roughness += 0.4 * wear;
  }
  albedo *= tint.rgb;

  vec3 radiance = 0.1 * albedo + 2.5 * light_from(vec3(0.42, 0.85, 0.32), albedo, roughness, normal, to_eye);
  radiance += vec3(0.4, 0.6, 1.0) * light_from(vec3(-0.8, 0.36, 0.48), albedo, roughness, normal, to_eye);
  radiance += vec3(0.9, 0.5, 0.2) * light_from(normalize(vec3(0, 3, 0) - world_position), albedo, roughness, normal, to_eye);
  if (has(kEmission)) radiance += 0.2 * tint.brg * (1 + sin(9 * world_position.y));
  radiance = mix(vec3(0.5, 0.6, 0.8), radiance, exp(-0.001 * (1 + (kVariant >> 7)) * dot(world_position, world_position)));
  color = vec4(pow(radiance / (1 + radiance), vec3(1 / 2.2)), 1);
}
