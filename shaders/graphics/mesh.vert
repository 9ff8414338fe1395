#version 460

layout(push_constant) uniform Constants {
  mat4 transform;
  vec4 tint;
  float texture_scale;
};

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 0) out vec3 shade;
layout(location = 1) out vec2 texture_position;

void main() {
  shade = tint.rgb * (0.6 + 0.4 * dot(normal, normalize(vec3(0.4, 0.8, 0.3))));
  texture_position = uv * texture_scale;
  gl_Position = transform * vec4(position, 1);
}
