#version 460

// An inclusive prefix sum of each run of 256 numbers, by doubling.
layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer Values { uint values[]; };
layout(binding = 1) writeonly buffer Sums { uint sums[]; };

shared uint running[256];

void main() {
  uint local = gl_LocalInvocationID.x;
  running[local] = values[gl_GlobalInvocationID.x];
  barrier();
  for (uint offset = 1; offset < 256; offset <<= 1) {
    uint earlier = local >= offset ? running[local - offset] : 0;
    barrier();
    running[local] += earlier;
    barrier();
  }
  sums[gl_GlobalInvocationID.x] = running[local];
}
