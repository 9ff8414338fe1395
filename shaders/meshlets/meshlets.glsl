#extension GL_EXT_mesh_shader : require

const uint kMeshletsPerTask = 32;

struct Meshlet {
  vec4 sphere;  // around its vertices
  vec4 cone;    // around its normals: the axis, and the sine of half the angle
  uint first_vertex;
  uint vertex_count;
  uint first_triangle;
  uint triangle_count;
};

struct Instance {
  mat4 model;  // turns and moves, and does not scale
  vec4 tint;
};

struct Payload {
  uint instance;
  uint meshlets[kMeshletsPerTask];
};

layout(binding = 0) readonly buffer View {
  mat4 view_projection;
  vec4 frustum[6];
  vec4 eye;
};
layout(binding = 1) readonly buffer Instances { Instance instances[]; };
layout(binding = 2) readonly buffer Meshlets { Meshlet meshlets[]; };
