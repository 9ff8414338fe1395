#version 460
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_control_flow_attributes : require
#include "matrices.glsl"

// C = A B for square, row-major matrices. Each subgroup keeps a tile of C in 4x4 matrices of 16x16. Compiled once for
// each FACTOR and SUM, with the OPERANDS that say whether integers are signed.

#define Left MATRIX(FACTOR, 16, 16, kUseA)
#define Right MATRIX(FACTOR, 16, 16, kUseB)
#define Sums MATRIX(SUM, 16, 16, kUseAccumulator)
MATRIX_LOAD(load_left, Left, FACTOR);
MATRIX_LOAD(load_right, Right, FACTOR);
MATRIX_FILL(fill, Sums, SUM);
MATRIX_MULTIPLY_ADD(Left, Right, Sums);
MATRIX_STORE(Sums, SUM);

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer A { FACTOR a[]; };
layout(binding = 1) readonly buffer B { FACTOR b[]; };
layout(binding = 2) writeonly buffer C { SUM c[]; };
layout(push_constant) uniform Constants { uint size; };

const uint kSide = 4;
const uint kTile = 16 * kSide;

// The loops stay rolled, as lavapipe takes over a minute to compile sixteen multiply-adds in a row.
void multiply_tile(uint top, uint left) {
  Sums sums[kSide][kSide];
  [[dont_unroll]] for (uint i = 0; i < kSide; ++i) {
    [[dont_unroll]] for (uint j = 0; j < kSide; ++j) sums[i][j] = fill(SUM(0));
  }
  for (uint k = 0; k < size; k += 16) {
    Right columns[kSide];
    [[dont_unroll]] for (uint j = 0; j < kSide; ++j) {
      columns[j] = load_right(b[k * size + left + 16 * j], kRowMajor, size);
    }
    [[dont_unroll]] for (uint i = 0; i < kSide; ++i) {
      Left rows = load_left(a[(top + 16 * i) * size + k], kRowMajor, size);
      [[dont_unroll]] for (uint j = 0; j < kSide; ++j) {
        sums[i][j] = multiply_add(rows, columns[j], sums[i][j], OPERANDS);
      }
    }
  }
  [[dont_unroll]] for (uint i = 0; i < kSide; ++i) {
    [[dont_unroll]] for (uint j = 0; j < kSide; ++j) {
      store(c[(top + 16 * i) * size + left + 16 * j], sums[i][j], kRowMajor, size);
    }
  }
}

// A workgroup has 2x2 tiles, for subgroups of any size.
void main() {
  for (uint tile = gl_SubgroupID; tile < 4; tile += gl_NumSubgroups) {
    multiply_tile((gl_WorkGroupID.y * 2 + tile / 2) * kTile, (gl_WorkGroupID.x * 2 + tile % 2) * kTile);
  }
}
