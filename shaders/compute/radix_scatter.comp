#version 460
#extension GL_GOOGLE_include_directive : require
#include "radix.glsl"
shared uint places[kDigits][gl_WorkGroupSize.x];

void main() {
  uint own = gl_LocalInvocationIndex;
  for (uint digit = 0; digit < kDigits; ++digit) places[digit][own] = 0;
  for (uint index = 0; index < kKeysEach; ++index) ++places[digit_of(key_at(index))][own];
  barrier();
  if (own < kDigits) {
    uint place = counts[own * group_count + gl_WorkGroupID.x];
    for (uint invocation = 0; invocation < gl_WorkGroupSize.x; ++invocation) {
      uint count = places[own][invocation];
      places[own][invocation] = place;
      place += count;
    }
  }
  barrier();
  for (uint index = 0; index < kKeysEach; ++index) {
    uint key = key_at(index);
    target[places[digit_of(key)][own]++] = key;
  }
}
