#version 460
layout(binding = 0) readonly buffer Bones { mat4 bones[]; };  // 32 for each instance
layout(push_constant) uniform Constants { mat4 view_projection; };
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 3) in uvec4 joints;
layout(location = 4) in vec4 weights;
layout(location = 0) out vec3 shade;

void main() {
  uvec4 own = joints + 32 * gl_InstanceIndex;
  mat4 skin = weights.x * bones[own.x] + weights.y * bones[own.y] + weights.z * bones[own.z] + weights.w * bones[own.w];
  shade = vec3(0.9, 0.7, 0.5) * (0.6 + 0.4 * dot(normalize(mat3(skin) * normal), vec3(0.42, 0.85, 0.32)));
  gl_Position = view_projection * (skin * vec4(position, 1));
}
