#version 460
// Mirrors Prop in tools/lib/bench/program/props.h.
struct Prop {
  mat4 model;
  vec4 tint;
  float texture_scale;
  uint material;
};
layout(binding = 1) readonly buffer Props { Prop props[]; };
layout(push_constant) uniform Constants { mat4 view_projection; };
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 mesh_uv;
layout(location = 0) out vec3 world_normal;
layout(location = 1) out vec2 uv;
layout(location = 2) flat out vec4 tint;
layout(location = 3) flat out uint material;
layout(location = 4) out vec3 world_position;

void main() {
  Prop prop = props[gl_InstanceIndex];
  vec4 world = prop.model * vec4(position, 1);
  world_position = world.xyz;
  world_normal = mat3(prop.model) * normal;
  uv = mesh_uv * prop.texture_scale;
  tint = prop.tint;
  material = prop.material;
  gl_Position = view_projection * world;
}
