#version 460
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_shader_16bit_storage : require
#include "row_sum.glsl"

layout(binding = 0) readonly buffer Matrix { float16_t weights[]; };

void main() {
  uint row_start = gl_WorkGroupID.x * columns;
  float sum = 0;
  for (uint column = gl_LocalInvocationID.x; column < columns; column += kThreads) {
    sum += float(weights[row_start + column]) * vector[column];
  }
  store_row_sum(sum);
}
