#pragma once

#include "gpu/pipelines.h"

namespace scoria::gpu {

// Finishes a shader that was written with shaders/matrices/matrices.glsl:
//  - Its stand-in arrays become cooperative matrices, tensor layouts and tensor views, with their capabilities.
//  - Where an instruction takes a function, the shader passes a call of it. That call is not made.
//  - OpCooperativeMatrixLengthKHR is given a matrix, and gets its type.
Spirv with_matrix_types(const Spirv& code);

}  // namespace scoria::gpu
