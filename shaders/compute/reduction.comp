#version 460

// Each workgroup sums 512 numbers by halving in shared memory.
layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer Values { float values[]; };
layout(binding = 1) writeonly buffer Sums { float sums[]; };

shared float partial[256];

void main() {
  uint local = gl_LocalInvocationID.x;
  uint first = gl_WorkGroupID.x * 512 + local;
  partial[local] = values[first] + values[first + 256];
  barrier();
  for (uint stride = 128; stride > 0; stride >>= 1) {
    if (local < stride) partial[local] += partial[local + stride];
    barrier();
  }
  if (local == 0) sums[gl_WorkGroupID.x] = partial[0];
}
