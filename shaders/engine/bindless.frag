#version 460
#extension GL_EXT_nonuniform_qualifier : require
layout(set = 1, binding = 0) uniform sampler2D textures[16];
layout(location = 0) in vec3 world_normal;
layout(location = 1) in vec2 uv;
layout(location = 2) flat in vec4 tint;
layout(location = 3) flat in uint material;
layout(location = 0) out vec4 color;

void main() {
  vec4 base = texture(textures[nonuniformEXT(material % 16)], uv);
  float occlusion = texture(textures[nonuniformEXT((material + 5) % 16)], 0.5 * uv).r;
  // As for foliage: a cut-out whose edge follows the texture.
  if (material != 0 && base.a * abs(fract(2 * uv.x) - 0.5) < 0.08) discard;
  float light = 0.6 + 0.4 * dot(normalize(world_normal), vec3(0.42, 0.85, 0.32));
  color = vec4(base.rgb * tint.rgb * light * (0.5 + 0.5 * occlusion), 1);
}
