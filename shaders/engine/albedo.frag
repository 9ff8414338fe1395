#version 460
layout(set = 1, binding = 0) uniform sampler2D albedo;
layout(location = 1) in vec2 uv;
layout(location = 2) flat in vec4 tint;
layout(location = 0) out vec4 color;

void main() { color = vec4(texture(albedo, uv).rgb * tint.rgb, 1); }
