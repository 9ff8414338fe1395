#version 460
layout(binding = 0) uniform sampler2D albedo_map;
layout(location = 0) in vec3 world_normal;
layout(location = 1) in vec2 uv;
layout(location = 2) flat in vec4 tint;
layout(location = 0) out vec4 albedo_and_metalness;
layout(location = 1) out vec4 normal_and_roughness;

void main() {
  vec3 texel = texture(albedo_map, uv).rgb;
  albedo_and_metalness = vec4(texel * tint.rgb, tint.a);
  normal_and_roughness = vec4(normalize(world_normal), 0.9 - 0.6 * texel.g);
}
