// One pass of a radix sort orders the keys by four bits. Each invocation has a run of keys.
layout(local_size_x = 128) in;
layout(binding = 0) readonly buffer Source { uint source[]; };
layout(binding = 1) writeonly buffer Target { uint target[]; };
layout(binding = 2) buffer Counts { uint counts[]; };  // by digit, then by workgroup
layout(push_constant) uniform Constants {
  uint shift;
  uint group_count;
};

const uint kDigits = 16;
const uint kKeysEach = 8;

uint key_at(uint index) { return source[gl_GlobalInvocationID.x * kKeysEach + index]; }
uint digit_of(uint key) { return key >> shift & kDigits - 1; }
