// Cooperative matrices for a glslang that is older than GL_KHR_cooperative_matrix. A matrix is written as an array
// whose length encodes its type, and tools/lib/gpu/matrices.h turns that into the real type after compiling.

#extension GL_EXT_shader_explicit_arithmetic_types : require
#extension GL_EXT_spirv_intrinsics : require
#extension GL_KHR_memory_scope_semantics : require
#extension GL_KHR_shader_subgroup_basic : require
#pragma use_vulkan_memory_model

// A matrix's use, to which the other two may be added.
const int kUseA = 0, kUseB = 1, kUseAccumulator = 2;
const int kOfWorkgroup = 4;
const int kOfBfloats = 8;  // whatever the component type says
#define MATRIX(Component, rows, columns, use) Component[1 << 28 | (use) << 22 | (rows) << 11 | (columns)]

// The digits of a view's permutation are hexadecimal.
#define TENSOR_LAYOUT(dimensions, clamp_mode) uint[2 << 28 | (clamp_mode) << 3 | (dimensions)]
#define TENSOR_VIEW(dimensions, has_dimensions, permutation) \
  uint[3 << 28 | (permutation) << 4 | (has_dimensions) << 3 | (dimensions)]

const int kRowMajor = 0, kColumnMajor = 1;

// These declare functions, each for one set of types. A stride counts elements of the array in memory.
#define INSTRUCTION(opcode) spirv_instruction(id = opcode)
#define MATRIX_FILL(name, Matrix, Component) INSTRUCTION(80) Matrix name(Component value)
#define MATRIX_LOAD(name, Matrix, Element) \
  INSTRUCTION(4457) Matrix name(spirv_by_reference Element first, int order, uint stride)
#define MATRIX_STORE(Matrix, Element) \
  INSTRUCTION(4458) void store(spirv_by_reference Element first, Matrix matrix, int order, uint stride)
#define MATRIX_MULTIPLY_ADD(A, B, C) INSTRUCTION(4459) C multiply_add(A a, B b, C c, spirv_literal int operands)
