#version 460
#extension GL_GOOGLE_include_directive : require
#include "radix.glsl"
shared uint totals[kDigits];

void main() {
  uint own = gl_LocalInvocationIndex;
  if (own < kDigits) totals[own] = 0;
  barrier();
  for (uint index = 0; index < kKeysEach; ++index) atomicAdd(totals[digit_of(key_at(index))], 1);
  barrier();
  if (own < kDigits) counts[own * group_count + gl_WorkGroupID.x] = totals[own];
}
