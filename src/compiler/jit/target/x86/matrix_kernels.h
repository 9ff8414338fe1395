#pragma once

#include "compiler/jit/matrix/register_kernels.h"

namespace scoria::jit::target {

extern const RegisterKernels kAvx2MatrixKernels;
extern const RegisterKernels kAvx512MatrixKernels;
extern const RegisterKernels kAvx512MatrixKernelsWithShuffles;

}  // namespace scoria::jit::target
