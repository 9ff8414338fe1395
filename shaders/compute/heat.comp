#version 460

// One step of heat diffusion on a square grid with a fixed edge.
layout(local_size_x = 16, local_size_y = 16) in;
layout(binding = 0) readonly buffer Before { float before[]; };
layout(binding = 1) writeonly buffer After { float after[]; };
layout(push_constant) uniform Constants { uint size; };

void main() {
  uvec2 cell = gl_GlobalInvocationID.xy;
  uint i = cell.y * size + cell.x;
  float value = before[i];
  if (cell.x > 0 && cell.y > 0 && cell.x < size - 1 && cell.y < size - 1) {
    value += 0.2 * (before[i - 1] + before[i + 1] + before[i - size] + before[i + size] - 4.0 * value);
  }
  after[i] = value;
}
