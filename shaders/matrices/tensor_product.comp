#version 460
#extension GL_GOOGLE_include_directive : require
#include "matrices.glsl"

// product.comp's C = A B with a workgroup's matrices and tensor addressing, which leave the tiling to the driver.

#define Left MATRIX(float16_t, 128, 64, kUseA + kOfWorkgroup)
#define Right MATRIX(float16_t, 64, 128, kUseB + kOfWorkgroup)
#define Sums MATRIX(float, 128, 128, kUseAccumulator + kOfWorkgroup)
#define Layout TENSOR_LAYOUT(2, 1)
#define MASKS spirv_literal int memory, spirv_literal int operands
MATRIX_FILL(fill, Sums, float);
MATRIX_MULTIPLY_ADD(Left, Right, Sums);
INSTRUCTION(5372) Layout create_layout();
INSTRUCTION(5373) Layout with_dimensions(Layout tensor, uint rows, uint columns);
INSTRUCTION(5375) Layout slice(Layout tensor, uint top, uint rows, uint left, uint columns);
INSTRUCTION(5367) Left load(spirv_by_reference float16_t first, Left old, Layout tensor, MASKS);
INSTRUCTION(5367) Right load(spirv_by_reference float16_t first, Right old, Layout tensor, MASKS);
INSTRUCTION(5368) void store(spirv_by_reference float first, Sums matrix, Layout tensor, MASKS);

layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer A { float16_t a[]; };
layout(binding = 1) readonly buffer B { float16_t b[]; };
layout(binding = 2) writeonly buffer C { float c[]; };
layout(push_constant) uniform Constants { uint size; };

void main() {
  const uint top = gl_WorkGroupID.y * 128;
  const uint left = gl_WorkGroupID.x * 128;
  const Layout tensor = with_dimensions(create_layout(), size, size);
  Left rows;
  Right columns;
  Sums sums = fill(0);
  for (uint k = 0; k < size; k += 64) {
    rows = load(a[0], rows, slice(tensor, top, 128, k, 64), 0, 0);
    columns = load(b[0], columns, slice(tensor, k, 64, left, 128), 0, 0);
    sums = multiply_add(rows, columns, sums, 0);
  }
  store(c[0], sums, slice(tensor, top, 128, left, 128), 0, 0);
}
