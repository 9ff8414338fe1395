#version 460

layout(local_size_x = 128) in;
layout(binding = 0) readonly buffer Bodies { vec4 bodies[]; };  // position and mass
layout(binding = 1) writeonly buffer Accelerations { vec4 accelerations[]; };
layout(push_constant) uniform Constants { uint count; };

void main() {
  vec3 position = bodies[gl_GlobalInvocationID.x].xyz;
  vec3 sum = vec3(0);
  for (uint other = 0; other < count; ++other) {
    vec4 body = bodies[other];
    vec3 offset = body.xyz - position;
    float nearness = inversesqrt(dot(offset, offset) + 0.01);
    sum += offset * (body.w * nearness * nearness * nearness);
  }
  accelerations[gl_GlobalInvocationID.x] = vec4(sum / float(count), 0);
}
