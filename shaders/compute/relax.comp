#version 460
// A small step of a solver, on one slice of a buffer.
layout(local_size_x = 64) in;
layout(binding = 0) buffer Values { float values[]; };
layout(push_constant) uniform Constants { uint first; };

void main() {
  float value = values[first + gl_GlobalInvocationID.x];
  for (int step = 0; step < 8; ++step) value = 0.5 * value + 0.25 * sqrt(1 + value * value);
  values[first + gl_GlobalInvocationID.x] = value;
}
