#version 460

layout(binding = 0) uniform sampler2D base;
layout(binding = 1) uniform sampler2D detail;
layout(location = 0) in vec3 shade;
layout(location = 1) in vec2 uv;
layout(location = 0) out vec4 color;

void main() { color = vec4(shade * texture(base, uv).rgb * (0.6 + texture(detail, 2.3 * uv).rgb), 1); }
