#version 460
// Culls objects against the view, picks a level of detail, and writes a sequence of generated commands for each.
// The structures mirror those in tools/lib/bench/program/generated_draws.cpp.
#extension GL_EXT_scalar_block_layout : require
layout(local_size_x = 64) in;

struct Object {
  vec3 position;
  float size;
  vec3 tint;
  float turn;
  uint shape;
  uint material;
};
struct MeshView {
  uvec4 vertex_buffer;
  uvec4 index_buffer;
  uint index_count;
};
struct Sequence {
  uint pipeline;
  mat4 transform;
  vec4 tint;
  float texture_scale;
  uvec4 vertex_buffer;
  uvec4 index_buffer;
  uint draw[5];
};

layout(push_constant) uniform Constants { mat4 view_projection; };
layout(binding = 0, scalar) readonly buffer Objects { Object objects[]; };
layout(binding = 1, scalar) readonly buffer Meshes { MeshView meshes[]; };  // a fine and a coarse one for each shape
layout(binding = 2, scalar) writeonly buffer Sequences { Sequence sequences[]; };

void main() {
  Object object = objects[gl_GlobalInvocationID.x];
  vec2 across = object.size * vec2(cos(object.turn), sin(object.turn));
  mat4 transform = view_projection * mat4(across.x, 0, -across.y, 0, 0, object.size, 0, 0, across.y, 0, across.x, 0,
                                          object.position, 1);
  vec4 centre = transform[3];
  bool is_visible = all(lessThan(abs(centre.xy), vec2(centre.w + 4 * object.size)));
  MeshView mesh = meshes[2 * object.shape + (centre.w < 25 ? 0 : 1)];
  sequences[gl_GlobalInvocationID.x] =
      Sequence(object.material, transform, vec4(object.tint, 1), 1, mesh.vertex_buffer, mesh.index_buffer,
               uint[](mesh.index_count, is_visible ? 1 : 0, 0, 0, 0));
}
