#version 460
#extension GL_GOOGLE_include_directive : require
#include "radix.glsl"
// One workgroup turns the counts into the place of each workgroup's first key of each digit.
shared uint sums[gl_WorkGroupSize.x];

void main() {
  uint own = gl_LocalInvocationIndex;
  uint run = kDigits * group_count / gl_WorkGroupSize.x;
  uint sum = 0;
  for (uint index = 0; index < run; ++index) sum += counts[own * run + index];
  sums[own] = sum;
  barrier();
  uint place = 0;
  for (uint earlier = 0; earlier < own; ++earlier) place += sums[earlier];
  for (uint index = 0; index < run; ++index) {
    uint count = counts[own * run + index];
    counts[own * run + index] = place;
    place += count;
  }
}
