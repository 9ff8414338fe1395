#version 460
layout(location = 0) in vec2 pixel;
layout(location = 1) in vec2 atlas_position;
layout(location = 2) in vec4 vertex_color;
layout(push_constant) uniform Constants { vec2 screen_size; };
layout(location = 0) out vec2 uv;
layout(location = 1) out vec4 tint;

void main() {
  uv = atlas_position;
  tint = vertex_color;
  gl_Position = vec4(2 * pixel / screen_size - 1, 0, 1);
}
