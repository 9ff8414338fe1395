#version 460
layout(binding = 0) uniform sampler2D scene;
layout(binding = 1) uniform sampler2D bloom;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
  vec3 radiance = mix(texture(scene, uv).rgb, texture(bloom, uv).rgb, 0.15);
  color = vec4(pow(radiance / (1.0 + radiance), vec3(1 / 2.2)), 1);
}
