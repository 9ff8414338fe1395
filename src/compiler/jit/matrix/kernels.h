#pragma once

#include "runtime/matrix_kernels.h"

namespace scoria::jit {

// For the host's instruction set. They are compiled with the driver, so a matrix instruction costs a shader's compile
// one call, and runs at full speed on every tier.
const runtime::MatrixKernels& matrix_kernels();

}  // namespace scoria::jit
