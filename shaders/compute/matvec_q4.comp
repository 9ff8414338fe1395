#version 460
#extension GL_GOOGLE_include_directive : require
#include "row_sum.glsl"

// Thirty-two weights of four bits each. Four invocations share a block.
struct Block {
  float scale;
  uint nibbles[4];
};
layout(binding = 0) readonly buffer Matrix { Block blocks[]; };

void main() {
  uint blocks_per_row = columns / 32;
  uint part = gl_LocalInvocationID.x % 4;
  float sum = 0;
  for (uint block = gl_LocalInvocationID.x / 4; block < blocks_per_row; block += kThreads / 4) {
    uint index = gl_WorkGroupID.x * blocks_per_row + block;
    uint nibbles = blocks[index].nibbles[part];
    float block_sum = 0;
    for (uint i = 0; i < 8; ++i) {
      block_sum += (float((nibbles >> (4 * i)) & 15) - 8.0) * vector[block * 32 + part * 8 + i];
    }
    sum += blocks[index].scale * block_sum;
  }
  store_row_sum(sum);
}
