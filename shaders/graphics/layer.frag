#version 460

layout(push_constant) uniform Constants { vec4 tint; };
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() { color = tint * vec4(uv, 1.0 - uv.x, 1); }
