#version 460
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
  vec4 far_point = frame.screen_to_world * vec4(uv * 2 - 1, 1, 1);
  color = vec4(tone_map(sky_color(normalize(far_point.xyz / far_point.w - frame.eye.xyz))), 1);
}
