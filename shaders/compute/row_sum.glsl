// One workgroup multiplies a matrix row by a vector, as language-model runtimes do.
const uint kThreads = 32;
layout(local_size_x = kThreads) in;
layout(binding = 1) readonly buffer Vector { float vector[]; };
layout(binding = 2) writeonly buffer Product { float product[]; };
layout(push_constant) uniform Constants { uint columns; };

shared float partial[kThreads];

void store_row_sum(float own_share) {
  uint local = gl_LocalInvocationID.x;
  partial[local] = own_share;
  barrier();
  for (uint stride = kThreads / 2; stride > 0; stride >>= 1) {
    if (local < stride) partial[local] += partial[local + stride];
    barrier();
  }
  if (local == 0) product[gl_WorkGroupID.x] = partial[0];
}
