#version 460

struct Particle {
  vec3 position;
  float age;
  vec3 velocity;
  float drag;
  vec4 color;
};

layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer Before { Particle before[]; };
layout(binding = 1) writeonly buffer After { Particle after[]; };
layout(push_constant) uniform Constants { float seconds; };

void main() {
  if (gl_GlobalInvocationID.x >= before.length()) return;
  Particle particle = before[gl_GlobalInvocationID.x];
  if (particle.position.y < 0.1) particle.velocity.y = 0.8 * abs(particle.velocity.y);
  particle.velocity += seconds * (vec3(0, -9.8, 0) - particle.drag * length(particle.velocity) * particle.velocity);
  particle.position += seconds * particle.velocity;
  particle.age += seconds;
  particle.color.a = 1.0 - smoothstep(0.5, 1.0, particle.age);
  after[gl_GlobalInvocationID.x] = particle;
}
