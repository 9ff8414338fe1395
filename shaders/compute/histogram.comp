#version 460

// Counts bytes, first in shared memory and then across workgroups.
layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer Words { uint words[]; };
layout(binding = 1) buffer Totals { uint totals[256]; };

shared uint counts[256];

void main() {
  uint local = gl_LocalInvocationID.x;
  counts[local] = 0;
  barrier();
  for (uint i = gl_GlobalInvocationID.x; i < words.length(); i += gl_NumWorkGroups.x * 256) {
    uint word = words[i];
    for (uint shift = 0; shift < 32; shift += 8) atomicAdd(counts[(word >> shift) & 255], 1);
  }
  barrier();
  atomicAdd(totals[local], counts[local]);
}
