#version 460
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;

layout(location = 0) out vec3 world_position;
layout(location = 1) out vec3 world_normal;
layout(location = 2) out vec2 texture_position;
layout(location = 3) out vec3 shadow_position;

void main() {
  vec4 world = object.model * vec4(position, 1);
  world_position = world.xyz;
  world_normal = normalize(mat3(object.model) * normal);
  texture_position = uv * object.texture_scale;
  // Moved off the surface, so that it does not shade itself.
  vec4 from_sun = frame.sun_projection * vec4(world.xyz + 0.04 * world_normal, 1);
  shadow_position = vec3(from_sun.xy * 0.5 + 0.5, from_sun.z);
  gl_Position = frame.view_projection * world;
}
