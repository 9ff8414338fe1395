#version 460

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Points { vec4 points[]; };
layout(binding = 1) writeonly buffer Moved { vec4 moved[]; };
layout(push_constant) uniform Constants { mat4 matrix; };

void main() { moved[gl_GlobalInvocationID.x] = matrix * points[gl_GlobalInvocationID.x]; }
